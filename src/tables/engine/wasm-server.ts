import type { DuckDBBindings } from "@duckdb/duckdb-wasm/blocking";
import { joinBytes } from "../../common/bytes.js";
import { messageOf } from "../../common/errors.js";
import type { WasmReply, WasmRequest } from "./wasm-protocol.js";

/** How long a query runs before the worker looks for a request to cancel it. */
const POLL_MS = 20;
const MOST_REUSED_BYTES = 128 * 2 ** 20;

function openEmpty(database: DuckDBBindings) {
  // Once `query` is given at all, longs are cast to doubles unless that is turned off.
  database.open({ query: { queryPollingInterval: POLL_MS, castBigIntToDouble: false } });
  return { database, connection: database.connect().useUnsafe((_, id) => id) };
}

/**
 * The worker's side of the WASM engine, for Node and pages alike. It gives the handler for requests.
 * `pause` must let waiting messages through.
 */
export function serveWasm(
  starting: Promise<DuckDBBindings>,
  reply: (message: WasmReply, transfer: ArrayBuffer[]) => void,
  pause: () => Promise<unknown>,
): (request: WasmRequest) => Promise<void> {
  let cancelled = false;
  let opening = starting.then(openEmpty);
  // A failure to start is reported to the first request.
  opening.catch(() => {});

  async function answer(request: Exclude<WasmRequest, { kind: "cancel" }>): Promise<Uint8Array[]> {
    const { database, connection } = await opening;
    if (request.kind === "reset") {
      const { HEAPU8: memory } = (database as unknown as { mod: { HEAPU8: Uint8Array } }).mod;
      if (memory.length > MOST_REUSED_BYTES) throw new Error("The worker is too large to keep.");
      database.disconnect(connection);
      opening = Promise.resolve(openEmpty(database));
      return [];
    }
    if (request.kind === "insert") {
      database.insertArrowFromIPCStream(connection, request.ipc, {
        name: request.table,
        create: request.create,
      });
      return [];
    }
    // Only a pending query, polled, can be cancelled.
    let schema = database.startPendingQuery(connection, request.sql, false);
    while (!schema) {
      await pause();
      if (cancelled) {
        database.cancelPendingQuery(connection);
        throw new Error("The query was cancelled.");
      }
      schema = database.pollPendingQuery(connection);
    }
    const ipc = [schema];
    for (;;) {
      const batch = database.fetchQueryResults(connection);
      if (batch?.length === 0) return ipc;
      if (batch) ipc.push(batch);
    }
  }

  return async (request) => {
    cancelled = request.kind === "cancel";
    if (request.kind === "cancel") return;
    try {
      const ipc = joinBytes(await answer(request));
      reply({ ipc }, [ipc.buffer]);
    } catch (error) {
      // DuckDB's own errors are plain ones. After a trap or a stack overflow its memory cannot be trusted.
      const fatal =
        (error as Error)?.constructor !== Error || /^(FATAL|INTERNAL) Error/.test(messageOf(error));
      reply({ error: messageOf(error), fatal }, []);
    }
  };
}
