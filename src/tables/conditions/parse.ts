import { ConditionError, InputError } from "../../common/errors.js";
import { type Token, tokenize } from "./tokens.js";

const MOST_CHARACTERS = 20_000;
/** Brackets within brackets, and operations within operations. Terms joined by "&" or "|" count as one level. */
export const MOST_NESTING = 100;

export type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "**";
export type Comparison = "<" | "<=" | "==" | "!=" | ">=" | ">";
export type Logic = "and" | "or" | "&" | "|" | "^";

/** `at` is where an error points; `bracketed` says whether the node stood in brackets of its own. */
export type Node = { at: number; bracketed?: boolean } & (
  | { kind: "literal"; value: bigint | number | string | boolean; imaginary?: boolean | undefined }
  | { kind: "name"; name: string; quoted: boolean }
  | { kind: "call"; name: string; operands: Node[] }
  | { kind: "unary"; operator: "-" | "+" | "~" | "not"; operand: Node }
  | { kind: "arithmetic"; operator: Arithmetic; left: Node; right: Node }
  | { kind: "compare"; operands: Node[]; operators: { operator: Comparison; at: number }[] }
  | { kind: "in"; negated: boolean; subject: Node; list: Members }
  | { kind: "logic"; operator: Logic; operands: Node[] }
);

/** What follows "in": a list, or the name of a variable. */
interface Members {
  items: Node[] | string;
  at: number;
}

const COMPARISONS: Comparison[] = ["<", "<=", "==", "!=", ">=", ">"];

export const TOO_DEEP = `This is nested more than ${MOST_NESTING} levels deep. Compute a part of it with addColumn.`;

/**
 * Python's grammar, with one change: "&", "^" and "|" bind more loosely than comparisons, so that
 * `a > 1 & b > 2` means what it seems to. Where Python's reading would be valid too, brackets are demanded.
 */
class Parser {
  readonly #text: string;
  readonly #tokens: Token[];
  #next = 0;
  #depth = 0;

  constructor(text: string) {
    this.#text = text;
    this.#tokens = tokenize(text);
  }

  parse(): Node {
    if (this.#tokens.length === 1) this.#fail("The condition is empty. Write one such as area > 60.", 0);
    const node = this.#or();
    this.#expect("", "an operator");
    return node;
  }

  get #token(): Token {
    return this.#tokens[this.#next] as Token;
  }

  #fail(problem: string, at: number): never {
    throw new ConditionError(problem, this.#text, at);
  }

  #take<T extends string>(...symbols: T[]): { operator: T; at: number } | undefined {
    const token = this.#token;
    if (token.kind !== "symbol" || !symbols.includes(token.symbol as T)) return undefined;
    this.#next++;
    return { operator: token.symbol as T, at: token.at };
  }

  #expect(symbol: string, wanted: string): void {
    if (!this.#take(symbol)) this.#unexpected(wanted);
  }

  #unexpected(wanted: string): never {
    const { at, end, kind } = this.#token;
    if (at === end) this.#fail(`Expected ${wanted}, but the condition ends here.`, at);
    const found = this.#text.slice(at, Math.min(end, at + 40));
    let advice = "";
    if (/^(and|or|not|in)$/i.test(found) && kind === "name")
      advice = ` Write it as "${found.toLowerCase()}".`;
    else if (kind !== "symbol") advice = " If it is part of a column's name, put the name in backticks.";
    this.#fail(`Expected ${wanted}, not "${found}".${advice}`, at);
  }

  #nested(parse: () => Node): Node {
    if (++this.#depth > MOST_NESTING) this.#fail(TOO_DEEP, this.#token.at);
    const node = parse();
    this.#depth--;
    return node;
  }

  #logic(operator: Logic, parse: () => Node): Node {
    const operands = [parse()];
    const first = this.#take(operator);
    if (!first) return operands[0] as Node;
    do operands.push(parse());
    while (this.#take(operator));
    if (operator === "and") for (const operand of operands) this.#refuseBare(operand, "and", ["|", "^"]);
    return { kind: "logic", operator, operands, at: first.at };
  }

  /** Python and pandas group these mixtures differently. */
  #refuseBare(operand: Node, word: string, operators: Logic[]): void {
    if (operand.kind === "logic" && !operand.bracketed && operators.includes(operand.operator)) {
      this.#fail(
        `"${word}" next to "${operand.operator}" can be read in two ways. Add brackets.`,
        operand.at,
      );
    }
  }

  #or(): Node {
    return this.#logic("or", () => this.#logic("and", () => this.#not()));
  }

  #not(): Node {
    const not = this.#take("not");
    if (!not)
      return this.#logic("|", () => this.#logic("^", () => this.#logic("&", () => this.#comparison())));
    const operand = this.#nested(() => this.#not());
    this.#refuseBare(operand, "not", ["&", "|", "^"]);
    return { kind: "unary", ...not, operand };
  }

  #comparison(): Node {
    const first = this.#sum();
    const negated = this.#take("not");
    const within = this.#take("in");
    if (within)
      return { kind: "in", negated: !!negated, subject: first, list: this.#members(), at: within.at };
    if (negated) this.#unexpected('"in"');
    const operands = [first];
    const operators = [];
    for (let next = this.#take(...COMPARISONS); next; next = this.#take(...COMPARISONS)) {
      operators.push(next);
      operands.push(this.#sum());
    }
    return operators[0] ? { kind: "compare", operands, operators, at: operators[0].at } : first;
  }

  #members(): Members {
    const token = this.#token;
    const open = this.#take("[", "(");
    if (open) return { items: this.#items(open.operator === "[" ? "]" : ")"), at: open.at };
    if (token.kind !== "name") this.#unexpected('a list, such as ["T", "B"]');
    this.#next++;
    return { items: token.name, at: token.at };
  }

  #items(close: string): Node[] {
    const items: Node[] = [];
    while (!this.#take(close)) {
      items.push(this.#nested(() => this.#or()));
      if (this.#take(",")) continue;
      this.#expect(close, `"," or "${close}"`);
      break;
    }
    return items;
  }

  #chain(operators: Arithmetic[], parse: () => Node): Node {
    let left = parse();
    for (let next = this.#take(...operators); next; next = this.#take(...operators)) {
      left = { kind: "arithmetic", ...next, left, right: parse() };
    }
    return left;
  }

  #sum(): Node {
    return this.#chain(["+", "-"], () => this.#chain(["*", "/", "//", "%"], () => this.#unary()));
  }

  #unary(): Node {
    const sign = this.#take("-", "+", "~");
    if (sign) return { kind: "unary", ...sign, operand: this.#nested(() => this.#unary()) };
    const left = this.#atom();
    const power = this.#take("**");
    return power ? { kind: "arithmetic", ...power, left, right: this.#nested(() => this.#unary()) } : left;
  }

  #atom(): Node {
    const token = this.#token;
    const { at } = token;
    if (token.kind === "literal") {
      this.#next++;
      return { kind: "literal", value: token.value, imaginary: token.imaginary, at };
    }
    if (token.kind === "name") {
      const { name, quoted } = token;
      this.#next++;
      if (!quoted && this.#take("(")) return { kind: "call", name, operands: this.#items(")"), at };
      return { kind: "name", name, quoted, at };
    }
    if (this.#take("True", "False")) return { kind: "literal", value: token.symbol === "True", at };
    if (token.symbol === "not")
      this.#fail('Put "not" and what follows it in brackets here, or write "~".', at);
    if (!this.#take("(")) this.#unexpected("a column, a number or a string");
    const inner = this.#nested(() => this.#or());
    this.#expect(")", 'an operator or ")"');
    return { ...inner, bracketed: true };
  }
}

export function parse(text: string): Node {
  if (typeof text !== "string") throw new InputError('A condition is text, such as "area > 60".');
  if (text.length > MOST_CHARACTERS) {
    const most = MOST_CHARACTERS.toLocaleString("en-US");
    const problem = `A condition can have at most ${most} characters. Pass a long list as a variable, or use a join.`;
    throw new ConditionError(problem, text, MOST_CHARACTERS);
  }
  return new Parser(text).parse();
}
