import { AsyncLocalStorage } from "node:async_hooks";
import { progressText, ThrottledProgress, type Work } from "./progress.js";
import type { Host } from "./task.js";

const ERASE_LINE = "\r\x1b[K";
/** A log file cannot be redrawn, so it gets a line only this often. */
const LOG_EVERY_MS = 5000;

class TerminalProgress extends ThrottledProgress {
  #loggedAt = -Infinity;

  protected draw(works: Work[]): void {
    const { stderr } = process;
    const line = works.map(progressText).join("; ");
    if (stderr.isTTY) stderr.write(ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1));
    else if (line && performance.now() - this.#loggedAt > LOG_EVERY_MS) {
      this.#loggedAt = performance.now();
      stderr.write(`${line}\n`);
    }
  }
}

/** The host of a command: progress and warnings go to stderr, and `signal` stops the work. */
export function terminalHost(signal: AbortSignal): Partial<Host> {
  const apart = new AsyncLocalStorage<{ signal: AbortSignal | undefined }>();
  const progress = new TerminalProgress();
  signal.addEventListener("abort", () => progress.finish());
  return {
    signal: () => (apart.getStore() ?? { signal }).signal,
    detached: (work, own) => apart.run({ signal: own }, work),
    progress: (label) => progress.start(label),
    warn: (message) => process.stderr.write(`${process.stderr.isTTY ? ERASE_LINE : ""}Warning: ${message}\n`),
  };
}
