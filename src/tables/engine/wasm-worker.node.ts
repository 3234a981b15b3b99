import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { parentPort } from "node:worker_threads";
import type * as Blocking from "@duckdb/duckdb-wasm/blocking";
import { serveWasm } from "./wasm-server.js";
import { startWithoutExtensions } from "./wasm-start.js";

const require = createRequire(import.meta.url);

async function start(): Promise<Blocking.DuckDBBindings> {
  const duckdb: typeof Blocking = require("@duckdb/duckdb-wasm/blocking");
  const bundle = (name: string): Blocking.DuckDBBundles["mvp"] => ({
    mainModule: require.resolve(`@duckdb/duckdb-wasm/dist/duckdb-${name}.wasm`),
    mainWorker: "",
  });
  // The default runtime has no file system at all, unlike the one for Node.
  const bundles = { mvp: bundle("mvp"), eh: bundle("eh") };
  const database = await duckdb.createDuckDB(bundles, new duckdb.VoidLogger(), duckdb.DEFAULT_RUNTIME);
  return startWithoutExtensions(database);
}

const handle = serveWasm(
  start(),
  (message, transfer) => parentPort?.postMessage(message, transfer),
  setImmediate,
);
parentPort?.on("message", handle);
