import { CytolensError, InputError } from "../../common/errors.js";
import { nearest, suggestion } from "../../common/suggest.js";
import { type ColumnType, valueType } from "../columns.js";
import { isList } from "../data/values.js";
import type { Sql } from "../sql.js";
import { writtenName } from "./tokens.js";
import { type Constant, constant, type Fail, type Value } from "./value.js";

export interface ConditionColumn {
  name: string;
  type: ColumnType;
  float32?: boolean | undefined;
}

/** A number or a boolean is a constant, a string names a column, and an array is a list for `in`. */
export type Variables = Readonly<Record<string, Constant | ArrayLike<Constant>>>;

/** What the names in a condition can refer to. */
export interface ConditionOptions {
  columns: readonly ConditionColumn[];
  variables?: Variables | undefined;
  /**
   * Functions of one name, such as `mean(CD8)`, each of which gives the column that stands for its result.
   * That column need not be among `columns`. An `InputError` thrown here is reported at the name.
   */
  functions?: Readonly<Record<string, (name: string) => ConditionColumn>> | undefined;
  /** The SQL of a double column's ordinals. With it, a column that is only compared with numbers is not asked for. */
  ordinals?: ((name: string) => Sql) | undefined;
}

const MOST_SUGGESTED = 6;

/** Used only where no column or variable has the name. */
const CONSTANTS = new Map<string, Constant>([
  ["true", true],
  ["false", false],
  ["inf", Infinity],
  ["Infinity", Infinity],
  ["nan", NaN],
  ["NaN", NaN],
]);

function givenConstant(name: string, value: unknown, fail: Fail): Value {
  if (Number.isSafeInteger(value) && !Object.is(value, -0)) return constant(BigInt(value as number));
  if (["number", "bigint", "boolean", "string"].includes(typeof value)) return constant(value as Constant);
  return fail(`Variable "${name}" must be a number, true or false, a column's name, or an array after "in".`);
}

/** Resolves the names in one condition. */
export class Names {
  readonly #columns: Map<string, ConditionColumn>;
  readonly #variables: Map<string, unknown>;
  readonly #columnSql: (name: string) => Sql;
  readonly #ordinals: ConditionOptions["ordinals"];
  readonly functions: ReadonlyMap<string, (name: string) => ConditionColumn>;

  constructor(
    { columns, variables = {}, functions = {}, ordinals }: ConditionOptions,
    columnSql: (name: string) => Sql,
  ) {
    if (typeof variables !== "object" || Array.isArray(variables)) {
      throw new InputError("Give a condition's variables as an object, such as { least: 60 }.");
    }
    this.#columns = new Map(columns.map((column) => [column.name, column]));
    this.#variables = variables instanceof Map ? variables : new Map(Object.entries(variables));
    this.#columnSql = columnSql;
    this.#ordinals = ordinals;
    this.functions = new Map(Object.entries(functions));
  }

  /** A name in backticks is always a column. Otherwise a variable hides a column. The text helps with advice. */
  value(name: string, quoted: boolean, fail: Fail, textFromName = name): Value {
    if (!quoted && this.#variables.has(name)) {
      const given = this.#variables.get(name);
      if (typeof given !== "string") return givenConstant(name, given, fail);
      const named = this.#columns.get(given);
      if (named) return this.#column(named, fail);
      fail(
        `Variable "${name}" is a string, so it names a column, but there is no column "${given}". ${this.#suggest(given)}`,
      );
    }
    const column = this.#columns.get(name);
    if (column) return this.#column(column, fail);
    const known = quoted ? undefined : CONSTANTS.get(name);
    return known === undefined
      ? fail(`There is no column "${name}". ${this.#suggest(name, textFromName)}`)
      : constant(known);
  }

  /** The members of a variable that is an array. */
  list(name: string, fail: Fail): Value[] | undefined {
    const given = this.#variables.get(name);
    return isList(given) ? Array.from(given, (member) => givenConstant(name, member, fail)) : undefined;
  }

  call(name: string, argument: string, fail: Fail): Value {
    let column: ConditionColumn;
    try {
      column = (this.functions.get(name) as (name: string) => ConditionColumn)(argument);
    } catch (error) {
      if (error instanceof CytolensError) fail(error.message);
      throw error;
    }
    return this.#column(column, fail);
  }

  #column({ name, type, float32 }: ConditionColumn, fail: Fail): Value {
    const held = valueType(type);
    if (held !== "bool" && held !== "long" && held !== "double" && held !== "string") {
      return fail(`"${name}" is a ${type} column, which conditions cannot use.`);
    }
    const [columnSql, ordinals] = [this.#columnSql, this.#ordinals];
    if (held !== "double" || !ordinals) return { type: held, float32, sql: columnSql(name) };
    return {
      type: held,
      float32,
      get sql() {
        return columnSql(name);
      },
      ordinals: () => ordinals(name),
    };
  }

  #suggest(typed: string, textFromName = typed): string {
    const columns = [...this.#columns.keys()];
    // "CD8-mean" typed without backticks is first noticed as the unknown name "CD8".
    const longer = columns.filter(
      (name) => name.startsWith(typed) && /^\P{ID_Continue}/u.test(name.slice(typed.length)),
    );
    const [written] = longer
      .filter((name) => textFromName.startsWith(name))
      .sort((a, b) => b.length - a.length);
    // To pick one of "centroid-0" and "centroid-1" could send the user to the wrong axis.
    if (written === undefined && longer.length > 1)
      return `Did you mean one of ${longer.slice(0, MOST_SUGGESTED).map(writtenName).join(", ")}, in backticks?`;
    const cut = written ?? longer[0];
    const near = cut ?? nearest(typed, [...columns, ...this.#variables.keys()]);
    if (near === undefined) return `${suggestion(typed, columns)} Put text in quotes.`;
    return writtenName(near) === near
      ? `Did you mean "${near}"?`
      : `Did you mean ${writtenName(near)}, in backticks?`;
  }
}
