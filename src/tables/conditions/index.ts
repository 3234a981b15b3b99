import { ConditionError } from "../../common/errors.js";
import { fitsLong, type Sql, sql } from "../sql.js";
import { Compiler } from "./compile.js";
import { Facts, POSITIVE, type TableValues } from "./facts.js";
import type { ConditionOptions } from "./names.js";
import { type Ranges, rangesOf } from "./ranges.js";
import { withRewrites } from "./rewrite.js";
import { Source } from "./source.js";
import { cast, DESCRIBED, truthOf } from "./value.js";

export { Facts, POSITIVE, type TableValues } from "./facts.js";
export type { ConditionColumn, ConditionOptions, Variables } from "./names.js";
export { checkConditionText } from "./parse.js";
export { rowsInRanges } from "./ranges.js";
export { writtenName } from "./tokens.js";

type Column = (name: string) => Sql;

const FINISH = {
  condition(compiler: Compiler): Sql {
    const value = compiler.columnOrValue(compiler.parse());
    const problem = `A condition must be true or false for each row, but this is ${DESCRIBED[value.type]}. Compare it with something.`;
    return truthOf(value) ?? compiler.source.failAt(0)(problem);
  },
  expression(compiler: Compiler): Sql {
    const value = compiler.value(compiler.parse());
    if (value.type === "complex")
      compiler.source.failAt(0)(
        "A column cannot hold complex numbers. Take real(), imag() or abs() of them.",
      );
    return typeof value.constant === "bigint" && !fitsLong(value.constant)
      ? cast(value, "double")
      : value.sql;
  },
};

type Use = keyof typeof FINISH;

/** Compiles for the sake of what that finds out. An error gains the text as it should have been typed. */
function checked(
  use: Use,
  text: string,
  options: ConditionOptions,
): { columns: string[]; warnings: string[] } {
  const check = (text: string) => {
    const used = new Set<string>();
    const compiler = new Compiler(new Source(text), options, (name) => {
      used.add(name.replace(POSITIVE, ""));
      return sql`NULL`;
    });
    FINISH[use](compiler);
    return { columns: [...used], warnings: compiler.warnings };
  };
  try {
    return check(text);
  } catch (error) {
    if (!(error instanceof ConditionError)) throw error;
    const names = options.columns.map(({ name }) => name);
    throw withRewrites(error, [...names, ...(options.functionArguments ?? [])], check);
  }
}

/** Checks a condition without an engine. Gives the columns that it uses, those behind functions included. */
export function checkCondition(text: string, options: ConditionOptions): string[] {
  return checked("condition", text, options).columns;
}

/**
 * Checks a condition, or the expression of a new column, against a table's values, and reads what it needs of them.
 * Gives the options to compile it with. Throws a `ConditionError`.
 */
export async function prepare(
  use: Use,
  text: string,
  names: ConditionOptions,
  table: TableValues,
): Promise<{ options: ConditionOptions; columns: string[]; warnings: string[] }> {
  const options = { ...names, facts: new Facts() };
  return { options, ...(await options.facts.settle(table, () => checked(use, text, options))) };
}

/**
 * A condition as a boolean that is never NULL, with NumPy's semantics. The options come from `prepare`.
 * `column` gives the SQL of each column that is used: never NULL, and a BIGINT, DOUBLE, BOOLEAN or VARCHAR
 * as its type says.
 */
export function compileCondition(text: string, options: ConditionOptions, column: Column): Sql {
  return FINISH.condition(new Compiler(new Source(text), options, column));
}

/** The condition as ranges of columns, if it is no more than that. The options come from `prepare`. */
export function conditionRanges(text: string, options: ConditionOptions): Ranges | undefined {
  const compiler = new Compiler(new Source(text), options, () => sql`NULL`);
  const node = compiler.parse();
  compiler.columnOrValue(node);
  return rangesOf(compiler, node);
}

/** Like `compileCondition`, for the values of a new column. */
export function compileExpression(text: string, options: ConditionOptions, column: Column): Sql {
  return FINISH.expression(new Compiler(new Source(text), options, column));
}
