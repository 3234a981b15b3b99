import type { Table as ArrowTable } from "apache-arrow";
import { currentSignal } from "../../common/task.js";
import type { ColumnHeader } from "../columns.js";
import { arrowTable, numberData } from "../data/build.js";
import type { Database } from "../engine/database.js";
import { columnNamed } from "../headers.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import { columnOfSets, isByFile } from "./outline.js";
import type { Outline } from "./records.js";
import { asGlob, FILE, ROW, scannedColumn, scanOf, tableColumn } from "./scan.js";
import type { SourceFiles, Span } from "./source-files.js";

/** What a query over the files is built from. */
export interface ScanScope {
  /** For the FROM clause. */
  readonly table: Sql;
  /** The zero-based row number. */
  readonly row: Sql;
  column(name: string): Sql;
  /** A float32 column as a FLOAT. */
  single(name: string): Sql;
  /** Whether a row is one of these. */
  among(rows: Uint32Array): Sql;
  /** The place of a row's set in an outline. */
  setIn(outline: Outline): Sql;
}

/** Builds a test of each row, or any other value. */
export type RowSql = (scope: ScanScope) => Sql;

export interface ScanOptions {
  /** By default all rows. */
  spans?: readonly Span[] | undefined;
  /** Reads for what is on screen have an engine of their own, so that no query of the whole study holds them up. */
  lane?: "columns" | "study";
  signal?: AbortSignal | undefined;
}

const SOURCE = sqlName("#rows");

/** Runs queries on the files of one table. */
export class Scanner {
  readonly all: Span[];

  constructor(
    readonly source: SourceFiles,
    private readonly headers: readonly ColumnHeader[],
    private readonly database: Database,
  ) {
    this.all = source.reference.files.flatMap(({ rows }, file) =>
      rows > 0 ? { file, first: 0, last: rows - 1 } : [],
    );
  }

  /** All that an engine must be allowed to open. */
  async permitted(): Promise<string[]> {
    return (await this.source.readable()).flatMap((path) => [path, asGlob(path)]);
  }

  /** Makes these columns ready to be read, and gives their SELECT: see `scanOf`. */
  async select(names: readonly string[], { spans = this.all, signal }: ScanOptions = {}): Promise<Sql> {
    this.database.requireNative(this.source.table);
    await this.source.fetch(spans, names, signal);
    const headers = names.map((name) => columnNamed(this.headers, name));
    return scanOf(this.source, await this.source.readable(), spans, headers);
  }

  /** A file that has changed explains a failure best, and makes a result void. */
  async checked<T>(work: () => Promise<T>, { spans, signal }: ScanOptions = {}): Promise<T> {
    try {
      return await work();
    } finally {
      if (!signal?.aborted) await this.source.check(spans?.map(({ file }) => file));
    }
  }

  run(build: RowSql, given: ScanOptions = {}): Promise<ArrowTable> {
    const options = { ...given, signal: given.signal ?? currentSignal() };
    const [names, outlines, lists] = [[] as string[], [] as Outline[], [] as Uint32Array[]];
    const placeIn = <T>(all: T[], item: T): number =>
      all.includes(item) ? all.indexOf(item) : all.push(item) - 1;
    const column = (name: string): Sql => tableColumn(placeIn(names, name), columnNamed(this.headers, name));
    const query = build({
      table: SOURCE,
      row: ROW,
      column,
      single: (name) => scannedColumn(placeIn(names, name)),
      among: (rows) => sql`${ROW} IN (SELECT n FROM ${sqlName(`#list${placeIn(lists, rows)}`)})`,
      setIn: (outline) =>
        isByFile(outline, this.source.reference) ? FILE : sqlName(`#set${placeIn(outlines, outline)}`),
    });
    const keys = outlines.map(({ columns }) => columns.map(column));
    return this.checked(async () => {
      const select = await this.select(names, options);
      const readable = await this.permitted();
      return this.database.lane(options.lane ?? "study").use(
        async (session) => {
          const definitions: Sql[] = [];
          for (const [at, rows] of lists.entries()) {
            const list = await session.temporary(
              arrowTable(["n"], [numberData(BigInt64Array.from(rows, BigInt))]),
            );
            definitions.push(sql`${sqlName(`#list${at}`)} AS (FROM ${list})`);
          }
          let from = sql`(${select})`;
          for (const [at, outline] of outlines.entries()) {
            const own = [FILE, ...(keys[at] as Sql[])];
            const sets = await session.temporary(this.#tableOf(outline, at));
            const equal = own.map((key, position) => sql`${key} = ${sqlName(`#key${at} ${position}`)}`);
            from = sql`${from} JOIN ${sets} ON ${joinSql(equal, sql` AND `)}`;
          }
          definitions.push(sql`${SOURCE} AS NOT MATERIALIZED (SELECT * FROM ${from})`);
          return session.run(sql`WITH ${joinSql(definitions)} ${query}`);
        },
        options.signal,
        readable,
      );
    }, options);
  }

  #tableOf(outline: Outline, at: number): ArrowTable {
    const keys = [
      numberData(BigInt64Array.from(outline.sets, ({ file }) => BigInt(file))),
      ...outline.columns.map((name) => columnOfSets(outline, columnNamed(this.headers, name))),
    ];
    const places = numberData(BigInt64Array.from(outline.sets.keys(), BigInt));
    return arrowTable(
      [`#set${at}`, ...keys.map((_, position) => `#key${at} ${position}`)],
      [places, ...keys],
    );
  }
}
