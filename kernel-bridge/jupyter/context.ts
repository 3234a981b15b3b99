import { AsyncLocalStorage } from "node:async_hooks";
import type { CellOutput } from "./cell-output.js";
import type { Origin } from "./messages.js";

/** On whose behalf code is running. It follows promises, timers and callbacks. */
interface Context {
  /** The request that led here: a cell, or a message from a widget. */
  origin?: Origin;
  /** Where printed text, displays and errors go. */
  output?: CellOutput;
  signal?: AbortSignal;
  /** The cell is run by a program such as nbconvert, where nobody can answer a prompt. */
  unattended?: boolean;
  /** Work that others may depend on, which interrupting a cell must leave alone. */
  detached?: boolean;
}

const storage = new AsyncLocalStorage<Context>();
let latest: CellOutput | undefined;

/** Events that belong to no cell print in the latest one. */
export function currentContext(): Context {
  return storage.getStore() ?? { output: latest };
}

export function setLatestOutput(output: CellOutput): void {
  latest = output;
}

export function within<T>(context: Context, work: () => T): T {
  return storage.run(context, work);
}
