import { type Table as ArrowTable, type Data, DataType, type Vector } from "apache-arrow";
import { bisectLeft } from "d3-array";
import { LRUCache } from "lru-cache";
import { shared } from "../../common/async.js";
import { InputError } from "../../common/errors.js";
import { serialOf } from "../../common/serial.js";
import { currentSignal, warn } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { type ConditionOptions, compileCondition, POSITIVE, prepare } from "../conditions/index.js";
import { summarise } from "../conditions/summaries.js";
import { gather, joined, rowRange } from "../data/rearrange.js";
import { encoded, MOST_WORDS } from "../data/text.js";
import { ascendingRows } from "../engine/results.js";
import { columnNamed } from "../headers.js";
import type { QueryScope } from "../snapshot.js";
import { joinSql, type Sql, sql, sqlDouble } from "../sql.js";
import type { Layout } from "../stored/records.js";
import { StoredSnapshot } from "../stored/stored-snapshot.js";
import type { TableContext } from "../stored/stored-table.js";
import { columnOfSets, readOutline, sizeOfSpans, spansOfSets } from "./outline.js";
import { columnSource, PartSnapshot, withRowCount } from "./part.js";
import { readRows } from "./read-rows.js";
import type { Outline, Reference, RowSet } from "./records.js";
import { type RowSql, Scanner, type ScanOptions, type ScanScope } from "./scanner.js";
import { SourceFiles } from "./source-files.js";
import { summariseFiles } from "./summaries.js";

/** The most that one call brings into memory. */
const MOST_ROWS = 2 ** 26;
const MOST_VALUES = 2 ** 28;
/** Up to here a summary is worked out in memory, to the same last digit as for a stored table. */
const MOST_SUMMARISED = 2 ** 22;

/** A table whose rows stay in Parquet files. Queries stream over them, and only parts are ever held in memory. */
export class ReferencedSnapshot extends StoredSnapshot {
  readonly scanner: Scanner;
  readonly #context: TableContext;
  readonly #parts = new LRUCache<string, Promise<PartSnapshot>>({ max: 16 });
  readonly #outlines = new LRUCache<string, Promise<Outline | undefined>>({ max: 8 });
  readonly #facts = new LRUCache<string, number | bigint | Data>({ max: 256 });
  /** By marker, the test for `positive`, as of the last condition that was checked. */
  readonly #positives = new Map<string, RowSql>();

  constructor(
    layout: Layout,
    readonly reference: Reference,
    context: TableContext,
  ) {
    super(
      layout,
      context,
      columnSource(
        `${layout.state.modified}`,
        async ({ name }) => (await (await this.whole()).column(name)).data[0] as Data,
      ),
    );
    this.#context = context;
    this.scanner = new Scanner(
      new SourceFiles(layout.definition.name, reference, context),
      this.headers,
      context.database,
    );
  }

  override check(): Promise<void> {
    this.#context.database.requireNative(this.layout.definition.name);
    return this.scanner.source.check();
  }

  override checkFits(
    rows: number,
    columns: number,
    advice = "Ask for fewer rows or columns, as with ws.sql.",
  ): void {
    if (rows <= MOST_ROWS && rows * columns <= MOST_VALUES) return;
    throw new InputError(
      `Table "${this.layout.definition.name}" is attached by reference, and one call brings at most ${counted(MOST_ROWS, "row")} or ${counted(MOST_VALUES, "value")} of it into memory. ${advice}`,
    );
  }

  /** Nothing, where the columns have too many values to name images. */
  async outline(columns: readonly string[]): Promise<Outline | undefined> {
    const { outline } = this.reference;
    if (outline && columns.every((column) => outline.columns.includes(column))) return outline;
    return shared(this.#outlines, JSON.stringify(columns), () => readOutline(this.scanner, [...columns]));
  }

  /** An outline as a table, with a row for each set. */
  tableOf(outline: Outline): StoredSnapshot {
    const { definition } = this.layout;
    const columns = definition.columns.filter(({ name }) => outline.columns.includes(name));
    const layout = withRowCount(
      { ...this.layout, definition: { ...definition, columns } },
      outline.sets.length,
    );
    const source = columnSource(`outline ${serialOf(outline)}`, async (column) =>
      columnOfSets(outline, column),
    );
    return new StoredSnapshot(layout, this.#context, source);
  }

  /** All rows, for what cannot be done a part at a time. */
  whole(
    advice = "This needs all its rows at once. Use ws.sql, or attach fewer of its files.",
  ): Promise<PartSnapshot> {
    this.checkFits(this.rowCount, 1, advice);
    const files = this.scanner.all.map(({ file }) => file);
    return shared(this.#parts, "all", async () => this.#partOf(rowRange(0, this.rowCount), files));
  }

  /** The rows of some sets of an outline, given by their ascending places. */
  part(outline: Outline, places: ArrayLike<number>): Promise<PartSnapshot> {
    const sets = Array.from(places, (place) => outline.sets[place] as RowSet);
    const [spans, count] = [spansOfSets(sets), sets.reduce((sum, set) => sum + set.count, 0)];
    this.checkFits(count, 1, "One image has more rows than that.");
    const make = async (): Promise<Uint32Array> => {
      if (sizeOfSpans(spans) > count)
        return this.rowsWhere(({ setIn }) => sql`${setIn(outline)} IN (${joinSql(Array.from(places))})`, {
          spans,
          lane: "columns",
        });
      const rows = new Uint32Array(count);
      let at = 0;
      for (const { file, first, last } of spans) {
        const start = this.scanner.source.starts[file] as number;
        for (let row = first; row <= last; row++) rows[at++] = start + row;
      }
      return rows;
    };
    const key = `${serialOf(outline)} ${Array.from(places)}`;
    return shared(this.#parts, key, async () =>
      this.#partOf(
        await make(),
        spans.map(({ file }) => file),
      ),
    );
  }

  #partOf(rows: Uint32Array, files: readonly number[]): PartSnapshot {
    const version = `part ${serialOf(rows)}`;
    const source = columnSource(version, async (column) => {
      const [data] = await this.#context.pieces.cached(`${version} column ${column.id}`, async () => {
        const [read] = (await readRows(this.scanner, rows, [column])) as [Data];
        return [
          (DataType.isUtf8(read.type) && encoded(read, Math.min(MOST_WORDS, rows.length >> 2))) || read,
        ];
      });
      return data as Data;
    });
    return new PartSnapshot(this, rows, files, this.#context, source);
  }

  protected override async read(rows: ArrayLike<number>, names: readonly string[]): Promise<Data[]> {
    const headers = names.map((name) => columnNamed(this.headers, name));
    const given = Uint32Array.from(rows);
    if (given.every((row, at) => at === 0 || row > (given[at - 1] as number)))
      return readRows(this.scanner, given, headers);
    const distinct = given
      .slice()
      .sort()
      .filter((row, at, all) => row !== all[at - 1]);
    const places = given.map((row) => bisectLeft(distinct, row));
    return (await readRows(this.scanner, distinct, headers)).map((data) => gather(data, places));
  }

  /** The ascending numbers of the rows that pass a test. */
  async rowsWhere(holds: RowSql, options: ScanOptions = {}): Promise<Uint32Array> {
    const result = await this.scanner.run(
      (scope) =>
        sql`SELECT CAST(${scope.row} AS UINTEGER) FROM ${scope.table} WHERE ${holds(scope)} LIMIT ${MOST_ROWS + 1}`,
      options,
    );
    this.checkFits(
      result.numRows,
      1,
      "More rows than that are selected. Narrow the condition, or summarise them with ws.sql.",
    );
    return ascendingRows(result);
  }

  /** Checks a condition, and gives it as SQL. */
  async condition(
    text: string,
    {
      variables,
      signal,
      onWarning = warn,
    }: Pick<ConditionOptions, "variables"> &
      ScanOptions & { onWarning?: ((message: string) => void) | undefined },
  ): Promise<RowSql> {
    const { options, warnings } = await prepare(
      "condition",
      text,
      { columns: this.headers, variables },
      this.values(signal),
    );
    for (const warning of warnings) onWarning(warning);
    return (scope) => compileCondition(text, { ...options, single: scope.single }, this.#columnsIn(scope));
  }

  override async filter(
    text: string,
    options: Parameters<StoredSnapshot["filter"]>[1],
  ): Promise<Uint32Array> {
    const holds = await this.condition(text, options);
    return this.rowsWhere(
      (scope) => sql`${holds(scope)} AND ${options.within?.(scope.row) ?? true}`,
      options,
    );
  }

  override async query(
    build: (scope: QueryScope) => Sql,
    options?: Parameters<StoredSnapshot["query"]>[1],
  ): Promise<ArrowTable> {
    return (await this.whole()).query(build, options);
  }

  #columnsIn(scope: ScanScope): (name: string) => Sql {
    return (name) =>
      name.startsWith(POSITIVE)
        ? (this.#positives.get(name.slice(POSITIVE.length)) as RowSql)(scope)
        : scope.column(name);
  }

  override values(signal = currentSignal()): ReturnType<StoredSnapshot["values"]> {
    const select = async (build: RowSql, spans?: []): Promise<Vector> =>
      (await this.scanner.run(build, { signal, spans })).getChildAt(0) as Vector;
    const kept = async <T extends number | bigint | Data>(
      key: string | undefined,
      read: () => Promise<T>,
    ): Promise<T> => {
      const value = ((key === undefined ? undefined : this.#facts.get(key)) ?? (await read())) as T;
      if (key !== undefined) this.#facts.set(key, value);
      return value;
    };
    return {
      ...super.values(signal),
      readPositives: async (marker) => {
        const { thresholdsBySet } = await this.#context.workflows();
        const { outline, limits } = await thresholdsBySet(this.layout.definition.name, this, marker);
        const list = limits.map(sqlDouble);
        this.#positives.set(marker, ({ column, setIn }) => {
          const value = sql`CAST(${column(marker)} AS DOUBLE)`;
          const limit = new Set(limits).size === 1 ? (list[0] as Sql) : sql`${list}[${setIn(outline)} + 1]`;
          return sql`(${value} > ${limit} AND NOT isnan(${value}))`;
        });
      },
      select: (build, rows) =>
        rows === "all"
          ? select((scope) => sql`SELECT ${build(this.#columnsIn(scope))} FROM ${scope.table}`)
          : select((scope) => sql`SELECT ${build(scope.column)}`, []),
      distinct: (name) =>
        kept(`distinct ${name}`, async () => {
          const found = await select(
            ({ table, column }) => sql`SELECT DISTINCT ${column(name)} FROM ${table} LIMIT ${MOST_WORDS + 1}`,
          );
          return joined(found.data);
        }),
      summary: (name, build, share) => {
        const value: RowSql = (scope) => build(this.#columnsIn(scope));
        const names: string[] = [];
        const { text } = build((column) => sql`${names.push(column) && column}`);
        // Thresholds may change, which the files do not.
        const key = names.some((column) => column.startsWith(POSITIVE))
          ? undefined
          : `${name} ${share} ${text}`;
        return kept(key, async () =>
          this.rowCount > MOST_SUMMARISED
            ? summariseFiles(this.scanner, name, value, share, signal)
            : summarise(
                name,
                (await select((scope) => sql`SELECT ${value(scope)} FROM ${scope.table}`)).toArray(),
                share,
              ),
        );
      },
    };
  }
}
