// The SELECT that shows Parquet files as a table's columns: of its types, and never NULL.
import { percentDecoded } from "../../storage/s3/urls.js";
import type { ColumnHeader } from "../columns.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import { constantIn, type FileSchema, type FileType, type SourceFile } from "./records.js";
import type { SourceFiles, Span } from "./source-files.js";

export const ROW = sqlName("#row");
/** A file's place among the reference's. */
export const FILE = sqlName("#file");
export const ROW_IN_FILE = sqlName("#at");

/** A float32 column is a FLOAT here. */
export const scannedColumn = (at: number): Sql => sqlName(`#column${at}`);

/** The same in the type that a table has for it. */
export function tableColumn(at: number, { float32 }: ColumnHeader): Sql {
  return float32 ? sql`CAST(${scannedColumn(at)} AS DOUBLE)` : scannedColumn(at);
}

const FRACTIONS = { MILLIS: "%g", MICROS: "%f", NANOS: "%n" } as Record<string, string>;

/** DuckDB takes every path for a glob. */
export const asGlob = (path: string): string => path.replace(/[*?[]/g, "[$&]");

function sqlType({ type, float32 }: ColumnHeader): Sql {
  if (float32) return sql`FLOAT`;
  return type === "long"
    ? sql`BIGINT`
    : type === "string"
      ? sql`VARCHAR`
      : type === "bool"
        ? sql`BOOLEAN`
        : sql`DOUBLE`;
}

function converted(value: Sql, type: FileType | undefined, header: ColumnHeader): Sql {
  if (type === "binary") return sql`coalesce(try(decode(${value})), hex(${value}))`;
  const [clock, unit] = type?.split(" ") ?? [];
  if (unit === undefined) return sql`CAST(${value} AS ${sqlType(header)})`;
  const time = clock === "utc" ? sql`timezone('UTC', ${value})` : value;
  const text = sql`strftime(${time}, ${`%Y-%m-%dT%H:%M:%S.${FRACTIONS[unit]}`})`;
  return sql`regexp_replace(${text}, ${"\\.0+$"}, '') || ${clock === "utc" ? "Z" : ""}`;
}

/** One value for each file that is read. */
function byFile(values: readonly (string | bigint | number)[]): Sql {
  return new Set(values).size === 1
    ? sql`${values[0] as string}`
    : sql`${values}[CAST(file_index AS BIGINT) + 1]`;
}

/**
 * Whether DuckDB would find in these paths just what was noted of their partitions. It groups by its own partitions
 * several times as fast as by any expression, and skips the files that a filter on them rules out.
 */
function isPlainHive(
  paths: readonly string[],
  files: readonly SourceFile[],
  keys: readonly string[],
  schema: FileSchema,
) {
  const names = [...keys, ...schema.map(({ stored }) => stored), "file_index", "file_row_number"];
  if (new Set(names.map((name) => name.toLowerCase())).size < names.length) return false;
  return paths.every((path, at) => {
    const steps = path.split(/[\\/]/).filter((step) => step.includes("="));
    const isNoted = (key: string, position: number): boolean => {
      const [, name, value = ""] = /^([\w .-]+)=([^=?\n]+)$/.exec(steps[position] as string) ?? [];
      return (
        name === key &&
        !/^null$/i.test(value) &&
        percentDecoded(value) === constantIn(files[at] as SourceFile, key)
      );
    };
    return keys.length > 0 && steps.length === keys.length && keys.every(isNoted);
  });
}

function selectOfSchema(
  source: SourceFiles,
  paths: readonly string[],
  spans: readonly Span[],
  headers: readonly ColumnHeader[],
): Sql {
  const { reference, starts } = source;
  const files = spans.map(({ file }) => reference.files[file] as SourceFile);
  const [own, schema] = [
    spans.map(({ file }) => paths[file] as string),
    reference.schemas[files[0]?.schema as number] as FileSchema,
  ];
  const isHive =
    headers.some(({ name }) => reference.partitions.includes(name)) &&
    isPlainHive(own, files, reference.partitions, schema);
  const positions = new Map(schema.map(({ name }, at) => [name, at]));
  const columnOf = (header: ColumnHeader): Sql => {
    const { name, type } = header;
    const [at, missing] = [
      positions.get(name),
      type === "string" ? sql`''` : sql`CAST('NaN' AS ${sqlType(header)})`,
    ];
    if (at !== undefined) {
      const value = converted(sqlName(`#${at}`), schema[at]?.type, header);
      return reference.nullable.includes(name) ? sql`coalesce(${value}, ${missing})` : value;
    }
    const constants = files.map((file) => constantIn(file, name));
    if (isHive && reference.partitions.includes(name))
      return sql`CAST(${sqlName(name)} AS ${sqlType(header)})`;
    if (!constants.includes(undefined))
      return byFile((constants as string[]).map((value) => (type === "long" ? BigInt(value) : value)));
    const ranges = files.map(({ range }) => (range?.name === name ? range : undefined));
    if (!ranges.some(Boolean)) return missing;
    const [start, step] = (["start", "step"] as const).map((key) =>
      byFile(ranges.map((range) => range?.[key] ?? Number.NaN)),
    );
    return sql`CAST(${start as Sql} + ${step as Sql} * file_row_number AS ${sqlType(header)})`;
  };
  const first = spans[0]?.file as number;
  const isRun = spans.every(({ file }, at) => file === first + at);
  const values = [
    sql`${byFile(spans.map(({ file }) => starts[file] as number))} + file_row_number AS ${ROW}`,
    sql`${isRun ? sql`CAST(file_index AS BIGINT) + ${first}` : byFile(spans.map(({ file }) => file))} AS ${FILE}`,
    sql`file_row_number AS ${ROW_IN_FILE}`,
    ...headers.map((header, at) => sql`${columnOf(header)} AS ${scannedColumn(at)}`),
  ];
  // Statistics leave out NaN, and without can_have_nan DuckDB would skip row groups on their word.
  const options = sql`hive_partitioning = ${isHive}, hive_types_autocast = false, can_have_nan = true`;
  const aliases = joinSql(schema.map((_, at) => sqlName(`#${at}`)));
  const [only] = spans as [Span];
  const within = isWhole(source, only)
    ? sql``
    : sql`WHERE file_row_number BETWEEN ${only.first} AND ${only.last}`;
  return sql`SELECT ${joinSql(values)} FROM read_parquet(${own.map(asGlob)}, ${options}) AS files(${aliases}) ${within}`;
}

function isWhole({ reference }: SourceFiles, { file, first, last }: Span): boolean {
  return first === 0 && last + 1 === reference.files[file]?.rows;
}

/**
 * Gives `ROW`, `FILE`, `ROW_IN_FILE` and then each `scannedColumn`, for the rows of these spans. Files are read
 * together where they are whole and alike, and only then do their rows keep their order.
 */
export function scanOf(
  source: SourceFiles,
  paths: readonly string[],
  spans: readonly Span[],
  headers: readonly ColumnHeader[],
) {
  const groups = new Map<unknown, Span[]>();
  for (const span of spans) {
    const key = isWhole(source, span) ? source.reference.files[span.file]?.schema : span;
    if (!groups.get(key)?.push(span)) groups.set(key, [span]);
  }
  const selects = [...groups.values()].map((some) => selectOfSchema(source, paths, some, headers));
  const none = [
    ...[ROW, FILE, ROW_IN_FILE].map((name) => sql`CAST(NULL AS BIGINT) AS ${name}`),
    ...headers.map((header, at) => sql`CAST(NULL AS ${sqlType(header)}) AS ${scannedColumn(at)}`),
  ];
  return selects.length > 0 ? joinSql(selects, sql` UNION ALL `) : sql`SELECT ${joinSql(none)} WHERE FALSE`;
}
