/** Deeper than any real metadata, and shallow enough for the stack. */
const MAX_DEPTH = 32;

function* pairsOf(value: unknown, key: string, depth: number): Iterable<[string, string]> {
  if (value === undefined || depth > MAX_DEPTH) return;
  if (typeof value !== "object" || value === null) yield [key, String(value)];
  else if (Array.isArray(value) && value.every((item) => typeof item !== "object"))
    yield [key, value.join(", ")];
  else
    for (const [name, item] of Object.entries(value))
      yield* pairsOf(item, key && name ? `${key}.${name}` : key + name, depth + 1);
}

/** Nested metadata as pairs such as `omero.channels.0.label`. */
export function keyValues(value: unknown): Record<string, string> {
  return Object.fromEntries(pairsOf(value, "", 0));
}
