// For the programs in bench/jobs. It imports nothing, since their start-up is measured too.

export const args = process.argv.slice(2) as [string, string, string];

export async function timed<T>(work: () => Promise<T> | T): Promise<[ms: number, result: T]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

export function total(values: Iterable<unknown>): number {
  let sum = 0;
  for (const value of values) sum += Number(value);
  return sum;
}

/** Hands a sample to `sampleOf`, and waits until that has read this process's memory. */
export async function finish(figures: Record<string, number>, answer?: number[]): Promise<void> {
  console.log(JSON.stringify({ pid: process.pid, figures, answer }));
  await process.stdin.toArray();
}
