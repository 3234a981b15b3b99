import { ConditionError } from "../../common/errors.js";
import { fitsLong, type Sql, sql } from "../sql.js";
import { Compiler } from "./compile.js";
import { type ConditionOptions, Names } from "./names.js";
import { cast, DESCRIBED } from "./value.js";

export type { ConditionColumn, ConditionOptions, Variables } from "./names.js";
export { ordinalsOf } from "./ordinals.js";
export { writtenName } from "./tokens.js";

/**
 * A condition as a boolean that is never NULL, with NumPy's semantics. Throws a `ConditionError`.
 * `column` gives the SQL of each column that is used: never NULL, and a BIGINT, DOUBLE, BOOLEAN or VARCHAR
 * as its type says.
 */
export function compileCondition(
  text: string,
  options: ConditionOptions,
  column: (name: string) => Sql,
): Sql {
  const value = new Compiler(text, new Names(options, (name) => sql`(${column(name)})`)).compile();
  if (value.type === "bool") return value.sql;
  const problem = `A condition must be true or false for each row, but this is ${DESCRIBED[value.type]}. Compare it with something.`;
  throw new ConditionError(problem, text, 0);
}

/** Like `compileCondition`, for the values of a new column. */
export function compileExpression(
  text: string,
  options: ConditionOptions,
  column: (name: string) => Sql,
): Sql {
  const value = new Compiler(text, new Names(options, (name) => sql`(${column(name)})`)).compile();
  if (value.type === "complex") {
    throw new ConditionError(
      "A column cannot hold complex numbers. Take real(), imag() or abs() of them.",
      text,
      0,
    );
  }
  return typeof value.constant === "bigint" && !fitsLong(value.constant) ? cast(value, "double") : value.sql;
}

/** Checks a condition without an engine. Gives the columns that it uses, those behind functions included. */
export function checkCondition(text: string, options: ConditionOptions): string[] {
  const used = new Set<string>();
  compileCondition(text, options, (name) => {
    used.add(name);
    return sql`NULL`;
  });
  return [...used];
}
