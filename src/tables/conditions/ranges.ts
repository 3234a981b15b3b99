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

const ROWS_AT_ONCE = 2 ** 15;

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

/** Marks the rows from `start` on with 1 or 0, in an array that it uses again. */
type Marker = (start: number, count: number) => Uint8Array;

function markRange(values: Float64Array, least: number, most: number, marks: Uint8Array): void {
  for (let row = 0; row < values.length; row++)
    marks[row] = +((values[row] as number) >= least) & +((values[row] as number) <= most);
}

/** Four marks at a time. */
function combine(marks: Int32Array, others: Int32Array, all: boolean): void {
  if (all) for (let at = 0; at < marks.length; at++) (marks[at] as number) &= others[at] as number;
  else for (let at = 0; at < marks.length; at++) (marks[at] as number) |= others[at] as number;
}

async function markerOf(ranges: Ranges, column: (name: string) => Promise<Data>): Promise<Marker> {
  if ("column" in ranges) {
    const values = numbersOf<Float64Array | BigInt64Array>(await column(ranges.column));
    const marks = new Uint8Array(ROWS_AT_ONCE);
    return (start, count) => {
      const part = values.subarray(start, start + count);
      markRange(part instanceof Float64Array ? part : widened(part), ranges.least, ranges.most, marks);
      return marks;
    };
  }
  if ("not" in ranges) {
    const inner = await markerOf(ranges.not, column);
    return (start, count) => {
      const marks = inner(start, count);
      for (let row = 0; row < count; row++) (marks[row] as number) ^= 1;
      return marks;
    };
  }
  const [first, ...others] = await Promise.all(ranges.of.map((part) => markerOf(part, column)));
  return (start, count) => {
    const marks = (first as Marker)(start, count);
    for (const other of others)
      combine(new Int32Array(marks.buffer), new Int32Array(other(start, count).buffer), ranges.all);
    return marks;
  };
}

/** Writes every row and keeps the marked ones, since a branch on marks is as good as random. */
function listMarked(
  marks: Uint8Array,
  start: number,
  count: number,
  rows: Uint32Array,
  listed: number,
): number {
  let next = listed;
  for (let row = 0; row < count; row++) {
    rows[next] = start + row;
    next += marks[row] as number;
  }
  return next;
}

/** The rows that satisfy the ranges, ascending. */
export async function rowsInRanges(
  ranges: Ranges,
  rowCount: number,
  column: (name: string) => Promise<Data>,
  signal?: AbortSignal,
): Promise<Uint32Array> {
  const mark = await markerOf(ranges, column);
  const rows = new Uint32Array(rowCount + 1);
  let listed = 0;
  for (let start = 0; start < rowCount; start += ROWS_AT_ONCE) {
    const count = Math.min(ROWS_AT_ONCE, rowCount - start);
    listed = listMarked(mark(start, count), start, count, rows, listed);
    await breathe(signal);
  }
  return rows.slice(0, listed);
}
