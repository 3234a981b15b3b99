import { ConditionError, InputError } from "../../common/errors.js";
import { Cursor } from "./cursor.js";
import {
  type Arithmetic,
  type Comparison,
  call,
  comparison,
  type Logic,
  type Node,
  negation,
} from "./nodes.js";
import { OperandParser } from "./parse-operands.js";
import type { Source } from "./source.js";
import { type BareName, tokenize } from "./tokens.js";

const MOST_CHARACTERS = 20_000;
const COMPARISONS: (Comparison | "=")[] = ["<", "<=", "==", "=", "!=", ">=", ">"];

/** What the parser needs to know of a table's names. */
interface Vocabulary {
  /** Whether a column or a variable has this name. */
  has(name: string): boolean;
  bareName: BareName;
}

/**
 * Python's grammar, with one change: "&", "^" and "|" bind more loosely than comparisons, so that
 * `a > 1 & b > 2` means what it seems to. Where Python's reading would be valid too, brackets are demanded.
 * The operators of R and SQL are added where they clash with nothing.
 */
class Parser {
  readonly #operands: OperandParser;

  constructor(
    private readonly cursor: Cursor,
    private readonly vocabulary: Vocabulary,
  ) {
    this.#operands = new OperandParser(cursor, vocabulary, () => cursor.nested(() => this.#or()));
  }

  /** As in dplyr and Polars, a comma between conditions means "and". */
  parse(): Node {
    const { cursor } = this;
    const { source } = cursor;
    if (cursor.sees("")) source.failAt(0)("The condition is empty. Write one such as area > 60.");
    const first = this.#or();
    const operands = [first];
    for (let comma = cursor.take(","); comma; comma = cursor.take(",")) {
      const place = { from: comma.at, to: comma.at + 1 };
      if (/^\d,\d/.test(source.text.slice(comma.at - 1))) {
        const grouped = /^,\d{3}(?!\d)/.test(source.text.slice(comma.at));
        source.failAt(comma.at)(
          "A number takes a decimal point, and no comma.",
          ...(grouped ? ["", "."] : ["."]).map((mark) => source.with(place, mark)),
        );
      }
      operands.push(this.#or());
    }
    cursor.expect("", "an operator");
    if (operands.length === 1) return first;
    return { kind: "logic", operator: "and", operands, at: first.to, from: 0, to: source.text.length };
  }

  #logic(operator: Logic, parse: () => Node): Node {
    const first = parse();
    const sign = this.cursor.take(operator);
    if (!sign) return first;
    const operands = [first];
    do operands.push(parse());
    while (this.cursor.take(operator));
    const place = this.cursor.placeFrom(first.from, sign.at);
    if (operator === "and")
      for (const operand of operands) this.#refuseBare(operand, "and", ["|", "^"], place);
    return { kind: "logic", operator, operands, ...place };
  }

  /** Python and pandas group these mixtures differently. */
  #refuseBare(operand: Node, word: string, operators: Logic[], whole: { from: number; to: number }): void {
    if (operand.kind !== "logic" || operand.bracketed || !operators.includes(operand.operator)) return;
    const { source } = this.cursor;
    const fail = source.failAt(operand.at);
    const [first, last] = [operand.operands[0], operand.operands.at(-1)] as [Node, Node];
    if (
      operand.operator === "^" &&
      first.kind === "name" &&
      /^\^\s*[-\d.]/.test(source.text.slice(operand.at))
    )
      fail('For a power, write "**".', source.with({ from: operand.at, to: operand.at + 1 }, "**"));
    const other =
      operand.from > whole.from ? { from: whole.from, to: first.to } : { from: last.from, to: whole.to };
    fail(
      `"${word}" next to "${operand.operator}" can be read in two ways. Add brackets.`,
      source.bracketing(operand),
      source.bracketing(other),
    );
  }

  #or(): Node {
    return this.#logic("or", () => this.#logic("and", () => this.#not()));
  }

  #not(): Node {
    const { cursor } = this;
    const token = cursor.peek();
    const not = token.kind === "name" && this.vocabulary.has(token.name) ? undefined : cursor.take("not");
    if (!not) return this.#logic("|", () => this.#logic("^", () => this.#logic("&", () => this.#negated())));
    const operand = cursor.nested(() => this.#not());
    this.#refuseBare(operand, "not", ["&", "|", "^"], cursor.placeFrom(not.at));
    return negation(operand, cursor.placeFrom(not.at));
  }

  /** As in R, "!" takes a whole comparison: `!kind %in% c("T")`. */
  #negated(): Node {
    const not = this.cursor.take("!");
    if (!not) return this.#comparison();
    const operand = this.cursor.nested(() => this.#negated());
    return { kind: "unary", operator: "!", operand, ...this.cursor.placeFrom(not.at) };
  }

  #comparison(): Node {
    const { cursor } = this;
    const first = this.#sum();
    const worded = this.#worded(first);
    if (worded) return worded;
    const operands = [first];
    const operators = [];
    for (let next = cursor.take(...COMPARISONS); next; next = cursor.take(...COMPARISONS)) {
      operators.push({ at: next.at, operator: next.operator === "=" ? ("==" as const) : next.operator });
      operands.push(this.#sum());
    }
    if (!operators[0]) return first;
    return { kind: "compare", operands, operators, ...cursor.placeFrom(first.from, operators[0].at) };
  }

  /** The comparisons that are words: `in`, `between`, `like` and `is`, each also with `not`. */
  #worded(subject: Node): Node | undefined {
    const { cursor } = this;
    const is = cursor.take("is");
    const negated = cursor.take("not") !== undefined;
    const word = is ?? cursor.take("in", "between", "like", "ilike");
    if (!word) return negated ? cursor.unexpected('"in", "between" or "like"') : undefined;
    const other = word.operator === "in" ? this.#members() : this.#sum();
    if (word.operator === "between") cursor.expect("and");
    const most = word.operator === "between" ? this.#sum() : undefined;
    const place = cursor.placeFrom(subject.from, word.at);
    if (word.operator === "in") return { kind: "in", negated, subject, list: other, ...place };
    if (most && !negated) return comparison([other, subject, most], ["<=", "<="], place);
    if (most) {
      // As in SQL, a missing value is neither between nor outside.
      const operands = [
        comparison([subject, other], ["<"], place),
        comparison([subject, most], [">"], place),
      ];
      return { kind: "logic", operator: "or", operands, ...place };
    }
    const isNan = is && other.kind === "name" && /^nan$/i.test(other.name);
    if (is && !isNan) return comparison([subject, other], [negated ? "!=" : "=="], place);
    const test = isNan ? call("isnan", [subject], place) : call(word.operator, [subject, other], place);
    return negated ? negation(test, place) : test;
  }

  /** In SQL a list of one member has no comma. */
  #members(): Node {
    const { at } = this.cursor.peek();
    if (!this.cursor.take("(")) return this.#operands.member();
    return { kind: "list", items: this.#operands.items(")"), ...this.cursor.placeFrom(at) };
  }

  #chain(operators: Arithmetic[], parse: () => Node): Node {
    let left = parse();
    for (let next = this.cursor.take(...operators); next; next = this.cursor.take(...operators))
      left = this.#arithmetic(next, left, parse());
    return left;
  }

  #arithmetic({ operator, at }: { operator: Arithmetic; at: number }, left: Node, right: Node): Node {
    return { kind: "arithmetic", operator, left, right, at, from: left.from, to: right.to };
  }

  #sum(): Node {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/", "//", "%"], () => this.#unary()));
  }

  #unary(): Node {
    const { cursor } = this;
    const inner = (): Node => cursor.nested(() => this.#unary());
    const sign = cursor.take("-", "+", "~", "!");
    if (sign)
      return { kind: "unary", operator: sign.operator, operand: inner(), ...cursor.placeFrom(sign.at) };
    const left = this.#operands.operand();
    const power = cursor.take("**");
    return power ? this.#arithmetic(power, left, inner()) : left;
  }
}

/** Cells are not type-checked, and users of pandas are used to passing a function or a column of booleans. */
export function checkConditionText(text: unknown): asserts text is string {
  if (typeof text === "string") return;
  const given = typeof text === "function" ? ", not a function or a lambda" : "";
  throw new InputError(`A condition is text, such as "area > 60"${given}.`);
}

export function parse(source: Source, vocabulary: Vocabulary): Node {
  const { text } = source;
  checkConditionText(text);
  if (text.length > MOST_CHARACTERS) {
    const most = MOST_CHARACTERS.toLocaleString("en-US");
    const problem = `A condition can have at most ${most} characters. Pass a long list as a variable, or use a join.`;
    throw new ConditionError(problem, text, MOST_CHARACTERS);
  }
  return new Parser(new Cursor(source, tokenize(text, vocabulary.bareName)), vocabulary).parse();
}
