// An interrupt takes effect in the gentlest way that works:
// 1. The cell's signal fires, which ends library calls, and cell code as it comes back from an `await`.
// 2. Loops in cells poll a flag that the socket thread sets, and throw. `finally` blocks still run.
// 3. If the event loop has still not turned after a second, as in a runaway regular expression or a loop in
//    a package, V8 is told to terminate what is running.
import type { Channels } from "./channels.js";
import { currentContext } from "./context.js";
import { INTERRUPT, PROBE, TERMINATION_POSTED } from "./messages.js";
import { CELL_FRAME } from "./traceback.js";

/** How long a loop that is no part of the running cell, say in a timer, may hold up an interrupt. */
const BYSTANDER_GRACE_MS = 200;
const HANDSHAKE_TIMEOUT_MS = 5000;

export class Interrupted extends Error {
  override name = "Interrupted";

  constructor() {
    super("The cell was interrupted. Variables are kept.");
  }
}

export class Interrupts {
  /** The controller of the running cell. */
  running: AbortController | undefined;
  /** Stands in for the signal of a cell that was interrupted earlier, for callbacks that it left behind. */
  #leftBehind = new AbortController();
  #heeded = 0;
  #heededAt = 0;
  #probed = 0;
  #atomicDepth = 0;

  constructor(private readonly channels: Channels) {
    Object.defineProperty(globalThis, Symbol.for(PROBE), { value: () => this.#probe() });
  }

  atomically<T>(work: () => T): T {
    this.#atomicDepth++;
    try {
      return work();
    } finally {
      this.#atomicDepth--;
    }
  }

  /** Fires the signals, once for each interrupt. The flag stays up until the event loop turns. */
  heed(): void {
    const { shared } = this.channels;
    const number = Atomics.load(shared, INTERRUPT);
    if (number === 0 || number === this.#heeded || this.#atomicDepth > 0) return;
    this.atomically(() => {
      this.#heeded = number;
      this.#heededAt = performance.now();
      setTimeout(() => Atomics.compareExchange(shared, INTERRUPT, number, 0));
      this.running?.abort(new Interrupted());
      this.#leftBehind.abort(new Interrupted());
      this.#leftBehind = new AbortController();
    });
  }

  /** Compiled into the start of async functions: the signal that ends this one call. */
  enter(): AbortSignal | undefined {
    const { signal } = currentContext();
    return signal?.aborted ? this.#leftBehind.signal : signal;
  }

  /** Compiled into loops, which call it while the flag is up. */
  poll(): void {
    if (this.#atomicDepth > 0) return;
    this.heed();
    const { signal } = currentContext();
    const isTarget = signal?.aborted && signal === this.running?.signal;
    if (isTarget || performance.now() - this.#heededAt > BYSTANDER_GRACE_MS) throw new Interrupted();
  }

  /** Compiled around each `await`, and into loops that await. */
  resume<T>(signal: AbortSignal | undefined, value?: T): T | undefined {
    if (this.channels.shared[INTERRUPT] !== 0) this.poll();
    if (signal?.aborted && this.#atomicDepth === 0) throw new Interrupted();
    return value;
  }

  /** The inspector runs this on top of whatever keeps the main thread busy, so what it sees cannot change. */
  #probe(): void {
    const { shared } = this.channels;
    const number = Atomics.load(shared, INTERRUPT);
    // One sighting proves nothing: the thread may just have come back from a blocking system call.
    const seenBefore = number === this.#probed;
    this.#probed = number;
    if (number === 0 || !seenBefore || this.#atomicDepth > 0) return;
    if (currentContext().detached && !CELL_FRAME.test(new Error().stack ?? "")) return;

    // Termination skips the code that pops async_hooks' stack, and Node aborts when it finds that stack uneven.
    // Its handler for uncaught exceptions is the one way to empty it.
    (process as unknown as { _fatalException(error: Error): void })._fatalException(new Interrupted());
    Atomics.store(shared, TERMINATION_POSTED, 0);
    this.channels.post({ kind: "stuck" });
    Atomics.wait(shared, TERMINATION_POSTED, 0, HANDSHAKE_TIMEOUT_MS);
  }
}
