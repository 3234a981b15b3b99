import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { SpawnWorker } from "./wasm-protocol.js";

/** Starting a worker takes over a second, so a script that opens one workspace after another gets the same one. */
const SPARE_MS = 10_000;

let spare: { worker: Worker; timer: NodeJS.Timeout } | undefined;

function takeSpare(): Worker | undefined {
  const taken = spare;
  spare = undefined;
  clearTimeout(taken?.timer);
  return taken?.worker;
}

function newWorker(): Worker {
  const script = createRequire(import.meta.url).resolve("#dist/src/tables/engine/wasm-worker.node.js");
  // The process's own flags, such as --input-type, may not suit a worker. Deep SQL needs a deep stack.
  return new Worker(script, { execArgv: [], resourceLimits: { stackSizeMb: 16 } });
}

export const spawnWorker: SpawnWorker = (onReply, onExit) => {
  const worker = takeSpare() ?? newWorker();
  const ended = (code: number): void => onExit(new Error(`its worker ended with code ${code}.`));
  worker.on("message", onReply).on("error", onExit).on("exit", ended);
  return {
    post: (request, transfer) => worker.postMessage(request, transfer),
    hold: (busy) => (busy ? worker.ref() : worker.unref()),
    terminate: () => worker.terminate(),
    release() {
      worker.off("message", onReply).off("error", onExit).off("exit", ended).unref();
      takeSpare()?.terminate();
      spare = { worker, timer: setTimeout(() => takeSpare()?.terminate(), SPARE_MS).unref() };
    },
  };
};
