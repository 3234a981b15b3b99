import { type Table as ArrowTable, tableFromIPC } from "apache-arrow";
import { ipcBytes } from "../data/ipc.js";
import type { Sql } from "../sql.js";
import { type Connection, type Engine, LOCK_DOWN } from "./engine.js";
import type { SpawnWorker, WasmReply, WasmRequest, WasmWorker } from "./wasm-protocol.js";

/** A third of the 3.1 GiB that DuckDB-WASM can use, which leaves room for sorting and results. */
const BUDGET = 2 ** 30;

class WasmConnection implements Connection {
  alive = true;
  readonly #worker: WasmWorker;
  /** Set while a request is under way. */
  #settle: ((reply: WasmReply) => void) | undefined;
  #closing: Promise<void> | undefined;

  constructor(spawn: SpawnWorker) {
    this.#worker = spawn(
      (reply) => this.#settle?.(reply),
      (error) => this.#stop(`The SQL engine stopped: ${error.message}`),
    );
  }

  async insert(table: string, rows: ArrowTable, create: boolean): Promise<void> {
    const ipc = await ipcBytes(rows, "stream");
    await this.#ask({ kind: "insert", table, ipc, create }, [ipc.buffer]);
  }

  async run(query: Sql, signal?: AbortSignal): Promise<ArrowTable> {
    signal?.throwIfAborted();
    const cancel = (): void => this.#worker.post({ kind: "cancel" }, []);
    signal?.addEventListener("abort", cancel, { once: true });
    try {
      return tableFromIPC(await this.#ask({ kind: "run", sql: query.text }, []));
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    const isSound = this.alive && !this.#settle;
    this.#stop("The SQL engine was closed.");
    if (isSound && this.#worker.release && "ipc" in (await this.#exchange({ kind: "reset" }, [])))
      this.#worker.release();
    else await this.#worker.terminate();
  }

  #stop(error: string): void {
    this.alive = false;
    this.#settle?.({ error, fatal: false });
  }

  #exchange(request: WasmRequest, transfer: ArrayBuffer[]): Promise<WasmReply> {
    this.#worker.hold(true);
    return new Promise((resolve) => {
      this.#settle = (reply) => {
        this.#settle = undefined;
        if ("fatal" in reply && reply.fatal) this.alive = false;
        resolve(reply);
      };
      this.#worker.post(request, transfer);
    });
  }

  async #ask(request: WasmRequest, transfer: ArrayBuffer[]): Promise<Uint8Array> {
    if (!this.alive) throw new Error("The SQL engine has stopped.");
    const reply = await this.#exchange(request, transfer);
    if (this.alive) this.#worker.hold(false);
    if ("ipc" in reply) return reply.ipc;
    if (reply.fatal) await this.close();
    throw new Error(reply.error);
  }
}

/** DuckDB-WASM in a worker that runs `serveWasm`. */
export function wasmEngine(spawn: SpawnWorker): Engine {
  return {
    name: "wasm",
    budget: BUDGET,
    async connect() {
      const connection = new WasmConnection(spawn);
      try {
        for (const setting of LOCK_DOWN) await connection.run(setting);
      } catch (error) {
        await connection.close();
        throw error;
      }
      return connection;
    },
  };
}
