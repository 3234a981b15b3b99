import { CytolensError, InputError } from "../../common/errors.js";
import { nearest, suggestion } from "../../common/suggest.js";
import { type ColumnType, valueType } from "../columns.js";
import { isList } from "../data/values.js";
import type { Sql } from "../sql.js";
import { type Facts, isFlag, POSITIVE } from "./facts.js";
import type { NodeOf } from "./nodes.js";
import type { Source } from "./source.js";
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
  /** Gives a float32 column as a FLOAT, which DuckDB can compare with a limit while it reads the file. */
  single?: ((name: string) => Sql) | undefined;
  columns: readonly ConditionColumn[];
  variables?: Variables | undefined;
  /**
   * Functions of one name, such as `mean(CD8)`, each of which gives the column that stands for its result.
   * That column need not be among `columns`. An `InputError` thrown here is reported at the name.
   */
  functions?: Readonly<Record<string, (name: string) => ConditionColumn>> | undefined;
  /** The names that those functions take, where they are not those of `columns`. */
  functionArguments?: readonly string[] | undefined;
  /** What is known of the table's values. Without it, nothing is accepted that depends on them. */
  facts?: Facts | undefined;
}

const MOST_SUGGESTED = 6;

/** Used only where no column or variable has the name. */
const CONSTANTS = new Map<string, Constant>([
  ["true", true],
  ["false", false],
  ["TRUE", true],
  ["FALSE", false],
  ["inf", Infinity],
  ["Inf", Infinity],
  ["Infinity", Infinity],
  ["nan", NaN],
  ["NaN", NaN],
]);

const MISSING = /^(None|null|NULL|Null|NA)$/;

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
  readonly #facts: Facts | undefined;
  readonly #single: ConditionOptions["single"];
  readonly functions: ReadonlyMap<string, (name: string) => ConditionColumn>;

  constructor(
    { columns, variables = {}, functions = {}, facts, single }: ConditionOptions,
    columnSql: (name: string) => Sql,
  ) {
    if (typeof variables !== "object" || Array.isArray(variables)) {
      throw new InputError("Give a condition's variables as an object, such as { least: 60 }.");
    }
    this.#columns = new Map(columns.map((column) => [column.name, column]));
    this.#variables = variables instanceof Map ? variables : new Map(Object.entries(variables));
    this.#columnSql = columnSql;
    this.#facts = facts;
    this.#single = single;
    this.functions = new Map(Object.entries(functions));
  }

  has(name: string): boolean {
    return this.#columns.has(name) || this.#variables.has(name);
  }

  isColumn(name: string): boolean {
    return this.#columns.has(name);
  }

  /** Whether this is a word for a missing value, such as `None`. */
  isMissing({ name, quoted }: NodeOf<"name">): boolean {
    return !quoted && MISSING.test(name) && !this.has(name);
  }

  /** A name in backticks is always a column. Otherwise a variable hides a column. */
  value(node: NodeOf<"name">, source: Source): Value {
    const { name, quoted, variable } = node;
    const fail = source.failAt(node.at);
    if (!quoted && this.#variables.has(name)) {
      const given = this.#variables.get(name);
      if (typeof given !== "string" || variable) return givenConstant(name, given, fail);
      const named = this.#columns.get(given);
      if (named) return this.#column(named, fail);
      fail(
        `Variable "${name}" is a string, so it names a column, but there is no column "${given}". ${this.#suggest(given).advice} To use it as text, write @${name}.`,
      );
    }
    if (variable)
      fail(
        `No variable "${name}" was given. Write its value here, or pass it in the variables of getWhereList.`,
      );
    const column = this.#columns.get(name);
    if (column) return this.#column(column, fail);
    const known = quoted ? undefined : CONSTANTS.get(name);
    if (known !== undefined) return constant(known);
    if (this.isMissing(node)) fail(`${name} can only follow "==", "!=" or "is", or stand in a list.`);
    const { advice, near } = this.#suggest(name);
    const hint = quoted || near !== undefined ? "" : " Put text in quotes.";
    const rewrites = near === undefined ? [] : [source.with(node, writtenName(near))];
    return fail(`There is no column "${name}". ${advice}${hint}`, ...rewrites);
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

  positive(marker: string): Value {
    return { type: "bool", sql: this.#columnSql(POSITIVE + marker) };
  }

  #column({ name, type, float32 }: ConditionColumn, fail: Fail): Value {
    const held = valueType(type);
    if (held !== "bool" && held !== "long" && held !== "double" && held !== "string") {
      return fail(`"${name}" is a ${type} column, which conditions cannot use.`);
    }
    const facts = held === "long" || held === "double" ? this.#facts : undefined;
    const known = {
      type: held,
      float32,
      column: name,
      ...(facts && { isFlag: () => isFlag(facts, name) }),
    };
    const own = this.#columnSql(name);
    return { ...known, sql: own, single: (given) => (given === own ? this.#single?.(name) : undefined) };
  }

  #suggest(typed: string): { advice: string; near?: string } {
    const columns = [...this.#columns.keys()];
    const longer = columns.filter(
      (name) => name.startsWith(typed) && /^\P{ID_Continue}/u.test(name.slice(typed.length)),
    );
    // To pick one of "centroid-0" and "centroid-1" could send the user to the wrong axis.
    if (longer.length > 1)
      return {
        advice: `Did you mean one of ${longer.slice(0, MOST_SUGGESTED).map(writtenName).join(", ")}?`,
      };
    const near = longer[0] ?? nearest(typed, [...columns, ...this.#variables.keys()]);
    if (near === undefined) return { advice: suggestion(typed, columns) };
    return { near, advice: `Did you mean ${writtenName(near) === near ? `"${near}"` : writtenName(near)}?` };
  }
}
