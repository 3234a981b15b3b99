// DuckDB compares integers about three times as fast as doubles, where it looks for NaN row by row. So a column of
// doubles that is compared with a constant is given to it as ordinals: 64-bit integers in the order of the doubles.
// Every double has its own, and those of NaN lie beyond both infinities.

import { type Sql, sql } from "../sql.js";
import { equalsOf, MIRRORED } from "./limits.js";
import type { Comparison } from "./parse.js";
import type { Value } from "./value.js";

/** May share its memory with `values`: a double without a sign is its own ordinal, bit for bit. */
export function ordinalsOf(values: Float64Array): BigInt64Array {
  const given = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let halves = given;
  for (let high = 1; high < given.length; high += 2) {
    if ((given[high] as number) >= 0) continue;
    if (halves === given) halves = given.slice();
    (halves[high] as number) ^= 0x7fffffff;
    (halves[high - 1] as number) ^= -1;
  }
  return new BigInt64Array(halves.buffer, halves.byteOffset, values.length);
}

const ordinal = (value: number): bigint => ordinalsOf(Float64Array.of(value))[0] as bigint;

function between(operator: Comparison, [low, high]: [number, number]): [least: bigint, most: bigint] {
  // Zero is equal to two doubles.
  const [least, most] = [ordinal(low === 0 ? -0 : low), ordinal(high === 0 ? 0 : high)];
  switch (operator) {
    case "<":
      return [ordinal(-Infinity), least - 1n];
    case "<=":
      return [ordinal(-Infinity), most];
    case ">=":
      return [least, ordinal(Infinity)];
    case ">":
      return [most + 1n, ordinal(Infinity)];
    default:
      return [least, most];
  }
}

/** Gives nothing unless one side is a column that has ordinals, and the other a number. */
export function compareOrdinals(operator: Comparison, left: Value, right: Value): (() => Sql) | undefined {
  if (right.ordinals && !left.ordinals) return compareOrdinals(MIRRORED[operator], right, left);
  const { ordinals } = left;
  const equals = equalsOf(left, right);
  if (!ordinals || !equals) return undefined;
  const [least, most] = between(operator, equals);
  return () => {
    const within = sql`(${ordinals()} BETWEEN ${least} AND ${most})`;
    return operator === "!=" ? sql`(NOT ${within})` : within;
  };
}
