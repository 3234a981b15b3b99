import { detached } from "../common/task.js";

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

/** Maps in order, a few items at a time. Nothing more is started after a failure. */
export async function mapFew<T, R>(items: readonly T[], work: (item: T) => Promise<R>, atOnce = AT_ONCE) {
  const results: R[] = [];
  let next = 0;
  async function run(): Promise<void> {
    try {
      while (next < items.length) {
        const index = next++;
        results[index] = await work(items[index] as T);
      }
    } finally {
      next = items.length;
    }
  }
  await Promise.all(Array.from({ length: Math.min(atOnce, items.length) }, run));
  return results;
}
