import type { Table as ArrowTable, Data } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { warn } from "../../common/task.js";
import { counted, listed } from "../../common/words.js";
import { type ColumnHeader, valueType } from "../columns.js";
import { arrowTable } from "../data/build.js";
import type { PartialHeader } from "../data/from-arrow.js";
import { type Side, sideBySide } from "../data/side-by-side.js";
import type { SparseColumn } from "../data/sparse.js";
import { isObjectKind } from "../formats/options.js";
import { hasForeignIds } from "../formats/report.js";
import { columnNamed } from "../headers.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import type { StoredSnapshot } from "../stored/stored-snapshot.js";
import type { StoredTable } from "../stored/stored-table.js";

/** The options of `join`. */
export interface JoinOptions {
  /** The key columns: names that both tables have, or a map from this table's names to the other's. */
  on: string | string[] | Record<string, string>;
  /** "left", the default, keeps rows without a match and gives them missing values. "inner" leaves them out. */
  how?: "left" | "inner";
  /** The name of the new table. By default, both names joined with "_". */
  name?: string;
  /** Added to those of the other table's column names that this table has too. By default "_" and its name. */
  suffix?: string;
}

export type StoreArrow<T> = (
  name: string,
  arrow: ArrowTable,
  options: { headers: PartialHeader[]; sparse: SparseColumn[]; parent: string | undefined; link: unknown },
) => Promise<T>;

type KeyPair = [left: ColumnHeader, right: ColumnHeader];

const KEY_KINDS: Partial<Record<string, string>> = {
  long: "number",
  double: "number",
  string: "text",
  bool: "bool",
};

function keyPairs(on: unknown, left: StoredSnapshot, right: StoredSnapshot): KeyPair[] {
  const list = typeof on === "string" ? [on] : on;
  const names = Array.isArray(list) ? list.map((name) => [name, name]) : Object.entries(list ?? {});
  if (names.length === 0) {
    const shared = left.headers
      .map(({ name }) => name)
      .filter((name) => right.headers.some((other) => other.name === name));
    const hint = shared.length > 0 ? ` Both tables have ${listed(shared)}.` : "";
    throw new InputError(`join needs the key columns, such as { on: ["Image", "object_id"] }.${hint}`);
  }
  return names.map(([leftName, rightName]) => {
    const pair: KeyPair = [columnNamed(left.headers, leftName), columnNamed(right.headers, rightName)];
    const [a, b] = pair.map(({ type }) => KEY_KINDS[valueType(type)]);
    if (!a || a !== b) {
      throw new InputError(
        `"${leftName}" (${pair[0].type}) and "${rightName}" (${pair[1].type}) cannot be matched. Keys must both be numbers, both text or both true or false.`,
      );
    }
    return pair;
  });
}

/**
 * NULL, which matches nothing, for NaN and for the -1 of a name that was not resolved. A double is compared with a
 * long as a long, so that no id is rounded.
 */
function keyValue(column: Sql, own: ColumnHeader, other: ColumnHeader): Sql {
  if (isObjectKind(own.type)) return sql`nullif(${column}, -1)`;
  if (own.type !== "double") return column;
  return other.type === "double"
    ? sql`CASE WHEN NOT isnan(${column}) THEN ${column} END`
    : sql`CASE WHEN ${column} = floor(${column}) THEN TRY_CAST(${column} AS BIGINT) END`;
}

/** Well 1 here and well 1 of another workspace are two wells. */
function checkSameIds(keys: readonly KeyPair[], tables: readonly StoredTable[]): void {
  for (const pair of keys.filter((both) => both.some(({ type }) => isObjectKind(type)))) {
    const at = pair.findIndex(({ type }) => !isObjectKind(type));
    const table = tables[at];
    if (!table || !hasForeignIds(table)) continue;
    throw new InputError(
      `"${pair[at]?.name}" of table "${table.name}" holds another workspace's ids. Join on the names, or populate it with a target.`,
    );
  }
}

/** For each left row, the first and the last right row with its keys, or -1. */
function matchRows(
  table: StoredTable,
  left: StoredSnapshot,
  right: StoredSnapshot,
  keys: KeyPair[],
): Promise<ArrowTable> {
  const names = keys.map((_, at) => sqlName(`k${at}`));
  return table.context.database.use(async (session) => {
    const side = async (snapshot: StoredSnapshot, pairs: KeyPair[]): Promise<Sql> => {
      const wanted = pairs.map(([own]) => snapshot.engineColumn(own.name));
      const { from, row, columns } = await session.relation(snapshot.rowCount, wanted);
      const values = pairs.map(
        (pair, at) => sql`${keyValue(columns[at] as Sql, ...pair)} AS ${names[at] as Sql}`,
      );
      return sql`(SELECT CAST(${row} AS INTEGER) AS n, ${joinSql(values)} FROM ${from})`;
    };
    const leftKeys = await side(left, keys);
    const rightKeys = await side(
      right,
      keys.map(([a, b]) => [b, a]),
    );
    return session.run(sql`
      SELECT coalesce(lowest, -1), coalesce(highest, -1) FROM ${leftKeys} AS l
      LEFT JOIN (SELECT min(n) AS lowest, max(n) AS highest, ${joinSql(names)} FROM ${rightKeys} GROUP BY ALL) AS r
      USING (${joinSql(names)}) ORDER BY l.n`);
  });
}

function sideOf(snapshot: StoredSnapshot, without: readonly ColumnHeader[] = []): Side {
  return {
    rowCount: snapshot.rowCount,
    columns: snapshot.headers
      .filter((header) => !without.includes(header))
      .map((header) => {
        const { name } = header;
        if (snapshot.isSparse(name)) return { header, sparse: () => snapshot.sparse(name) };
        return { header, take: async (rows) => (await snapshot.takeData(rows, [name]))[0] as Data };
      }),
  };
}

export async function join<T>(
  table: StoredTable,
  other: StoredTable,
  options: JoinOptions,
  store: StoreArrow<T>,
): Promise<T> {
  checkOptions("join", options ?? {}, ["on", "how", "name", "suffix"]);
  if (other.context !== table.context) throw new InputError("Only tables of one workspace can be joined.");
  const left = await table.initialized();
  const right = await other.initialized();
  table.context.store.require("write");
  const keys = keyPairs(options?.on, left, right);
  checkSameIds(keys, [table, other]);
  const { how = "left", name = `${table.name}_${other.name}`, suffix = `_${other.name}` } = options;
  checkChoice("how", how, ["left", "inner"]);

  const result = await matchRows(table, left, right, keys);
  const [first, last] = [0, 1].map((at) => result.getChildAt(at)?.toArray()) as [Int32Array, Int32Array];
  const repeated = first.findIndex((match, row) => match !== last[row]);
  if (repeated >= 0) {
    throw new InputError(
      `Rows ${first[repeated]} and ${last[repeated]} of table "${other.name}" have the same ${listed(keys.map(([, key]) => key.name))}, so the match is ambiguous. Add a key column, join the other way round, or use ws.sql.`,
    );
  }
  const matched = first.filter((match) => match >= 0);
  if (matched.length === 0 && left.rowCount > 0) {
    throw new InputError(
      `No row of table "${table.name}" has a match in "${other.name}". Check the key columns.`,
    );
  }

  const rightKeys = keys.map(([, key]) => key);
  const { dense, sparse } = await sideBySide(sideOf(left), sideOf(right, rightKeys), first, { how, suffix });
  const headers = dense.map(({ header }) => header);
  const arrow = arrowTable(
    headers.map((header) => header.name),
    dense.map(({ data }) => data),
  );
  const joined = await store(name, arrow, { headers, sparse, parent: table.parent, link: table.link });
  if (matched.length < left.rowCount) {
    const fate = how === "left" ? "got missing values" : "left out";
    warn(
      `${counted(left.rowCount - matched.length, "row")} of "${table.name}" had no match in "${other.name}": ${fate}.`,
    );
  }
  return joined;
}
