import { Session } from "node:inspector";
import { INTERRUPT, PROBE, TERMINATION_POSTED } from "./messages.js";

const PROBE_EVERY_MS = 500;

/** The socket thread's half of an interrupt. `interrupts.ts` has the other half, and describes the whole. */
export class Interrupter {
  #count = 0;
  #timer: NodeJS.Timeout | undefined;
  #session: Session | undefined;
  #unanswered = 0;

  constructor(private readonly shared: Int32Array) {}

  raise(): void {
    Atomics.store(this.shared, INTERRUPT, ++this.#count);
    this.#timer ??= setInterval(() => this.#probe(), PROBE_EVERY_MS);
  }

  /** The main thread is waiting inside a probe, so it takes this up before it runs any other code. */
  terminate(): void {
    this.#post("Runtime.terminateExecution");
    Atomics.store(this.shared, TERMINATION_POSTED, 1);
    Atomics.notify(this.shared, TERMINATION_POSTED);
  }

  /** An open session would make Node wait for "the debugger" on exit. */
  stop(): void {
    clearInterval(this.#timer);
    this.#session?.disconnect();
    this.#timer = this.#session = undefined;
  }

  #probe(): void {
    if (this.#unanswered > 0) return;
    if (Atomics.load(this.shared, INTERRUPT) === 0) this.stop();
    else this.#post("Runtime.evaluate", { expression: `this[Symbol.for("${PROBE}")]()` });
  }

  #post(method: string, parameters = {}): void {
    if (!this.#session) {
      this.#session = new Session();
      this.#session.connectToMainThread();
    }
    this.#unanswered++;
    this.#session.post(method, parameters, () => this.#unanswered--);
  }
}
