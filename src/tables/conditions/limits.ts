import { asStored } from "../columns.js";
import type { Comparison } from "./nodes.js";
import type { Value } from "./value.js";

/** The comparison that holds with the two sides swapped. */
export const MIRRORED: Record<Comparison, Comparison> = {
  "<": ">",
  "<=": ">=",
  "==": "==",
  "!=": "!=",
  ">=": "<=",
  ">": "<",
};

/**
 * The least and the most of a column's values that count as equal to a constant. Nothing if that is no number.
 *
 * NumPy rounds the constant before it compares it with float32 values, so 0.3 equals their 0.30000001192. The
 * constant itself counts too, since a double may have been written into such a column later.
 */
export function equalsOf(
  column: Value,
  { type, constant }: Value,
): [least: number, most: number] | undefined {
  const limit = type === "string" ? NaN : Number(constant);
  if (Number.isNaN(limit)) return undefined;
  const rounded = asStored(limit, column);
  return [Math.min(limit, rounded), Math.max(limit, rounded)];
}
