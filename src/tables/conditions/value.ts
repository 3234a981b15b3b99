import { fitsLong, type Sql, sql, sqlDouble } from "../sql.js";
import { pair } from "./complex.js";
import { ZERO } from "./doubles.js";

const NUMERIC = ["bool", "long", "double", "complex"] as const;

export type NumericType = (typeof NUMERIC)[number];
export type Constant = boolean | bigint | number | string;

/** A compiled part of a condition. Its SQL is never NULL. */
export interface Value {
  type: NumericType | "string";
  sql: Sql;
  /** Set where the value is the same in every row, and known. */
  constant?: Constant;
  /** Set for a column: its name. */
  column?: string;
  /** Set for numbers that may stand for true and false: whether they are all 0, 1 or missing. */
  isFlag?(): boolean;
  /** Set for a column whose values came as float32. */
  float32?: boolean | undefined;
  /** Given its `sql`, and nothing made of that: a float32 column as a FLOAT, where the engine reads it so. */
  single?(own: Sql): Sql | undefined;
}

/** Throws an error that points at the operation. Each rewrite is a whole condition that may have been meant. */
export type Fail = (problem: string, ...rewrites: string[]) => never;

export const DESCRIBED: Record<Value["type"], string> = {
  bool: "true or false",
  long: "an integer",
  double: "a number",
  complex: "a complex number",
  string: "text",
};

/** As in Python, an integer constant may exceed 64 bits. Far beyond them, a double serves as well. */
export function constant(value: Constant): Value {
  if (typeof value === "bigint" && BigInt.asIntN(127, value) !== value) return constant(Number(value));
  if (typeof value === "number") return { type: "double", sql: sqlDouble(value), constant: value };
  const type = typeof value === "bigint" ? "long" : typeof value === "string" ? "string" : "bool";
  return { type, sql: sql`${value}`, constant: value };
}

/** The type that holds all the values, and is at least `least`. */
export function commonType(values: readonly Value[], least: NumericType, fail: Fail): NumericType {
  let rank = NUMERIC.indexOf(least);
  for (const value of values) {
    if (value.type === "string") fail(`This needs numbers, not text.${quotingAdvice(value)}`);
    const tooWide = typeof value.constant === "bigint" && !fitsLong(value.constant);
    rank = Math.max(rank, NUMERIC.indexOf(tooWide ? "double" : (value.type as NumericType)));
  }
  return NUMERIC[rank] as NumericType;
}

export function quotingAdvice(...values: Value[]): string {
  const quoted = values.some((value) => typeof value.constant === "string");
  return quoted ? " Quotes make text: write a number without them, and a column's name in backticks." : "";
}

/** The SQL of a value, as its own type or a wider one. */
export function cast(value: Value, type: Value["type"]): Sql {
  if (value.type === type) return value.sql;
  if (type === "complex") return pair(cast(value, "double"), ZERO);
  if (type === "long") return sql`CAST(${value.sql} AS BIGINT)`;
  return value.constant === undefined ? sql`CAST(${value.sql} AS DOUBLE)` : sqlDouble(Number(value.constant));
}

/** Whether a value is true, or else whether it is false. A missing flag is neither. Nothing if it is no truth value. */
export function truthOf(value: Value, wanted = true): Sql | undefined {
  if (value.type === "bool") return wanted ? value.sql : sql`(NOT ${value.sql})`;
  return value.isFlag?.() ? sql`(${value.sql} = ${wanted ? 1 : 0})` : undefined;
}
