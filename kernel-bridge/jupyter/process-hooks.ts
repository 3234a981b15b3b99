import { StringDecoder } from "node:string_decoder";
import { setHost } from "../../src/common/task.js";
import { currentContext, within } from "./context.js";
import { Interrupted, type Interrupts } from "./interrupts.js";
import type { StreamName } from "./messages.js";

/** `console` writes through these streams, and so do worker threads. */
function capture(name: StreamName): void {
  const stream = process[name];
  const original = stream.write.bind(stream);
  const decoder = new StringDecoder();
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]) => {
    const text = typeof chunk === "string" ? chunk : decoder.write(chunk);
    const { output } = currentContext();
    if (output) output.write(name, text);
    else original(text);
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
  // Output must not depend on whether Jupyter was started from a terminal.
  stream.isTTY = false;
}

function reportUncaught(error: unknown): void {
  if (error instanceof Interrupted) return;
  const { output } = currentContext();
  if (output) output.report(error);
  else console.error(error);
}

/** Sends all that the process prints, throws or reports to the cell that caused it. */
export function hookProcess(interrupts: Interrupts): void {
  capture("stdout");
  capture("stderr");
  process.on("uncaughtException", reportUncaught);
  process.on("unhandledRejection", reportUncaught);
  process.setSourceMapsEnabled(true);
  // The cell's own frame is the last one, under all of the library's.
  Error.stackTraceLimit = 100;

  setHost({
    signal() {
      // Library code that never lets the event loop turn learns of an interrupt here.
      interrupts.heed();
      return currentContext().signal;
    },
    progress(label) {
      const { output, origin } = currentContext();
      // What a widget asks for is not the cell's work, even while that cell is running.
      return output && output.origin === origin ? output.bars.start(label) : { update() {}, close() {} };
    },
    warn: (message) => process.stderr.write(`Warning: ${message}\n`),
    atomically: (work) => interrupts.atomically(work),
    detached: (work, signal) => within({ ...currentContext(), signal, detached: true }, work),
  });
}
