// What the end of a Parquet file says of its columns. No row is read.
import { type FileMetaData, parquetMetadataAsync, parquetSchema, type SchemaTree } from "hyparquet";
import { hasMagic } from "../../common/bytes.js";
import { FileError } from "../../common/errors.js";
import { currentSignal } from "../../common/task.js";
import type { Files } from "../../storage/files.js";
import { decoding, NO_BYTES } from "../formats/source.js";
import type { FileType } from "./records.js";

const FIRST_READ_BYTES = 2 ** 15;

export interface FileColumn {
  name: string;
  /** Absent for what is nested, or is a geometry. */
  type: FileType | undefined;
  /** Absent where the statistics do not tell. */
  hasNulls: boolean | undefined;
  constant?: string | undefined;
  least?: number | undefined;
}

export async function readFooter(path: string, size: number, files: Files): Promise<FileMetaData> {
  const signal = currentSignal();
  const slice = async (offset: number, end = size) =>
    ((await files.read(path, { range: { offset, length: end - offset }, signal })) ?? NO_BYTES).slice()
      .buffer;
  try {
    return await decoding(path, "Parquet", () =>
      parquetMetadataAsync({ byteLength: size, slice }, { initialFetchSize: FIRST_READ_BYTES }),
    );
  } catch (error) {
    if (size === 0 || hasMagic(new Uint8Array(await slice(0, 4)), "PAR")) throw error;
    throw new FileError(
      path,
      "is not Parquet, and only that can be attached by reference. Leave out the option byReference.",
    );
  }
}

export function keptIn(footer: FileMetaData, wanted: string): string | undefined {
  return footer.key_value_metadata?.find(({ key }) => key === wanted)?.value;
}

function typeOf({ element, children }: SchemaTree, hasGeometry: boolean): FileType | undefined {
  const { type, logical_type: logical, converted_type: converted = "" } = element;
  if (children.length > 0 || element.repetition_type === "REPEATED") return undefined;
  const kind: string = logical?.type ?? converted;
  if (kind === "NULL") return "null";
  if (/^(GEOMETRY|GEOGRAPHY|INTERVAL)$/.test(kind)) return undefined;
  if (logical?.type === "TIMESTAMP")
    return `${logical.isAdjustedToUTC ? "utc" : "timestamp"} ${logical.unit}`;
  if (kind === "TIMESTAMP_MILLIS") return "timestamp MILLIS";
  if (kind === "TIMESTAMP_MICROS" || type === "INT96") return "timestamp MICROS";
  if (/^(DATE|TIME|STRING|UTF8|ENUM|JSON|UUID)/.test(kind)) return "text";
  if (kind === "DECIMAL" || type === "DOUBLE") return "double";
  if (type === "FLOAT" || kind === "FLOAT16") return "float";
  if (type === "INT32" || type === "INT64") return "integer";
  return type === "BOOLEAN" ? "bool" : hasGeometry ? undefined : "binary";
}

export function columnsOf(footer: FileMetaData): FileColumn[] {
  const groups = footer.row_groups.filter(({ num_rows }) => num_rows > 0n);
  const byName = groups.map(
    ({ columns }) =>
      new Map(columns.map(({ meta_data }) => [meta_data?.path_in_schema[0], meta_data?.statistics])),
  );
  const geo = keptIn(footer, "geo");
  return parquetSchema(footer).children.map((node) => {
    const { name, repetition_type, type: stored, converted_type, logical_type } = node.element;
    const type = typeOf(node, geo?.includes(JSON.stringify(name)) ?? false);
    const statistics = byName.map((group) => group.get(name));
    const nulls = statistics.map((each) => (repetition_type === "REQUIRED" ? 0n : each?.null_count));
    const hasNulls = nulls.some(Boolean) || (nulls.includes(undefined) ? undefined : false);
    const ends = statistics.flatMap((each) => [each?.min_value, each?.max_value]);
    const isUnsigned =
      converted_type?.startsWith("UINT") || (logical_type?.type === "INTEGER" && !logical_type.isSigned);
    const isTold = (end: unknown): boolean =>
      type === "integer"
        ? ["number", "bigint"].includes(typeof end) && !(isUnsigned && Number(end) < 0)
        : type === "text" &&
          stored === "BYTE_ARRAY" &&
          typeof end === "string" &&
          !/[\ufffd\ufeff]/.test(end);
    if (ends.length === 0 || !ends.every(isTold)) return { name, type, hasNulls };
    // Long texts are cut short in statistics.
    const isExact = statistics.every(
      (each) => each?.is_min_value_exact !== false && each?.is_max_value_exact !== false,
    );
    return {
      name,
      type,
      hasNulls,
      constant: hasNulls === false && isExact && new Set(ends).size === 1 ? String(ends[0]) : undefined,
      least:
        type === "integer"
          ? ends.reduce<number>((low, end) => Math.min(low, Number(end)), Infinity)
          : undefined,
    };
  });
}
