import type { LRUCache } from "lru-cache";
import pMap from "p-map";
import { abortable, detached } from "./task.js";

/** Runs `work` on first use, apart from the caller's interrupt. A failure is not remembered. */
export function lazy<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => {
    result ??= detached(work).catch((error) => {
      result = undefined;
      throw error;
    });
    return result;
  };
}

/** Shares work between callers. It goes on when one of them is interrupted, and a failure is not kept. */
export function shared<T>(
  cache: LRUCache<string, Promise<T>>,
  key: string,
  work: () => Promise<T>,
): Promise<T> {
  const known = cache.get(key) ?? detached(work);
  cache.set(key, known);
  known.catch(() => cache.peek(key) === known && cache.delete(key));
  return abortable(known);
}

/** Enough to hide the latency of a disk or a server, few enough to bound memory and open files. */
const AT_ONCE = 8;

export function mapFew<T, R>(items: readonly T[], work: (item: T) => Promise<R>, concurrency = AT_ONCE) {
  return pMap(items, (item) => work(item), { concurrency });
}
