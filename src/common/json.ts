export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** These read metadata of any shape without throwing: what has the wrong type counts as absent. */
export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|-?\d[\d.eE+-]*/g;

/**
 * Parses JSON as Python writes it. Its bare `NaN` and `Infinity` become text, and so do integers that a number
 * cannot hold, such as 64-bit object ids.
 */
export function parseJson(text: string): unknown {
  if (!/NaN|Infinity|[^\d.]\d{16}/.test(text)) return JSON.parse(text);
  const needsQuotes = (token: string): boolean =>
    /^(NaN|-?Infinity)$/.test(token) || (/^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)));
  return JSON.parse(text.replace(TOKEN, (token) => (needsQuotes(token) ? `"${token}"` : token)));
}
