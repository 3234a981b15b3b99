import { type Data, DataType } from "apache-arrow";
import { withProgress } from "../../common/task.js";
import { arrowTable } from "../data/build.js";
import { byteSize } from "../data/rearrange.js";
import { joinSql, type Sql, sql, sqlName } from "../sql.js";
import type { Connection, Engine } from "./engine.js";

/** A column that a query needs in the engine. */
export interface EngineColumn {
  /** The same for every version of a column, so that loading one frees the others. */
  slot: string;
  version: string;
  /** Columns of one group that are loaded together share a table. */
  group: string;
  load(): Promise<Data>;
}

/** Equally long columns side by side. */
export interface Relation {
  from: Sql;
  /** The zero-based row number. */
  row: Sql;
  /** In the order in which they were asked for. */
  columns: Sql[];
}

/** A table in the engine. */
interface Frame {
  name: string;
  /** The position and version of the column in each slot. */
  slots: Map<string, { position: number; version: string }>;
  bytes: number;
  lastUsed: number;
}

const INSERT_BYTES = 2 ** 24;
/** DuckDB gives even a tiny table some blocks of memory for each column. */
const LEAST_COLUMN_BYTES = 2 ** 18;
const MOST_FRAMES = 128;

function engineBytes(data: Data): number {
  // DuckDB-WASM does not keep dictionaries.
  const spelled = DataType.isDictionary(data.type) ? 16 * data.length : 0;
  return byteSize(data) + spelled;
}

function holds({ slots }: Frame, { slot, version }: EngineColumn): boolean {
  return slots.get(slot)?.version === version;
}

function qualified({ name }: Frame): Sql {
  return sql`memory.main.${sqlName(name)}`;
}

/** The columns that one connection holds: those that queries have needed, the least recently used leaving first. */
export class LoadedColumns {
  readonly #connection: Connection;
  readonly #engine: Engine;
  readonly #frames = new Set<Frame>();
  #made = 0;
  #query = 0;
  /** The columns that the last query took from several frames. */
  #scattered = "";

  constructor(connection: Connection, engine: Engine) {
    this.#connection = connection;
    this.#engine = engine;
  }

  /** Frames that are used after this call stay until the next one. */
  beginQuery(): void {
    this.#query++;
  }

  async relation(
    rowCount: number,
    columns: readonly EngineColumn[],
    signal?: AbortSignal,
  ): Promise<Relation> {
    if (columns.length === 0)
      return { from: sql`range(${rowCount}) AS numbers(n)`, row: sql`numbers.n`, columns: [] };
    await this.#drop(
      ({ slots, lastUsed }) =>
        lastUsed < this.#query &&
        columns.some(({ slot, version }) => slots.has(slot) && slots.get(slot)?.version !== version),
    );
    const frames = new Map<EngineColumn, Frame>();
    for (const group of new Set(columns.map((column) => column.group))) {
      const members = columns.filter((column) => column.group === group);
      const found = this.#find(members);
      const missing = members.filter((column) => !found.has(column));
      const loaded = missing.length > 0 ? await this.#load(missing, signal) : undefined;
      for (const column of members) frames.set(column, (found.get(column) ?? loaded) as Frame);
    }
    const sources = [...new Set(frames.values())].map(qualified);
    return {
      from: joinSql(sources, sql` POSITIONAL JOIN `),
      row: sql`${sources[0] as Sql}.rowid`,
      columns: columns.map((column) => {
        const frame = frames.get(column) as Frame;
        return sql`${qualified(frame)}.${sqlName(`c${frame.slots.get(column.slot)?.position}`)}`;
      }),
    };
  }

  /** Frees all that the current query does not use. Says whether there was anything. */
  async release(): Promise<boolean> {
    const before = this.#frames.size;
    await this.#drop(({ lastUsed }) => lastUsed < this.#query);
    return this.#frames.size < before;
  }

  #find(columns: readonly EngineColumn[]): Map<EngineColumn, Frame> {
    const frames = [...this.#frames];
    const single = frames.find((frame) => columns.every((column) => holds(frame, column)));
    const found = new Map<EngineColumn, Frame>();
    if (!single && this.#engine.name === "native") {
      // Frames side by side are scanned by one thread, so columns that are used together again get one frame.
      const wanted = columns.map(({ slot, version }) => `${slot} ${version}`).join();
      if (wanted === this.#scattered) return found;
      this.#scattered = wanted;
    }
    for (const column of columns) {
      const frame = single ?? frames.find((frame) => holds(frame, column));
      if (!frame) continue;
      frame.lastUsed = this.#query;
      found.set(column, frame);
    }
    return found;
  }

  async #load(columns: readonly EngineColumn[], signal: AbortSignal | undefined): Promise<Frame> {
    const data = await Promise.all(columns.map((column) => column.load()));
    const frame: Frame = {
      name: `#frame${++this.#made}`,
      slots: new Map(columns.map(({ slot, version }, position) => [slot, { position, version }])),
      bytes: data.reduce((sum, column) => sum + Math.max(LEAST_COLUMN_BYTES, engineBytes(column)), 0),
      lastUsed: this.#query,
    };
    await this.#makeRoom(frame.bytes);
    const names = data.map((_, position) => `c${position}`);
    const length = data[0]?.length ?? 0;
    const rowBytes = data.reduce((sum, column) => sum + byteSize(column), 1) / Math.max(1, length);
    // A multiple of 64 keeps bitmaps aligned.
    const step = 64 * Math.ceil(INSERT_BYTES / rowBytes / 64);
    try {
      await withProgress("Loading columns", async (progress) => {
        for (let start = 0; start === 0 || start < length; start += step) {
          signal?.throwIfAborted();
          const rows = data.map((column) =>
            length <= step ? column : column.slice(start, Math.min(step, length - start)),
          );
          await this.#connection.insert(frame.name, arrowTable(names, rows), start === 0);
          progress.update(Math.min(length, start + step), length);
        }
      });
    } catch (error) {
      if (this.#connection.alive) await this.#connection.run(sql`DROP TABLE IF EXISTS ${qualified(frame)}`);
      throw error;
    }
    this.#frames.add(frame);
    return frame;
  }

  async #makeRoom(bytes: number): Promise<void> {
    const oldestFirst = [...this.#frames].sort((a, b) => a.lastUsed - b.lastUsed);
    let total = oldestFirst.reduce((sum, frame) => sum + frame.bytes, bytes);
    for (const frame of oldestFirst) {
      if (frame.lastUsed === this.#query || (total <= this.#engine.budget && this.#frames.size < MOST_FRAMES))
        return;
      await this.#drop((other) => other === frame);
      total -= frame.bytes;
    }
  }

  async #drop(chosen: (frame: Frame) => boolean): Promise<void> {
    for (const frame of [...this.#frames].filter(chosen)) {
      this.#frames.delete(frame);
      await this.#connection.run(sql`DROP TABLE ${qualified(frame)}`);
    }
  }
}
