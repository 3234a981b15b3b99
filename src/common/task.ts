/**
 * What the library asks of whoever runs it: the kernel, the command or a plain script.
 * Public calls take no signal or progress callback. They find both here, so that any call made
 * from a cell can be interrupted and shows a progress bar without the user passing anything.
 */
export interface Host {
  /** Fires when the work that led to the current call is interrupted. */
  signal(): AbortSignal | undefined;
  /** The host decides whether work lasts long enough to deserve a bar. */
  progress(label: string): Progress;
  warn(message: string): void;
  /** Runs synchronous code that an interrupt must not cut in two. */
  atomically<T>(work: () => T): T;
  /** Runs work, and all that it starts, under `signal` alone: apart from the current cell. */
  detached<T>(work: () => T, signal?: AbortSignal): T;
}

export interface Progress {
  /** `total` is left out while it is unknown. Cheap enough to call often. */
  update(done: number, total?: number): void;
  close(): void;
}

const plainHost: Host = {
  signal: () => undefined,
  progress: () => ({ update() {}, close() {} }),
  warn: (message) => console.warn(`Warning: ${message}`),
  atomically: (work) => work(),
  detached: (work) => work(),
};

let host = plainHost;

export function setHost(overrides: Partial<Host>): void {
  host = { ...plainHost, ...overrides };
}

export function currentSignal(): AbortSignal | undefined {
  return host.signal();
}

export function warn(message: string): void {
  host.warn(message);
}

export function atomically<T>(work: () => T): T {
  return host.atomically(work);
}

/** For work that is shared between callers, or outlives its caller: one interrupt must not spoil it for all. */
export function detached<T>(work: () => T, signal?: AbortSignal): T {
  return host.detached(work, signal);
}

export async function withProgress<T>(label: string, work: (progress: Progress) => Promise<T>): Promise<T> {
  const progress = host.progress(label);
  try {
    return await work(progress);
  } finally {
    progress.close();
  }
}

const waiting = new WeakMap<AbortSignal, Set<() => void>>();

function tellWaiters(this: AbortSignal): void {
  for (const abort of waiting.get(this) ?? []) abort();
}

/**
 * One listener serves all who wait on a signal, since Node warns of a leak at the eleventh. It goes with the last of
 * them, since Node never frees a signal from `AbortSignal.any` that has one. Gives the function that ends the wait.
 */
function waitOn(signal: AbortSignal, abort: () => void): () => void {
  const waiters = waiting.get(signal) ?? new Set();
  waiting.set(signal, waiters.add(abort));
  if (waiters.size === 1) signal.addEventListener("abort", tellWaiters);
  return () => {
    if (waiters.delete(abort) && waiters.size === 0) signal.removeEventListener("abort", tellWaiters);
  };
}

/** Stops waiting for `promise` when `signal` fires. The work behind it goes on. */
export function abortable<T>(promise: Promise<T>, signal = currentSignal()): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(waitOn(signal, abort));
  });
}

const BREATH_EVERY_MS = 25;
let lastBreath = 0;

/** Long loops call this often: now and then it lets tiles and interrupts through, and it throws once interrupted. */
export async function breathe(signal = currentSignal()): Promise<void> {
  if (performance.now() - lastBreath > BREATH_EVERY_MS) {
    await new Promise((resolve) => setTimeout(resolve));
    lastBreath = performance.now();
  }
  signal?.throwIfAborted();
}
