/** How a column of a file becomes a table's. */
export type FileType = "integer" | "float" | "double" | "bool" | "text" | "binary" | "null" | Clock;
type Clock = `${"timestamp" | "utc"} ${"MILLIS" | "MICROS" | "NANOS"}`;

/** The columns of some of the files, in their order. `name` is that in the table, and empty for one that is left out. */
export type FileSchema = { name: string; stored: string; type?: FileType }[];

/** One Parquet file, as it was when it was attached. */
export interface SourceFile {
  /** From the reference's folder. */
  path: string;
  /** Changes whenever the file may have. */
  version: string;
  rows: number;
  /** Its place among the reference's schemas. */
  schema: number;
  /** The columns that have one value in all its rows: its partitions, its name, and what its statistics show. */
  constants: [column: string, value: string][];
  /** An evenly spaced index of pandas, which has no column in the file. */
  range?: { name: string; start: number; step: number };
}

/** The rows of one file that have the same values in some columns. */
export interface RowSet {
  file: number;
  values: string[];
  count: number;
  /** Counted in the file. Other rows may lie between them. */
  first: number;
  last: number;
}

/** Where the rows of each image lie, or of whatever else these columns tell apart. */
export interface Outline {
  columns: string[];
  sets: RowSet[];
}

/** What a workspace keeps of a table whose rows stay in their files. Rows are numbered through the files, in order. */
export interface Reference {
  /** The files, folders and globs that were given. */
  sources: string[];
  /** It holds all the files. */
  folder: string;
  /** Where the workspace was, so that files which have moved with it are found. */
  workspace?: string;
  files: SourceFile[];
  schemas: FileSchema[];
  /** The columns that come from the names of folders, such as `slide=7`. */
  partitions: string[];
  /** The columns that may lack values. */
  nullable: string[];
  /** The least value of each column of integers whose statistics tell. */
  least: [column: string, value: number][];
  outline?: Outline;
}

export function constantIn({ constants }: SourceFile, column: string): string | undefined {
  return constants.find(([name]) => name === column)?.[1];
}
