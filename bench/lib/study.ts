// What both sides of the benchmark `study` are asked.

export const CONDITION = "(area > 120) & (CD8 > 33)";
export const QUERY =
  "SELECT slide, count(*) AS n, avg(CD8) AS CD8 FROM {table} WHERE area > 120 GROUP BY slide";
export const BINS = 128;

/** A sum that changes if a row is in another bin. */
export function weighted(counts: Iterable<readonly [bin: number, count: number]>): number {
  let sum = 0;
  for (const [bin, count] of counts) sum += (bin + 1) * count;
  return sum;
}
