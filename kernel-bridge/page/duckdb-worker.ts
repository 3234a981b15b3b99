// DuckDB's worker in an exported page. Its first message is the WebAssembly module; the others are requests.
import { createDuckDB, DEFAULT_RUNTIME, VoidLogger } from "@duckdb/duckdb-wasm/blocking";
import { serveWasm } from "../../src/tables/engine/wasm-server.js";
import { startWithoutExtensions } from "../../src/tables/engine/wasm-start.js";

async function start(module: ArrayBuffer) {
  const bundle = {
    mainModule: URL.createObjectURL(new Blob([module], { type: "application/wasm" })),
    mainWorker: "",
  };
  return startWithoutExtensions(
    await createDuckDB({ mvp: bundle, eh: bundle }, new VoidLogger(), DEFAULT_RUNTIME),
  );
}

self.onmessage = ({ data: module }: MessageEvent<ArrayBuffer>) => {
  const handle = serveWasm(
    start(module),
    (message, transfer) => self.postMessage(message, { transfer }),
    () => new Promise((resume) => setTimeout(resume)),
  );
  self.onmessage = ({ data }) => handle(data);
};
