import pMap from "p-map";
import { detached } from "./task.js";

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

/** Enough to hide the latency of a disk or a server, few enough to bound memory and open files. */
const AT_ONCE = 8;

export function mapFew<T, R>(items: readonly T[], work: (item: T) => Promise<R>, concurrency = AT_ONCE) {
  return pMap(items, (item) => work(item), { concurrency });
}
