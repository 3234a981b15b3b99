// From Parquet files to the record of a table that refers to them.
import { mapFew } from "../../common/async.js";
import { FileError, InputError } from "../../common/errors.js";
import { withProgress } from "../../common/task.js";
import { counted, listed } from "../../common/words.js";
import type { FileInfo, Files } from "../../storage/files.js";
import type { ColumnHeader } from "../columns.js";
import { checkColumnCount, usableNames } from "../formats/column-names.js";
import type { Remarks } from "../formats/loaded-table.js";
import { areParts, commonFolder, isGlob, partitionsOf, stemsOf } from "../formats/many/find.js";
import { PANDAS_KEY, rangeIndexOf } from "../formats/pandas-index.js";
import { inReadingOrder, parquetFiles, versionOf } from "./find.js";
import { columnsOf, type FileColumn, keptIn, readFooter } from "./footer.js";
import type { FileSchema, FileType, Reference, SourceFile } from "./records.js";

const FILE_COLUMN = "File Name";
/** Row numbers travel as 32 bits. */
const MOST_ROWS = 2 ** 32 - 1;
const ROW_LABELS = /^__(index_level_0|null_dask_index)__$/;

interface Described extends Pick<SourceFile, "version" | "rows" | "range"> {
  path: string;
  /** By the names that they have in the table. */
  columns: Map<string, FileColumn>;
  schema: FileSchema;
}

export interface Description extends Remarks {
  reference: Reference;
  headers: ColumnHeader[];
  fileColumn?: string | undefined;
  /** The columns of integers or truth values that are doubles only because no statistics rule out nulls. */
  unsure: { name: string; type: "long" | "bool" }[];
}

async function describeFile(
  path: string,
  info: FileInfo,
  files: Files,
  remarks: Remarks,
): Promise<Described> {
  const footer = await readFooter(path, info.size, files);
  const all = columnsOf(footer);
  checkColumnCount(path, all.length);
  const nested = all.filter(({ type }) => !type).map(({ name }) => name);
  if (nested.length > 0)
    remarks.warnings.push(
      `Nested columns cannot be attached by reference, so ${listed(nested)} is left out.`,
    );
  const kept = all.filter(({ name, type }) => type && !(type === "integer" && ROW_LABELS.test(name)));
  const names = usableNames(
    kept.map(({ name }) => name),
    remarks,
  );
  const nameOf = new Map(kept.map((column, at) => [column, names[at] as string]));
  const rows = footer.row_groups.reduce((sum, { num_rows }) => sum + Number(num_rows), 0);
  const range = rangeIndexOf(keptIn(footer, PANDAS_KEY), rows, names);
  const index: [string, FileColumn][] = range
    ? [[range.name, { name: range.name, type: "integer", hasNulls: false }]]
    : [];
  return {
    path,
    version: versionOf(info),
    rows,
    ...(range && { range }),
    columns: new Map([...index, ...kept.map((column) => [nameOf.get(column) as string, column] as const)]),
    schema: all.map((column) => ({ name: nameOf.get(column) ?? "", type: column.type, stored: column.name })),
  };
}

const isText = (type: FileType | undefined): boolean => !/^(integer|float|double|bool)$/.test(type ?? "");

/** One type for what the files hold under a name, as `populate` gives it: with nulls, integers are doubles. */
function headerOf(name: string, files: readonly Described[], { warnings }: Remarks) {
  const across = files.map(({ columns }) => columns.get(name));
  const typed = files.filter((_, at) => across[at] && across[at].type !== "null");
  const typeIn = (file: Described) => file.columns.get(name)?.type;
  const [text, number] = [
    typed.find((file) => isText(typeIn(file))),
    typed.find((file) => !isText(typeIn(file))),
  ];
  if (text && number)
    throw new FileError(
      text.path,
      `has text here, but ${number.path} has numbers. Save both with one type.`,
      { column: name },
    );
  const lacking = across.filter((column) => !column).length;
  if (lacking > 0)
    warnings.push(
      `Column "${name}" is missing in ${counted(lacking, "file")}, whose rows have no value there.`,
    );
  const types = new Set(typed.map(typeIn));
  const only = types.size === 1 ? [...types][0] : undefined;
  const hasNulls = typed.length < files.length || across.some((column) => column?.hasNulls);
  const isNullable = hasNulls || across.some((column) => column?.hasNulls === undefined);
  const exact = only === "integer" ? ("long" as const) : only === "bool" ? only : undefined;
  const header: ColumnHeader = {
    name,
    description: "",
    type: text ? "string" : exact && !isNullable ? exact : "double",
    ...(only === "float" && { float32: true }),
  };
  const least = across.reduce((low, column) => Math.min(low, column?.least ?? Number.NaN), Infinity);
  return {
    header,
    isNullable,
    least,
    unsure: exact && isNullable && !hasNulls ? [{ name, type: exact }] : [],
  };
}

async function foundFiles(sources: readonly string[], files: Files): Promise<[string, FileInfo][]> {
  const each = await mapFew(sources, async (source) => {
    const found = [...(await parquetFiles([source], files))].sort(([a], [b]) => inReadingOrder(a, b));
    if (found.length > 0) return found;
    if (await files.stat(source))
      throw new FileError(
        source,
        'holds no Parquet file, in itself or in partitions such as slide=7. For other folders, give a glob such as "*/cells.parquet".',
      );
    throw new FileError(
      source,
      isGlob(source) ? "nothing matches this pattern." : "does not exist. Check the path.",
    );
  });
  return [...new Map(each.flat())];
}

/** A tool's folder often holds tables of several kinds, whose rows must not be mixed. */
function checkAlike(folder: string, [first, ...others]: readonly Described[]): void {
  for (const { path, columns } of others) {
    const shared = [...columns.keys()].filter((name) => first?.columns.has(name)).length;
    if (2 * shared > Math.max(columns.size, first?.columns.size ?? 0)) continue;
    throw new FileError(
      folder,
      `holds tables of different kinds: ${first?.path} and ${path} have ${counted(shared, "column")} in common. Give one file, or a glob such as "*_cells.parquet" for those that belong together.`,
    );
  }
}

/** Reads only the end of each file. */
export async function describe(sources: string[], files: Files): Promise<Description> {
  const remarks: Remarks = { notes: [], warnings: [] };
  const found = await foundFiles(sources, files);
  const paths = found.map(([path]) => path);
  const [only, another] = sources;
  const isFolder = another === undefined && paths.every((path) => path.startsWith(`${only}/`));
  const folder = isFolder ? (only as string) : commonFolder(paths).replace(/\/$/, "");
  const described = await withProgress(`Attaching ${counted(paths.length, "file")}`, (progress) => {
    let done = 0;
    return mapFew(found, ([path, info]) =>
      describeFile(path, info, files, remarks).finally(() => progress.update(++done, paths.length)),
    );
  });
  const filled = described.filter(({ rows }) => rows > 0);
  checkAlike(folder, filled);
  const rows = filled.reduce((sum, file) => sum + file.rows, 0);
  if (rows > MOST_ROWS)
    throw new InputError(
      `A table can have ${counted(MOST_ROWS, "row")}, and these files have more. Attach some of them, with a glob.`,
    );

  const telling = filled.length > 0 ? filled : described;
  const names = [...new Set(telling.flatMap(({ columns }) => [...columns.keys()]))];
  if (names.length === 0) throw new FileError(paths[0] as string, "has no column that a table can hold.");
  const columns = names.map((name) => headerOf(name, telling, remarks));
  const headers = columns.map(({ header }) => header);
  const isLabel = new Set(headers.flatMap(({ name, type }) => (type === "double" ? [] : name)));

  const partitions = paths.map((path) => partitionsOf(path, folder));
  const keys = [...new Set(partitions.flatMap((own) => [...own.keys()]))].filter(
    (key) => !names.includes(key),
  );
  const added = keys.map((key): [string, string[]] => [key, partitions.map((own) => own.get(key) ?? "")]);
  const isOne = paths[0] === only && another === undefined;
  const isLaidOut = partitions.every(({ size }) => size > 0) || areParts(paths);
  const fileColumn =
    isOne || isLaidOut
      ? undefined
      : usableNames([...names, ...keys, FILE_COLUMN], { notes: [], warnings: [] }).at(-1);
  if (fileColumn !== undefined) {
    added.push([fileColumn, stemsOf(paths)]);
    remarks.notes.push(`The rows come from ${counted(paths.length, "file")}, which "${fileColumn}" names.`);
  }
  for (const [name, values] of added) {
    const areNumbers = name !== fileColumn && values.every((value) => /^(0|-?[1-9]\d{0,17})$/.test(value));
    headers.push({ name, description: "", type: areNumbers ? "long" : "string" });
  }

  const schemas = [...new Set(described.map(({ schema }) => JSON.stringify(schema)))];
  const reference: Reference = {
    sources,
    folder,
    files: described.map(({ path, schema, columns: own, ...file }, at) => ({
      ...file,
      path: path.slice(folder.length + 1),
      schema: schemas.indexOf(JSON.stringify(schema)),
      constants: [
        ...added.map(([name, values]): [string, string] => [name, values[at] as string]),
        ...[...own].flatMap(([name, { constant }]): [string, string][] =>
          constant !== undefined && isLabel.has(name) ? [[name, constant]] : [],
        ),
      ],
    })),
    schemas: schemas.map((text) => JSON.parse(text)),
    partitions: keys,
    nullable: columns.flatMap(({ header, isNullable }) => (isNullable ? header.name : [])),
    least: columns.flatMap(({ header, least }) =>
      Number.isSafeInteger(least) ? [[header.name, least]] : [],
    ),
  };
  return {
    reference,
    headers,
    fileColumn,
    unsure: columns.flatMap(({ unsure }) => unsure),
    notes: [...new Set(remarks.notes)],
    warnings: [...new Set(remarks.warnings)],
  };
}
