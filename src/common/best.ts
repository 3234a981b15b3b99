/** All the items that have the highest score. */
export function best<T>(items: readonly T[], score: (item: T) => number): T[] {
  if (items.length < 2) return [...items];
  const scores = items.map(score);
  const top = scores.reduce((a, b) => Math.max(a, b));
  return items.filter((_, at) => scores[at] === top);
}
