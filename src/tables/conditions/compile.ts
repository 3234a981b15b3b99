import { ConditionError } from "../../common/errors.js";
import { type Sql, sql, sqlDouble } from "../sql.js";
import { bareNames } from "./bare-names.js";
import { compileCall } from "./calls.js";
import { compileComparison, compileMembership } from "./comparisons.js";
import { pair } from "./complex.js";
import { MOST_NESTING, TOO_DEEP } from "./cursor.js";
import { ZERO } from "./doubles.js";
import type { Facts } from "./facts.js";
import { compileLogic } from "./logic.js";
import { type ConditionOptions, Names } from "./names.js";
import type { Node, NodeOf } from "./nodes.js";
import { arithmetic, negated } from "./operators.js";
import { parse } from "./parse.js";
import { asColumn, namesColumn } from "./quoted-names.js";
import { Source } from "./source.js";
import { type BareName, writtenName } from "./tokens.js";
import { commonType, constant, DESCRIBED, type Fail, truthOf, type Value } from "./value.js";

/** About 15 inverse functions within each other. DuckDB's time to plan them grows with the square of their number. */
const MOST_COMPLEX_SQL = 100_000;
/** Some spellings use an operand twice, so the length of a condition alone does not bound the work. */
const MOST_STEPS = 50_000;

type Column = (name: string) => Sql;

/** Checks the types in one condition and turns it into SQL. */
export class Compiler {
  readonly names: Names;
  readonly facts: Facts | undefined;
  readonly types = new Map<Node, Value["type"]>();
  /** What each comparison compares. */
  readonly sides = new Map<Node, Value[]>();

  constructor(
    readonly source: Source,
    private readonly options: ConditionOptions,
    column: Column,
    private readonly run = { warnings: new Set<string>(), depth: 0, steps: 0 },
  ) {
    this.names = new Names(options, (name) => sql`(${column(name)})`);
    this.facts = options.facts;
  }

  get warnings(): string[] {
    return [...this.run.warnings];
  }

  warn(message: string): void {
    this.run.warnings.add(message);
  }

  /** For a part of the condition that another query evaluates. */
  withColumns(column: Column): Compiler {
    return new Compiler(this.source, this.options, column, this.run);
  }

  parse(bareName = this.#bareNames()): Node {
    return parse(this.source, { has: (name) => this.names.has(name), bareName });
  }

  /** A column's name counts before the arithmetic that it resembles, as `CD8-1` does, but not before a condition. */
  #bareNames(): BareName {
    const { columns, functions = {}, functionArguments = [] } = this.options;
    const decided = new Map<string, boolean>();
    const decide = (name: string): boolean => {
      if (Object.keys(functions).some((each) => name.startsWith(`${each}(`))) return false;
      const other = this.#typeAsExpression(name);
      if (other && other !== "bool")
        this.warn(
          `${name} is read as the column of that name. Write ${writtenName(name)} to say so. To compute it instead, space it differently.`,
        );
      return other !== "bool";
    };
    return bareNames([...columns.map(({ name }) => name), ...functionArguments], (name) => {
      if (!decided.has(name)) decided.set(name, decide(name));
      return decided.get(name) as boolean;
    });
  }

  #typeAsExpression(text: string): Value["type"] | undefined {
    const options = { ...this.options, facts: undefined };
    const compiler = new Compiler(new Source(text), options, () => sql`NULL`);
    try {
      const node = compiler.parse(() => undefined);
      return node.kind === "name" && node.name === text ? undefined : compiler.value(node).type;
    } catch (error) {
      if (error instanceof ConditionError) return undefined;
      throw error;
    }
  }

  value(node: Node): Value {
    const { run } = this;
    const fail = this.source.failAt(node.at);
    if (run.depth++ > MOST_NESTING) fail(TOO_DEEP);
    if (run.steps++ > MOST_STEPS)
      fail("This condition is too involved. Compute a part of it with addColumn.");
    const value = this.#translate(node, fail);
    run.depth--;
    if (value.type === "complex" && value.sql.text.length > MOST_COMPLEX_SQL) {
      fail("This use of complex numbers is too involved. Compute a part of it with addColumn.");
    }
    this.types.set(node, value.type);
    return value;
  }

  /** For a place where text has no meaning, so that a name in quotes is a column. */
  columnOrValue(node: Node): Value {
    return this.value(namesColumn(this, node) ? asColumn(node) : node);
  }

  #translate(node: Node, fail: Fail): Value {
    switch (node.kind) {
      case "literal":
        return node.imaginary
          ? { type: "complex", sql: pair(ZERO, sqlDouble(Number(node.value))) }
          : constant(node.value);
      case "name":
        return this.names.value(node, this.source);
      case "list":
        return fail(
          'A list can only follow "in", "==" or "!=". A column\'s name goes in backticks.',
          this.source.with(node, this.source.of({ from: node.from + 1, to: node.to - 1 })),
        );
      case "call":
        return compileCall(this, node);
      case "unary":
        return this.#unary(node, fail);
      case "arithmetic":
        return arithmetic(node.operator, this.columnOrValue(node.left), this.columnOrValue(node.right), fail);
      case "compare": {
        const { sql, sides } = compileComparison(this, node);
        this.sides.set(node, sides);
        return { type: "bool", sql };
      }
      case "in":
        return { type: "bool", sql: compileMembership(this, node) };
      case "logic":
        return compileLogic(this, node);
    }
  }

  #unary(node: NodeOf<"unary">, fail: Fail): Value {
    const { operator, operand } = node;
    const value = this.columnOrValue(operand);
    if (operator === "-") return negated(value, fail);
    if (operator === "+") {
      commonType([value], "long", fail);
      return value;
    }
    const compared = /^[^&|()]+?(?=\s*(?:$|[&|)])|\s+(?:and|or)\b)/i.exec(
      this.source.text.slice(operand.from),
    )?.[0];
    const opposite =
      truthOf(value, false) ??
      fail(
        `"${operator}" needs true or false, not ${DESCRIBED[value.type]}. Put a comparison in brackets: ~(area > 60).`,
        compared
          ? this.source.bracketing({ from: operand.from, to: operand.from + compared.length })
          : this.source.with({ from: node.at, to: operand.from }, "!"),
      );
    return { type: "bool", sql: opposite };
  }
}
