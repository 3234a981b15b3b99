import { CytolensError, messageOf } from "../common/errors.js";
import { grantedCores, grantedMemory, needsSmallWasm, SMALL_WASM_FLAG } from "../common/resources.node.js";
import { checkChoice } from "../common/suggest.js";
import { ENGINE_NAMES, type Engine, type EngineName } from "./engine/engine.js";
import { wasmEngine } from "./engine/wasm.js";
import { spawnWorker } from "./engine/wasm-threads.node.js";

function defaultEngine(): Engine {
  const engine = wasmEngine(spawnWorker);
  return {
    ...engine,
    budget: Math.min(engine.budget, grantedMemory() / 4),
    connect: () =>
      engine.connect().catch((error) => {
        if (!needsSmallWasm()) throw error;
        const advice = `Under ulimit -v, start Node with ${SMALL_WASM_FLAG}, or use { engine: "native" }.`;
        throw new CytolensError(`${messageOf(error)} ${advice}`, { cause: error });
      }),
  };
}

function nativeEngine(): Engine {
  const memory = grantedMemory();
  return {
    name: "native",
    budget: memory / 4,
    localCopies: async () => (await import("./engine/local-copies.node.js")).localCopies,
    async connect(readable = []) {
      const { connectNative } = await import("./engine/native.node.js").catch((error) => {
        throw new CytolensError(
          `The native engine cannot be loaded (${messageOf(error)}). Run "npm install @duckdb/node-api", or use { engine: "wasm" }.`,
          { cause: error },
        );
      });
      return connectNative(memory / 2, grantedCores(), readable);
    },
  };
}

/** The `engine` argument of a `TableRegistry`. Nothing is loaded or started until its first query. */
export function engineNamed(name: EngineName): Engine {
  return checkChoice("The engine", name, ENGINE_NAMES) === "wasm" ? defaultEngine() : nativeEngine();
}
