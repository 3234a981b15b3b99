import { InputError } from "../common/errors.js";
import { counted } from "../common/words.js";
import { isList } from "./data/values.js";

/** Row or column numbers, from 0. */
export type Indices = ArrayLike<number | bigint>;

/** A `start`, `stop` or `step`. Python's `None` arrives as null. */
export function checkBound(name: string, value: unknown): number | undefined {
  if (value === undefined || value === null) return undefined;
  const bound = typeof value === "bigint" ? Number(value) : value;
  if (typeof bound === "number" && Number.isInteger(bound) && bound >= 0) return bound;
  throw new InputError(`${name} must be a whole number, 0 or more, not ${String(value)}.`);
}

/** Checks numbers against a table's `count` rows or columns. Negative ones count from the end. */
export function checkIndices(what: "row" | "column", indices: unknown, count: number): number[] {
  if (!isList(indices)) throw new InputError(`Give ${what} numbers as an array, such as [0, 1].`);
  return Array.from(indices, (given) => {
    const index = typeof given === "bigint" ? Number(given) : given;
    if (typeof index !== "number" || !Number.isInteger(index)) {
      throw new InputError(`"${String(given)}" is not a ${what} number. They are whole numbers, from 0.`);
    }
    if (index >= count || index < -count) {
      throw new InputError(
        `There is no ${what} ${index}: the table has ${counted(count, what)}, numbered from 0.`,
      );
    }
    return index < 0 ? index + count : index;
  });
}

export function checkSomeIndices(what: "row" | "column", indices: unknown, count: number): number[] {
  const checked = checkIndices(what, indices, count);
  if (checked.length === 0) throw new InputError(`Give at least one ${what} number.`);
  return checked;
}

/** Several times quicker than `Array.from`. */
export function plainNumbers(rows: ArrayLike<number>): number[] {
  const numbers = new Array<number>(rows.length);
  for (let at = 0; at < rows.length; at++) numbers[at] = rows[at] as number;
  return numbers;
}
