import type { Table as ArrowTable } from "apache-arrow";
import { CytolensError, InputError, messageOf, WorkspaceError } from "../../common/errors.js";
import { abortable, currentSignal, detached } from "../../common/task.js";
import { type Sql, sql, sqlName } from "../sql.js";
import type { Connection, Engine, EngineName, LocalCopies } from "./engine.js";
import { type EngineColumn, LoadedColumns, type Relation } from "./loaded-columns.js";
import { withoutDecimals } from "./results.js";

/** What a query can use while it has the engine to itself. */
export interface Session {
  /** Loads whichever of these columns the engine does not hold yet. */
  relation(rowCount: number, columns: readonly EngineColumn[]): Promise<Relation>;
  /** Makes `SOURCE` stand for this SELECT. */
  defineSource(select: Sql): Promise<void>;
  /** Copies an Arrow table of any types into the engine, for this session only. Gives its name. */
  temporary(table: ArrowTable): Promise<Sql>;
  run(query: Sql): Promise<ArrowTable>;
}

export const SOURCE: Sql = sqlName("#source");

const CANCEL_GRACE_MS = 1500;

const OUT_OF_MEMORY =
  /out of memory|bad_alloc|failed to allocate|allocation fail|cannot enlarge memory|memory access out of bounds|\bOOM\b/i;

const WAY_OUT = {
  wasm: 'The query ran out of memory: the default engine can use about 3 GB. Open the workspace with { engine: "native" } (in Python, engine="native"), which uses the whole machine and spills to disk.',
  native: "The query ran out of memory and of room to spill to disk. Select fewer rows or columns.",
};

interface Running {
  connection: Connection;
  columns: LoadedColumns;
  source?: string;
  /** How many files it may open. */
  readable: number;
}

/**
 * Some steps of a query never look for a cancellation, and an interrupt can stop our own code dead.
 * If `work` has not ended soon after `signal`, its connection is given up and the next query starts another.
 */
function unlessStuck<T>(work: () => Promise<T>, connection: Connection, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const watch = (): void => {
      timer = setTimeout(() => {
        connection.close().catch(() => {});
        reject(signal?.reason);
      }, CANCEL_GRACE_MS);
    };
    signal?.addEventListener("abort", watch, { once: true });
    Promise.resolve()
      .then(work)
      .then(resolve, reject)
      .finally(() => {
        signal?.removeEventListener("abort", watch);
        clearTimeout(timer);
      });
  });
}

/** A workspace's engine: started on first use, restarted if it has stopped, and given one query at a time. */
export class Database {
  readonly #engine: Engine;
  readonly #readable = new Set<string>();
  readonly #lanes = new Map<string, Database>();
  #running: Promise<Running> | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #reached = false;
  #closed = false;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get engineName(): EngineName {
    return this.#engine.name;
  }

  /** Whether any query has reached the engine. */
  get started(): boolean {
    return this.#reached;
  }

  async start(): Promise<void> {
    await this.#connected();
  }

  /** Throws unless this engine can read the files of a table by reference. */
  requireNative(table: string): void {
    if (this.#engine.name === "native") return;
    throw new InputError(
      `Table "${table}" is read by reference, which only the native engine does. Open the workspace with { engine: "native" } (in Python, engine="native").`,
    );
  }

  localCopies(): Promise<LocalCopies> {
    return this.#engine.localCopies?.() as Promise<LocalCopies>;
  }

  /** Another engine of this kind, whose queries do not wait for this one's. It closes with this one. */
  lane(name: string): Database {
    const lane = this.#lanes.get(name) ?? new Database(this.#engine);
    this.#lanes.set(name, lane);
    lane.#closed ||= this.#closed;
    return lane;
  }

  /** `work` may run twice: again with more room, if memory runs out. It may open the files that are `readable`. */
  use<T>(
    work: (session: Session) => Promise<T>,
    signal = currentSignal(),
    readable: readonly string[] = [],
  ): Promise<T> {
    const turn = this.#queue.then(async () => {
      signal?.throwIfAborted();
      try {
        for (const path of readable) this.#readable.add(path);
        let running = await abortable(this.#connected(), signal);
        // What an engine may open is locked once it has started.
        if (running.readable < this.#readable.size) {
          await running.connection.close();
          running = await abortable(this.#connected(), signal);
        }
        this.#reached = true;
        return await unlessStuck(() => this.#attempt(running, work, signal), running.connection, signal);
      } catch (error) {
        signal?.throwIfAborted();
        throw this.#explained(error);
      }
    });
    this.#queue = turn.catch(() => {});
    return abortable(turn, signal);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#lanes.values()].map((lane) => lane.close()));
    const running = await this.#running?.catch(() => undefined);
    await running?.connection.close();
  }

  async #connected(): Promise<Running> {
    const known = this.#running;
    const running = await known?.catch(() => undefined);
    if (running && !running.connection.alive) running.connection.close().catch(() => {});
    if (this.#closed) throw new WorkspaceError("The workspace is closed. Open it again.");
    if (running?.connection.alive) return running;
    if (this.#running === known) {
      this.#running = detached(async () => {
        const readable = [...this.#readable];
        const connection = await this.#engine.connect(readable);
        return {
          connection,
          readable: readable.length,
          columns: new LoadedColumns(connection, this.#engine),
        };
      });
    }
    return this.#running as Promise<Running>;
  }

  async #attempt<T>(
    running: Running,
    work: (session: Session) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    running.columns.beginQuery();
    try {
      return await this.#session(running, work, signal);
    } catch (error) {
      const isShort = OUT_OF_MEMORY.test(messageOf(error)) && running.connection.alive;
      if (!isShort || !(await running.columns.release())) throw error;
      return this.#session(running, work, signal);
    }
  }

  async #session<T>(
    running: Running,
    work: (session: Session) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const { connection, columns } = running;
    const temporaries: Sql[] = [];
    try {
      return await work({
        relation: (rowCount, wanted) => columns.relation(rowCount, wanted, signal),
        async defineSource(select) {
          if (running.source === select.text) return;
          await connection.run(sql`CREATE OR REPLACE VIEW ${SOURCE} AS ${select}`);
          running.source = select.text;
        },
        async temporary(table) {
          const name = `#temporary${temporaries.length}`;
          const qualified = sql`memory.main.${sqlName(name)}`;
          temporaries.push(qualified);
          await connection.insert(name, table, true);
          return qualified;
        },
        run: async (query) => withoutDecimals(await connection.run(query, signal)),
      });
    } finally {
      for (const name of temporaries)
        if (connection.alive) await connection.run(sql`DROP TABLE IF EXISTS ${name}`);
    }
  }

  #explained(error: unknown): unknown {
    if (error instanceof CytolensError) return error;
    if (this.#closed) return new WorkspaceError("The workspace was closed while a query was running.");
    const message = messageOf(error);
    if (OUT_OF_MEMORY.test(message)) return new CytolensError(WAY_OUT[this.#engine.name], { cause: error });
    // The line that DuckDB quotes is of generated SQL, which would only confuse.
    return new InputError(`The query failed. ${message.replace(/\s*\nLINE \d+:[\s\S]*/, "")}`, {
      cause: error,
    });
  }
}
