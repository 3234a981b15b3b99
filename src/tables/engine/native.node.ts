import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDBConnection, DuckDBInstance, DuckDBMaterializedResult } from "@duckdb/node-api";
import type { Table as ArrowTable } from "apache-arrow";
import { messageOf } from "../../common/errors.js";
import { type Sql, sql } from "../sql.js";
import { type Connection, LOCK_DOWN } from "./engine.js";
import { api } from "./native-client.node.js";
import { insertArrow } from "./native-insert.node.js";
import { resultAsArrow } from "./native-result.node.js";

/** An interrupt that arrives before the query has begun is lost, so it is repeated. */
const INTERRUPT_EVERY_MS = 20;

const spillFolders = new Set<string>();

function removeSpill(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  spillFolders.delete(folder);
}

process.once("exit", () => spillFolders.forEach(removeSpill));

/** DuckDB runs queries on threads of its own, so this needs no worker. */
class NativeConnection implements Connection {
  alive = true;
  readonly #instance: DuckDBInstance;
  readonly #connection: DuckDBConnection;
  readonly #spill: string;
  readonly #closing = new AbortController();
  #busy: Promise<unknown> = Promise.resolve();

  constructor(instance: DuckDBInstance, connection: DuckDBConnection, spill: string) {
    this.#instance = instance;
    this.#connection = connection;
    this.#spill = spill;
  }

  insert(table: string, rows: ArrowTable, create: boolean): Promise<void> {
    return this.#call(() => insertArrow(this.#connection, table, rows, create));
  }

  run(query: Sql, signal?: AbortSignal): Promise<ArrowTable> {
    return this.#call(async () => {
      const result = await this.#connection.run(query.text);
      return resultAsArrow(result as DuckDBMaterializedResult, signal);
    }, signal);
  }

  async #call<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const signals = signal ? [signal, this.#closing.signal] : [this.#closing.signal];
    for (const each of signals) each.throwIfAborted();
    let timer: NodeJS.Timeout | undefined;
    const interrupt = (): void => {
      this.#connection.interrupt();
      timer ??= setInterval(interrupt, INTERRUPT_EVERY_MS).unref();
    };
    for (const each of signals) each.addEventListener("abort", interrupt);
    try {
      const working = work();
      this.#busy = working.catch(() => {});
      return await working;
    } catch (error) {
      if (/(FATAL|INTERNAL) Error/.test(messageOf(error))) this.alive = false;
      signal?.throwIfAborted();
      throw error;
    } finally {
      for (const each of signals) each.removeEventListener("abort", interrupt);
      clearInterval(timer);
    }
  }

  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return;
    this.alive = false;
    this.#closing.abort(new Error("The SQL engine was closed."));
    await this.#busy;
    this.#connection.closeSync();
    this.#instance.closeSync();
    removeSpill(this.#spill);
  }
}

/** Beyond `memoryLimit` bytes DuckDB spills to a folder that it makes when it needs it. */
export async function connectNative(
  memoryLimit: number,
  threads: number,
  readable: readonly string[],
): Promise<Connection> {
  const spill = join(tmpdir(), `cytolens-spill-${randomUUID()}`);
  const instance = await api.DuckDBInstance.create(":memory:", {
    temp_directory: spill,
    memory_limit: `${Math.floor(memoryLimit)}B`,
    threads: String(threads),
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    // It would fill all memory with what the system caches anyway, and keep the holes of a local copy.
    enable_external_file_cache: "false",
  });
  spillFolders.add(spill);
  const connection = new NativeConnection(instance, await instance.connect(), spill);
  if (readable.length > 0) await connection.run(sql`SET allowed_paths = ${readable}`);
  for (const setting of LOCK_DOWN) await connection.run(setting);
  return connection;
}
