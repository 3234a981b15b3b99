import { type Table as ArrowTable, type Data, RecordBatch, Schema, Struct, Table } from "apache-arrow";
import { InputError, messageOf } from "../../common/errors.js";
import { suggestion } from "../../common/suggest.js";
import { currentSignal } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { type ColumnHeader, valueType } from "../columns.js";
import { checkDenseSize } from "../data/sparse.js";
import type { Database, Session } from "../engine/database.js";
import { tableColumn } from "../referenced/scan.js";
import { ReferencedSnapshot } from "../referenced/snapshot.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import type { StoredSnapshot } from "../stored/stored-snapshot.js";
import { checkChangesNothing, withLocalTime } from "./sql-functions.js";
import { mayUseUnnamedColumns, type SqlParams, sqlTokens, withParameters } from "./sql-text.js";

/** Raised by the stand-in for a column that was not loaded, should the query use it after all. */
const NOT_LOADED = "cytolens: column not loaded";
/** DuckDB gives each column a quarter of a megabyte, however few its rows. */
const MOST_SPARSE_COLUMNS = 4096;
/** Tells apart names that differ only in case. It is taken out of results and messages. */
const MARK = /\u2063\d+\u2063/g;

/** By name. Each is only made if the text names it. */
export type ExtraTables = Record<string, () => ArrowTable | StoredSnapshot>;

function sqlType({ type, size = 1 }: ColumnHeader): Sql {
  return {
    bool: sql`BOOLEAN`,
    long: sql`BIGINT`,
    double: sql`DOUBLE`,
    string: sql`VARCHAR`,
    floatArray: sql`FLOAT[${size}]`,
    doubleArray: sql`DOUBLE[${size}]`,
    longArray: sql`BIGINT[${size}]`,
    mask: sql`STRUCT(imageId BIGINT, theZ INTEGER, theT INTEGER, x DOUBLE, y DOUBLE, w DOUBLE, h DOUBLE, bytes BLOB)`,
  }[valueType(type)];
}

/** SQL ignores case, even in quotes. Of names that would clash, all but the first get a mark of their own. */
function distinctSpellings(nameLists: readonly (readonly string[])[]): (name: string) => string {
  const marked = new Map<string, string>();
  for (const names of nameLists) {
    const seen = new Set<string>();
    for (const name of names) {
      const folded = name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
      if (seen.has(folded) && !marked.has(name)) marked.set(name, `${name}\u2063${marked.size}\u2063`);
      seen.add(folded);
    }
  }
  return (name) => marked.get(name) ?? name;
}

function withoutMarks(result: ArrowTable): ArrowTable {
  const fields = result.schema.fields.map((field) => field.clone({ name: field.name.replace(MARK, "") }));
  const names = new Set(fields.map(({ name }) => name));
  if (names.size < fields.length || result.schema.names.every((name) => names.has(name as string)))
    return result;
  const schema = new Schema(fields);
  const type = new Struct(fields);
  return new Table(
    schema,
    result.batches.map(({ data }) => new RecordBatch(schema, data.clone(type) as Data<Struct>)),
  );
}

/**
 * A table's columns under their own names, of which only the `wanted` ones are loaded. Thousands of stand-ins take
 * seconds to plan, so with `briefly` one stands for all the sparse columns.
 */
async function selectFrom(
  session: Session,
  snapshot: StoredSnapshot,
  wanted: (name: string) => boolean,
  spell: (name: string) => string,
  briefly: boolean,
  signal: AbortSignal | undefined,
): Promise<Sql> {
  const loaded = snapshot.headers.filter(({ name }) => wanted(name));
  const names = loaded.map(({ name }) => name);
  const sparse = loaded.filter(({ name }) => snapshot.isSparse(name));
  const advice = "Name the columns that you need, in place of *.";
  checkDenseSize(snapshot.rowCount, sparse.length, advice);
  if (sparse.length > MOST_SPARSE_COLUMNS)
    throw new InputError(`A query can use up to ${counted(MOST_SPARSE_COLUMNS, "sparse column")}. ${advice}`);
  const { from, columns } =
    snapshot instanceof ReferencedSnapshot
      ? {
          from: sql`(${await snapshot.scanner.select(names, { signal })})`,
          columns: loaded.map((header, at) => tableColumn(at, header)),
        }
      : await session.relation(
          snapshot.rowCount,
          names.map((name) => snapshot.engineColumn(name)),
        );
  const inEngine = new Map(loaded.map((header, at) => [header, columns[at]]));
  const unused = snapshot.headers.filter((header) => !inEngine.has(header) && snapshot.isSparse(header.name));
  const leftOut = new Set(briefly ? unused.slice(1) : []);
  const values = snapshot.headers
    .filter((header) => !leftOut.has(header))
    .map((header) => {
      const value = inEngine.get(header) ?? sql`CAST(error(${NOT_LOADED}) AS ${sqlType(header)})`;
      return sql`${value} AS ${sqlName(spell(header.name))}`;
    });
  return sql`SELECT ${joinSql(values)} FROM ${from}`;
}

function explained(error: unknown, tables: readonly string[]): unknown {
  if (!(error instanceof InputError)) return error;
  const message = error.message.replace(MARK, "");
  const missing = /Table with name (.*) does not exist/.exec(message)?.[1];
  if (missing !== undefined)
    return new InputError(`There is no table "${missing}". ${suggestion(missing, tables)}`);
  const extension = /INSTALL (\w+)|extension ['"](\w+)['"]/.exec(message);
  if (extension) {
    return new InputError(
      `This needs DuckDB's extension ${extension[1] ?? extension[2]}, and Cytolens downloads none. The engine "native" has those for JSON and time zones built in.`,
      { cause: error },
    );
  }
  if (/single SELECT statement/.test(message)) {
    return new InputError(
      "sql runs one SELECT and cannot change anything. To change a table, use its methods.",
    );
  }
  return new InputError(message, { cause: error.cause });
}

/** The engine only holds copies or reads files, and DuckDB's `query()` accepts nothing but one SELECT, so nothing can be altered. */
export async function runUserSql(
  database: Database,
  text: string,
  params: SqlParams | undefined,
  snapshots: readonly StoredSnapshot[],
  extraTables: ExtraTables,
): Promise<ArrowTable> {
  if (typeof text !== "string" || text.includes("\0"))
    throw new InputError('sql takes text, such as "SELECT * FROM cells".');
  const isColumn = (name: string): boolean =>
    snapshots.some(({ headers }) => headers.some((each) => each.name.toLowerCase() === name));
  const typed = withParameters(sqlTokens(text), params);
  checkChangesNothing(sqlTokens(typed.map((token) => token.text).join("")));
  const tokens = database.engineName === "wasm" ? withLocalTime(typed, isColumn) : typed;
  const mentioned = new Set(tokens.map(({ name }) => name.toLowerCase()));
  const isMentioned = (name: string): boolean => mentioned.has(name.toLowerCase());

  const stored = new Map(
    snapshots
      .filter(({ headers }) => headers.length > 0)
      .map((snapshot) => [snapshot.layout.definition.name, snapshot]),
  );
  const tableNames = [...new Set([...stored.keys(), ...Object.keys(extraTables)])];
  const tables = tableNames.filter(isMentioned).map((name) => ({
    name,
    source: stored.get(name) ?? (extraTables[name] as ExtraTables[string])(),
  }));
  const spell = distinctSpellings([
    tables.map(({ name }) => name),
    ...tables.map(({ source }) => ("headers" in source ? source.headers.map(({ name }) => name) : [])),
  ]);
  const respelled = tokens.map(({ name, text }, at) =>
    spell(name) === name || tokens[at + 1]?.text === "(" ? text : sqlName(spell(name)).text,
  );
  const select = sql`SELECT * FROM query(${respelled.join("")})`;

  const signal = currentSignal();
  const referenced = tables.flatMap(({ source }) => (source instanceof ReferencedSnapshot ? source : []));
  const briefly = !mayUseUnnamedColumns(tokens);
  const attempt = async (session: Session, wanted: (name: string) => boolean): Promise<ArrowTable> => {
    const definitions: Sql[] = [];
    for (const { name, source } of tables) {
      const rows =
        "headers" in source
          ? await selectFrom(session, source, wanted, spell, briefly, signal)
          : sql`SELECT * FROM ${await session.temporary(source)}`;
      definitions.push(sql`${sqlName(spell(name))} AS NOT MATERIALIZED (${rows})`);
    }
    return session.run(definitions.length > 0 ? sql`WITH ${joinSql(definitions)} ${select}` : select);
  };

  const run = async (): Promise<ArrowTable> => {
    for (const { layout } of referenced) database.requireNative(layout.definition.name);
    const readable = await Promise.all(referenced.map(({ scanner }) => scanner.permitted()));
    return database.use(
      (session) =>
        // Most queries name the columns that they use. One that does not, as with *, runs into a stand-in.
        attempt(session, isMentioned).catch((error) => {
          if (!messageOf(error).includes(NOT_LOADED)) throw error;
          return attempt(session, () => true);
        }),
      signal,
      readable.flat(),
    );
  };
  try {
    const checked = referenced.reduce(
      (work, { scanner }) =>
        () =>
          scanner.checked(work, { signal }),
      run,
    );
    return withoutMarks(await checked());
  } catch (error) {
    throw explained(error, tableNames);
  }
}
