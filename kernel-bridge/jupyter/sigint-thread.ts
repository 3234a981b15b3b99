// Node gives signals only to the main thread's event loop, which a busy cell never reaches. But
// `breakOnSigint` works on any thread, so this one sleeps inside it and reports each time it is woken.
import { runInThisContext } from "node:vm";
import { parentPort } from "node:worker_threads";

function onEverySigint(work: () => void): never {
  for (;;) {
    try {
      Object.assign(globalThis, { work });
      runInThisContext("work()", { breakOnSigint: true });
    } catch {
      parentPort?.postMessage("interrupt");
    }
  }
}

// Outside `breakOnSigint` the signal is fatal. The outer level covers the moment between two sleeps.
onEverySigint(() => {
  parentPort?.postMessage("ready");
  onEverySigint(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));
});
