import { LRUCache } from "lru-cache";
import { cacheSize } from "./cache-size.js";
import { abortable, detached } from "./task.js";

interface Job<T> {
  result: Promise<T>;
  control: AbortController;
  waiting: number;
}

/** Stands for a key and its bookkeeping, so that a great many tiny entries are bounded too. */
const ENTRY_BYTES = 512;

/** A bounded cache whose callers share work in progress. That work stops only once all of them have given up. */
export class SharedCache<T extends { data: { byteLength: number } }> {
  #values: LRUCache<string, T> | undefined;
  readonly #jobs = new Map<string, Job<T>>();
  /** The last value that was too large for the cache. Without it, each tile of such a value would make it anew. */
  #oversize: { key: string; value: T } | undefined;

  constructor(private readonly maxBytes: number) {}

  get #kept(): LRUCache<string, T> {
    this.#values ??= new LRUCache({
      maxSize: cacheSize(this.maxBytes),
      sizeCalculation: ({ data }) => data.byteLength + ENTRY_BYTES,
    });
    return this.#values;
  }

  async get(
    key: string,
    make: (signal: AbortSignal) => Promise<T>,
    signal?: AbortSignal,
    keep = true,
  ): Promise<T> {
    signal?.throwIfAborted();
    const kept = this.#oversize?.key === key ? this.#oversize.value : this.#kept.get(key);
    if (kept) return kept;
    const job = this.#jobs.get(key) ?? this.#start(key, make);
    job.waiting++;
    try {
      const value = await abortable(job.result, signal);
      if (keep) this.keep(key, value);
      return value;
    } finally {
      if (--job.waiting === 0) {
        this.#jobs.delete(key);
        if (signal?.aborted) job.control.abort(signal.reason);
      }
    }
  }

  #start(key: string, make: (signal: AbortSignal) => Promise<T>): Job<T> {
    const control = new AbortController();
    const job = { result: detached(() => make(control.signal), control.signal), control, waiting: 0 };
    this.#jobs.set(key, job);
    return job;
  }

  keep(key: string, value: T): void {
    if (value.data.byteLength + ENTRY_BYTES > this.#kept.maxSize) this.#oversize = { key, value };
    else this.#kept.set(key, value);
  }
}
