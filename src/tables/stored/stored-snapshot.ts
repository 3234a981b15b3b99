import { type Table as ArrowTable, type Data, Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { serialOf } from "../../common/serial.js";
import { breathe, warn } from "../../common/task.js";
import { counted } from "../../common/words.js";
import type { ColumnHeader } from "../columns.js";
import {
  type ConditionOptions,
  compileCondition,
  conditionRanges,
  POSITIVE,
  prepare,
  rowsInRanges,
  type TableValues,
} from "../conditions/index.js";
import { arrowTable, numberData } from "../data/build.js";
import { concat, rowRange } from "../data/rearrange.js";
import { checkDenseSize, type SparseData } from "../data/sparse.js";
import { plain } from "../data/text.js";
import { type Database, SOURCE } from "../engine/database.js";
import type { EngineColumn } from "../engine/loaded-columns.js";
import { ascendingRows, rowNumbersOf } from "../engine/results.js";
import { columnNamed } from "../headers.js";
import type { QueryScope, TableSnapshot } from "../snapshot.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import { ColumnReader, type ColumnSource } from "./column-reader.js";
import { outOfDateNote, phenotypeColumns } from "./phenotype-records.js";
import type { Layout, StoredColumn } from "./records.js";
import type { TableContext } from "./stored-table.js";

type Extra = Int32Array | Uint8Array;

const ROW = sqlName("#row");

/** Each array's last content. Comparing is far cheaper than loading again, and its owner may have refilled it. */
const seenExtras = new WeakMap<Extra, { slot: string; version: string; copy: Extra }>();
let extrasSeen = 0;

function sameValues(a: Extra, b: Extra): boolean {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function extraColumn(values: Extra): EngineColumn {
  let seen = seenExtras.get(values);
  if (!seen || !sameValues(seen.copy, values)) {
    const version = `extra ${++extrasSeen}`;
    seen = { slot: seen?.slot ?? version, version, copy: values.slice() };
    seenExtras.set(values, seen);
  }
  const { slot, version, copy } = seen;
  return { slot, version, group: slot, load: async () => numberData(copy) };
}

function countsUp(rows: ArrayLike<number>): boolean {
  for (let at = 0; at < rows.length; at++) if (rows[at] !== at) return false;
  return true;
}

export class StoredSnapshot implements TableSnapshot {
  readonly rowCount: number;
  readonly headers: readonly ColumnHeader[];
  readonly layout: Layout;
  readonly #reader: ColumnSource;
  readonly #database: Database;
  readonly #context: TableContext;
  readonly #workspace: number;
  #byName: Map<string, StoredColumn> | undefined;

  constructor(layout: Layout, context: TableContext, columns?: ColumnSource) {
    const { pieces: files, database } = context;
    this.#context = context;
    this.layout = layout;
    this.rowCount = layout.state.rowCount;
    this.headers = layout.definition.columns.map(({ id: _, ...header }) => header);
    this.#reader = columns ?? new ColumnReader(files, layout);
    this.#database = database;
    this.#workspace = serialOf(files);
  }

  #column(name: string): StoredColumn {
    const { columns } = this.layout.definition;
    this.#byName ??= new Map(columns.map((column) => [column.name, column]));
    return this.#byName.get(name) ?? columnNamed(columns, name);
  }

  /** Throws if the rows can no longer be read as they were. A stored table's always can. */
  async check(): Promise<void> {}

  /** Throws if so much cannot be brought into memory. A stored table came from there. */
  checkFits(_rows: number, _columns: number): void {}

  isSparse(name: string): boolean {
    return this.#reader.isSparse(this.#column(name));
  }

  /** A column for which `isSparse` holds. Its arrays are shared: do not change them. */
  sparse(name: string): Promise<SparseData> {
    return this.#reader.sparse(this.#column(name));
  }

  async column(name: string): Promise<Vector> {
    return new Vector([await this.#reader.whole(this.#column(name))]);
  }

  async take(rows: ArrayLike<number>, columns = this.headers.map(({ name }) => name)): Promise<ArrowTable> {
    return arrowTable(columns, (await this.takeData(rows, columns)).map(plain), rows.length);
  }

  /** Copies that the caller may keep. */
  async takeData(rows: ArrayLike<number>, names: readonly string[]): Promise<Data[]> {
    this.checkFits(rows.length, names.length);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at] as number;
      if (!(Number.isInteger(row) && row >= 0 && row < this.rowCount)) {
        throw new InputError(`There is no row ${row}: the table has ${counted(this.rowCount, "row")}.`);
      }
    }
    const advice = "Ask for fewer rows, or name the columns that you need in a query with ws.sql.";
    checkDenseSize(rows.length, names.filter((name) => this.isSparse(name)).length, advice);
    return this.read(rows, names);
  }

  protected async read(rows: ArrayLike<number>, names: readonly string[]): Promise<Data[]> {
    const taken: Data[] = [];
    const isAll = rows.length > 0 && rows.length === this.rowCount && countsUp(rows);
    for (const name of names) {
      const column = this.#column(name);
      await breathe();
      taken.push(isAll ? concat([await this.#reader.whole(column)]) : await this.#reader.take(column, rows));
    }
    return taken;
  }

  where(
    condition: string,
    signal?: AbortSignal,
    onWarning?: (message: string) => void,
  ): Promise<Uint32Array> {
    return this.filter(condition, { signal, onWarning });
  }

  /** What a condition is checked against. */
  values(signal?: AbortSignal): TableValues & { extra: Record<string, Extra> } {
    const extra: Record<string, Extra> = {};
    return {
      extra,
      readPositives: async (marker) => {
        const { positives } = await this.#context.workflows();
        extra[POSITIVE + marker] = await positives(this.layout.definition.name, this, marker);
      },
      column: (name) => this.#reader.whole(this.#column(name)),
      select: async (build, rows) => {
        const result = await this.query(
          ({ table, column }) => sql`SELECT ${build(column)} ${rows === "all" ? sql`FROM ${table}` : sql``}`,
          { extra, signal },
        );
        return result.getChildAt(0) as Vector;
      },
    };
  }

  /** A copy of all rows. */
  async takeAll(): Promise<ArrowTable> {
    this.checkFits(this.rowCount, this.headers.length);
    return this.take(rowRange(0, this.rowCount));
  }

  /** `where`, with variables and within a range of rows. */
  async filter(
    condition: string,
    options: Pick<ConditionOptions, "variables"> & {
      within?: ((row: Sql) => Sql) | undefined;
      signal?: AbortSignal | undefined;
      onWarning?: ((message: string) => void) | undefined;
      /** Hears of each marker whose thresholds are used. */
      onPositive?(marker: string): void;
    },
  ): Promise<Uint32Array> {
    const { variables, within, signal, onWarning = warn } = options;
    await this.check();
    const names = { columns: this.headers, variables };
    const values = this.values(signal);
    const prepared = await prepare("condition", condition, names, values);
    for (const warning of prepared.warnings) onWarning(warning);
    for (const { column, outOfDate } of phenotypeColumns(this.#context.store, this.layout))
      if (outOfDate && prepared.columns.includes(column)) onWarning(outOfDateNote(column));
    for (const name of Object.keys(values.extra)) options.onPositive?.(name.slice(POSITIVE.length));
    if (this.rowCount === 0) return new Uint32Array();
    const ranges = within ? undefined : conditionRanges(condition, prepared.options);
    if (ranges) return rowsInRanges(ranges, this.rowCount, values.column, signal);
    const result = await this.query(
      ({ table, row, column }) => {
        const holds = compileCondition(condition, prepared.options, column);
        return sql`SELECT ${rowNumbersOf(row, this.#database.engineName)} FROM ${table} WHERE ${holds} AND ${within?.(row) ?? true}`;
      },
      { extra: values.extra, signal },
    );
    return ascendingRows(result);
  }

  async query(
    build: (scope: QueryScope) => Sql,
    { extra = {}, signal }: { extra?: Record<string, Extra>; signal?: AbortSignal | undefined } = {},
  ): Promise<ArrowTable> {
    const used = new Map<string, EngineColumn>();
    const use = (column: EngineColumn, alias: string): Sql => {
      used.set(alias, column);
      return sqlName(alias);
    };
    const idOf = (name: string): number => this.#column(name).id;
    const useExtra = (name: string): Sql => {
      const position = Object.keys(extra).indexOf(name);
      const values = extra[name];
      if (position < 0 || values?.length !== this.rowCount) {
        throw new InputError(`The query needs an extra array "${name}" with one value for each row.`);
      }
      const alias = `#extra${position}`;
      if (!used.has(alias)) used.set(alias, extraColumn(values));
      return sqlName(alias);
    };
    const query = build({
      table: SOURCE,
      row: ROW,
      column: (name) =>
        name.startsWith(POSITIVE)
          ? sql`${useExtra(name)} = 1`
          : use(this.engineColumn(name), `#${idOf(name)}`),
      extra: useExtra,
    });
    // Files are read while the engine starts. A failure is met again when the column is loaded.
    if (!this.#database.started) for (const each of used.values()) each.load().catch(() => {});
    return this.#database.use(async (session) => {
      const { from, row, columns } = await session.relation(this.rowCount, [...used.values()]);
      const named = [...used.keys()].map((alias, at) => sql`${columns[at] as Sql} AS ${sqlName(alias)}`);
      await session.defineSource(sql`SELECT ${joinSql([sql`${row} AS ${ROW}`, ...named])} FROM ${from}`);
      return session.run(query);
    }, signal);
  }

  engineColumn(name: string): EngineColumn {
    const { id } = this.layout.definition;
    const column = this.#column(name);
    const group = `workspace ${this.#workspace} table ${id}`;
    return {
      slot: `${group} column ${column.id}`,
      version: `${column.type} ${column.size} ${this.#reader.version(column)}`,
      group,
      load: () => this.#reader.whole(column),
    };
  }
}
