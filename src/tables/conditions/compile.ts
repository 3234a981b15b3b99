import { ConditionError } from "../../common/errors.js";
import { suggestion } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import { joinSql, type Sql, sql, sqlDouble } from "../sql.js";
import { pair } from "./complex.js";
import { ZERO } from "./doubles.js";
import { BUILTINS } from "./functions.js";
import type { Names } from "./names.js";
import { arithmetic, compare, membership, negated } from "./operators.js";
import { compareOrdinals } from "./ordinals.js";
import { MOST_NESTING, type Node, parse, TOO_DEEP } from "./parse.js";
import { share } from "./share.js";
import { commonType, constant, DESCRIBED, type Fail, type Value } from "./value.js";

/** About 15 inverse functions within each other. DuckDB's time to plan them grows with the square of their number. */
const MOST_COMPLEX_SQL = 100_000;

type NodeOf<Kind> = Extract<Node, { kind: Kind }>;

function isSymbolic(node: Node): node is NodeOf<"logic"> {
  return node.kind === "logic" && node.operator !== "and" && node.operator !== "or";
}

/** The terms of a run of "&", "|" and "^" that has no brackets between them. */
function termsOf(node: NodeOf<"logic">): Node[] {
  return node.operands.flatMap((operand) =>
    isSymbolic(operand) && !operand.bracketed ? termsOf(operand) : [operand],
  );
}

/** Checks the types in one condition and turns it into SQL. */
export class Compiler {
  readonly #text: string;
  readonly #names: Names;
  readonly #types = new Map<Node, Value["type"]>();
  #depth = 0;

  constructor(text: string, names: Names) {
    this.#text = text;
    this.#names = names;
  }

  compile(): Value {
    return this.#value(parse(this.#text));
  }

  #failAt(at: number): Fail {
    return (problem) => {
      throw new ConditionError(problem, this.#text, at);
    };
  }

  #value(node: Node): Value {
    const fail = this.#failAt(node.at);
    if (this.#depth++ > MOST_NESTING) fail(TOO_DEEP);
    const value = this.#translate(node, fail);
    this.#depth--;
    if (value.type === "complex" && value.sql.text.length > MOST_COMPLEX_SQL) {
      fail("This use of complex numbers is too involved. Compute a part of it with addColumn.");
    }
    this.#types.set(node, value.type);
    return value;
  }

  #translate(node: Node, fail: Fail): Value {
    switch (node.kind) {
      case "literal":
        return node.imaginary
          ? { type: "complex", sql: pair(ZERO, sqlDouble(Number(node.value))) }
          : constant(node.value);
      case "name":
        return this.#names.value(node.name, node.quoted, fail, this.#text.slice(node.at));
      case "call":
        return this.#call(node, fail);
      case "unary":
        return this.#unary(node, fail);
      case "arithmetic":
        return arithmetic(node.operator, this.#value(node.left), this.#value(node.right), fail);
      case "compare":
        return { type: "bool", sql: this.#compare(node) };
      case "in":
        return { type: "bool", sql: this.#membership(node) };
      case "logic":
        return this.#logic(node, fail);
    }
  }

  #call({ name, operands }: NodeOf<"call">, fail: Fail): Value {
    if (this.#names.functions.has(name)) {
      const [operand] = operands;
      if (operands.length !== 1 || operand?.kind !== "name")
        return fail(`${name} takes the name of one column.`);
      return this.#names.call(name, operand.name, this.#failAt(operand.at));
    }
    const builtin = BUILTINS.get(name);
    if (!builtin) {
      const known = [...this.#names.functions.keys(), ...BUILTINS.keys()];
      return fail(
        `There is no function "${name}". ${suggestion(name, known)} A column's name with brackets goes in backticks.`,
      );
    }
    if (operands.length !== builtin.arity)
      fail(`${name} takes ${counted(builtin.arity, "argument")}, not ${operands.length}.`);
    return builtin.apply(fail, ...operands.map((operand) => this.#value(operand)));
  }

  #unary({ operator, operand }: NodeOf<"unary">, fail: Fail): Value {
    const value = this.#value(operand);
    if (operator === "-") return negated(value, fail);
    if (operator === "+") {
      commonType([value], "long", fail);
      return value;
    }
    if (value.type !== "bool") {
      fail(
        `"${operator}" needs true or false, not ${DESCRIBED[value.type]}. Put a comparison in brackets: ~(area > 60).`,
      );
    }
    return { type: "bool", sql: sql`(NOT ${value.sql})` };
  }

  /** An operand of a comparison. One that is written as nan could never match, which nobody means. */
  #compared(node: Node): Value {
    const value = this.#value(node);
    if (node.kind === "name" && /^nan$/i.test(node.name) && Number.isNaN(value.constant)) {
      this.#failAt(node.at)("NaN equals nothing, not even itself. Test for it with isnan(column).");
    }
    return value;
  }

  #compare({ operands, operators }: NodeOf<"compare">): Sql {
    const values = operands.map((operand) => this.#compared(operand));
    const quick = operators.flatMap(
      ({ operator }, link) =>
        compareOrdinals(operator, values[link] as Value, values[link + 1] as Value) ?? [],
    );
    if (quick.length === operators.length)
      return sql`(${joinSql(
        quick.map((link) => link()),
        sql` AND `,
      )})`;
    const chain = (...parts: Sql[]): Sql => {
      const held = (at: number): Value => ({ ...(values[at] as Value), sql: parts[at] as Sql });
      const links = operators.map(({ operator, at }, link) =>
        compare(operator, held(link), held(link + 1), this.#failAt(at)),
      );
      return links.length === 1 ? (links[0] as Sql) : sql`(${joinSql(links, sql` AND `)})`;
    };
    const parts = values.map((value) => value.sql);
    return operators.length === 1 ? chain(...parts) : share(parts, chain);
  }

  #membership({ subject, list, negated }: NodeOf<"in">): Sql {
    const value = this.#value(subject);
    const fail = this.#failAt(list.at);
    const members = Array.isArray(list.items)
      ? list.items.map((item) => ({ value: this.#compared(item), fail: this.#failAt(item.at) }))
      : this.#names.list(list.items, fail)?.map((value) => ({ value, fail }));
    if (!members)
      return fail('"in" needs a list, such as ["T", "B"]. To look within text, write contains(column, "T").');
    const found = membership(value, members);
    return negated ? sql`(NOT ${found})` : found;
  }

  #logic(node: NodeOf<"logic">, fail: Fail): Value {
    const { operator, operands } = node;
    const values = operands.map((operand) => this.#value(operand));
    const parts = values.map((value) => value.sql);
    if (operator === "^" && values.some(({ type }) => type !== "bool")) {
      fail('"^" is exclusive or, and needs true or false on both sides. For a power, write "**".');
    }
    if (isSymbolic(node) && values.every(({ type }) => type === "long")) {
      if (parts.length > MOST_NESTING) fail(TOO_DEEP);
      return { type: "long", sql: sql`(${joinSql(parts, operator === "&" ? sql` & ` : sql` | `)})` };
    }
    for (const [at, { type }] of values.entries()) {
      if (type === "bool") continue;
      this.#failAt((operands[at] as Node).at)(
        `"${operator}" needs true or false on both sides, but this is ${DESCRIBED[type]}. Write each comparison in full, as in (n == 1) | (n == 2), or n in [1, 2].`,
      );
    }
    if (isSymbolic(node)) this.#refuseTwoReadings(node);
    if (operator === "^") return { type: "bool", sql: sql`(list_sum(CAST(${parts} AS INTEGER[])) % 2 = 1)` };
    return {
      type: "bool",
      sql: sql`(${joinSql(parts, operator === "&" || operator === "and" ? sql` AND ` : sql` OR `)})`,
    };
  }

  /** To PyTables `a & b == c` is `(a & b) == c`. That is valid when they are booleans, so it cannot be guessed. */
  #refuseTwoReadings(node: NodeOf<"logic">): void {
    const bare = termsOf(node).filter(
      (term) => term.kind === "compare" && !term.bracketed,
    ) as NodeOf<"compare">[];
    const [only] = bare;
    if (bare.length === 1 && only?.operands.every((operand) => this.#types.get(operand) === "bool")) {
      this.#failAt(only.at)(
        `Next to "${node.operator}", this comparison can be read in two ways. Add brackets.`,
      );
    }
  }
}
