// Most filters only hold columns of numbers against limits, as a brush does. Like a brush they are evaluated on the
// Arrow columns, which is quicker than the engine, and needs neither its start nor a copy of the columns in it.
import type { Data } from "apache-arrow";
import { breathe } from "../../common/task.js";
import { numbersOf, widened } from "../data/build.js";
import type { Compiler } from "./compile.js";
import { equalsOf, MIRRORED } from "./limits.js";
import type { Comparison, Node } from "./nodes.js";
import type { Value } from "./value.js";

/** Both ends of a range are in it. NaN is in none. */
export type Ranges =
  { column: string; least: number; most: number } | { not: Ranges } | { all: boolean; of: Ranges[] };

const ROWS_AT_ONCE = 2 ** 14;

/** The next double. There is none after infinity. */
function after(value: number): number {
  if (value === 0 || value === Infinity) return value === 0 ? Number.MIN_VALUE : NaN;
  const bits = new BigInt64Array(Float64Array.of(value).buffer);
  (bits[0] as bigint) += value > 0 ? 1n : -1n;
  return new Float64Array(bits.buffer)[0] as number;
}

function rangeOf(operator: Comparison, subject: Value, limit: Value): Ranges | undefined {
  const { column, type } = subject;
  const equals = equalsOf(subject, limit);
  if (column === undefined || !equals || (type !== "double" && type !== "long")) return undefined;
  const [low, high] = equals;
  // Integers are compared exactly. A long that a double rounds is then still on the right side of the limit.
  if (type === "long" && limit.type === "long" && !Number.isSafeInteger(low)) return undefined;
  const [least, most] = {
    "<": [-Infinity, -after(-low)],
    "<=": [-Infinity, high],
    "==": equals,
    "!=": equals,
    ">=": [low, Infinity],
    ">": [after(high), Infinity],
  }[operator] as [number, number];
  return operator === "!=" ? { not: { column, least, most } } : { column, least, most };
}

function joinedRanges(all: boolean, parts: (Ranges | undefined)[]): Ranges | undefined {
  return parts.every((part) => part !== undefined) ? { all, of: parts } : undefined;
}

/** A condition that `compiler` has accepted, if it is made of ranges alone. */
export function rangesOf(compiler: Compiler, node: Node): Ranges | undefined {
  if (node.kind === "unary" && node.operator !== "-" && node.operator !== "+") {
    const not = rangesOf(compiler, node.operand);
    return not && { not };
  }
  if (node.kind === "logic" && node.operator !== "^") {
    const parts = node.operands.map((operand) => rangesOf(compiler, operand));
    return joinedRanges(node.operator === "&" || node.operator === "and", parts);
  }
  const sides = compiler.sides.get(node);
  if (node.kind !== "compare" || sides?.length !== node.operands.length) return undefined;
  const link = ({ operator }: { operator: Comparison }, at: number): Ranges | undefined => {
    const [left, right] = sides.slice(at) as [Value, Value];
    if (node.operands[at]?.kind === "name" && right.constant !== undefined)
      return rangeOf(operator, left, right);
    return node.operands[at + 1]?.kind === "name" ? rangeOf(MIRRORED[operator], right, left) : undefined;
  };
  return joinedRanges(true, node.operators.map(link));
}

/** Those of `rows`, which count from `start`, that pass. The array that it gives is used again. */
type Filter = (start: number, rows: Int32Array) => Int32Array;

const EVERY_ROW = Int32Array.from({ length: ROWS_AT_ONCE }, (_, row) => row);

/** An integer that never falls as a double rises, from the double's high word. NaNs lie at or past the infinities. */
const rankOf = (high: number): number => (high ^ ((high >> 31) & 0x7fffffff)) >> 1;
const wordsOf = ({ buffer, byteOffset, length }: Float64Array) =>
  new Int32Array(buffer, byteOffset, 2 * length);

/**
 * Writes every row and counts those in range, since a branch on values is as good as random. Ranks decide by
 * arithmetic alone. Only a value with the rank of a limit is compared with it.
 */
function inRange(
  values: Float64Array,
  least: number,
  most: number,
  rows: Int32Array,
  kept: Int32Array,
): number {
  if (!(least <= most)) return 0;
  // Zero is equal to two doubles.
  const limits = wordsOf(Float64Array.of(least === 0 ? -0 : least, most === 0 ? 0 : most));
  const low = rankOf(limits[1] as number);
  const high = rankOf(limits[3] as number);
  const words = wordsOf(values);
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    const rank = rankOf(words[2 * row + 1] as number);
    kept[count] = row;
    if (rank !== low && rank !== high) count += ((low - rank) & (rank - high)) >>> 31;
    else if ((values[row] as number) >= least && (values[row] as number) <= most) count++;
  }
  return count;
}

/** `dropped` is a part of `rows`, and both ascend. */
function without(rows: Int32Array, dropped: Int32Array, kept: Int32Array): number {
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    kept[count] = rows[at] as number;
    if (at - count >= dropped.length || dropped[at - count] !== rows[at]) count++;
  }
  return count;
}

async function filterOf(ranges: Ranges, column: (name: string) => Promise<Data>): Promise<Filter> {
  if ("of" in ranges) {
    if (!ranges.all) return filterOf({ not: { all: true, of: ranges.of.map((not) => ({ not })) } }, column);
    const parts = await Promise.all(ranges.of.map((part) => filterOf(part, column)));
    return (start, rows) => parts.reduce((left, part) => part(start, left), rows);
  }
  const kept = new Int32Array(ROWS_AT_ONCE);
  if ("not" in ranges) {
    const inner = await filterOf(ranges.not, column);
    return (start, rows) => kept.subarray(0, without(rows, inner(start, rows), kept));
  }
  const values = numbersOf<Float64Array | BigInt64Array>(await column(ranges.column));
  const { least, most } = ranges;
  return (start, rows) => {
    const part = values.subarray(start, start + ROWS_AT_ONCE);
    return kept.subarray(
      0,
      inRange(part instanceof Float64Array ? part : widened(part), least, most, rows, kept),
    );
  };
}

function append(rows: Uint32Array, listed: number, start: number, kept: Int32Array): number {
  for (let at = 0; at < kept.length; at++) rows[listed + at] = start + (kept[at] as number);
  return listed + kept.length;
}

/** The rows that satisfy the ranges, ascending. */
export async function rowsInRanges(
  ranges: Ranges,
  rowCount: number,
  column: (name: string) => Promise<Data>,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const filter = await filterOf(ranges, column);
  const rows = new Uint32Array(rowCount);
  let listed = 0;
  for (let start = 0; start < rowCount; start += ROWS_AT_ONCE) {
    listed = append(rows, listed, start, filter(start, EVERY_ROW.subarray(0, rowCount - start)));
    await breathe(signal);
  }
  return rows.slice(0, listed);
}
