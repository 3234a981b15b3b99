import { category, folded } from "./characters.js";
import { type Node, widthOf } from "./nodes.js";
import { Scanner } from "./scanner.js";

const MOST_CHARACTERS = 10_000;
const MOST_NESTING = 100;
const NEWLINE = 10;
const NOTHING: Node = { kind: "sequence", items: [] };

function anchor(symbol: string, flags: string): Node {
  const lines = flags.includes("m");
  const word = category("w", flags.includes("a"));
  const isWord = (code: number | undefined): boolean => code !== undefined && word(code);
  const tests: Record<string, (text: readonly number[], at: number) => boolean> = {
    "^": (text, at) => at === 0 || (lines && text[at - 1] === NEWLINE),
    $: (text, at) => at === text.length || (text[at] === NEWLINE && (lines || at === text.length - 1)),
    "\\A": (_, at) => at === 0,
    "\\b": (text, at) => isWord(text[at - 1]) !== isWord(text[at]),
    "\\B": (text, at) => text.length > 0 && isWord(text[at - 1]) === isWord(text[at]),
  };
  return { kind: "anchor", test: tests[symbol] ?? ((text, at) => at === text.length) };
}

function foldOf(flags: string): (code: number) => number {
  const ascii = flags.includes("a");
  return flags.includes("i") ? (code) => folded(code, ascii) : (code) => code;
}

/** The syntax of Python's `re` for text. Flags are passed down as their letters. */
export class ParsedPattern extends Scanner {
  readonly root: Node;
  readonly names = new Map<string, number>();
  /** The body of each group, from the first. A group that is still open has none. */
  readonly groups: (Node | undefined)[] = [];
  readonly #conditions: { index: number; at: number }[] = [];
  #depth = 0;

  constructor(source: string) {
    super(source);
    if (source.length > MOST_CHARACTERS)
      this.fail(`A pattern can have at most ${MOST_CHARACTERS} characters.`, MOST_CHARACTERS);
    let flags = "";
    for (let more: string | undefined = ""; more !== undefined; more = this.take(/\(\?([aimsux]+)\)/y)?.[1]) {
      flags += more;
      this.#skipComments(flags);
    }
    this.root = { kind: "choice", options: this.#options(flags) };
    if (this.at < source.length) this.fail('This ")" closes nothing. Write "\\)" for the character.');
    for (const { index, at } of this.#conditions)
      if (index < 1 || index > this.groups.length) this.fail(`There is no group ${index}.`, at);
  }

  #skipComments(flags: string): void {
    while (this.take(/\(\?#[^)]*\)/y) || (flags.includes("x") && this.take(/[\t-\r ]+|#[^\n]*/y)));
  }

  #options(flags: string): Node[] {
    const options: Node[] = [];
    do {
      const items: Node[] = [];
      this.#skipComments(flags);
      while (this.at < this.source.length && !"|)".includes(this.source.charAt(this.at)))
        items.push(this.#repeated(flags));
      options.push({ kind: "sequence", items });
    } while (this.take(/\|/y));
    return options;
  }

  #count(): [least: number, most: number] | undefined {
    const found = this.take(/[*+?]|\{(?!\})(\d*)(,?)(\d*)\}/y);
    if (!found) return undefined;
    const [sign, least, comma, most] = found;
    if (least === undefined) return [sign === "+" ? 1 : 0, sign === "?" ? 1 : Infinity];
    return [Number(least), comma ? Number(most || Infinity) : Number(least)];
  }

  #repeated(flags: string): Node {
    const nothingToRepeat = 'There is nothing here to repeat. Write ".*" for any text, or "\\*" for a star.';
    const start = this.at;
    if (this.#count()) this.fail(nothingToRepeat, start);
    const body = this.#atom(flags);
    this.#skipComments(flags);
    const at = this.at;
    const count = this.#count();
    if (!count) return body;
    const [least, most] = count;
    if (body.kind === "anchor") this.fail(nothingToRepeat, at);
    if (most < least) this.fail("The smaller count comes first.", at);
    const manner = this.take(/[?+]/y)?.[0];
    this.#skipComments(flags);
    const repeat: Node = { kind: "repeat", body, least, most, lazy: manner === "?" };
    return manner === "+" ? { kind: "atomic", body: repeat } : repeat;
  }

  #atom(flags: string): Node {
    const start = this.at;
    const symbol = this.take(/[$^]|\\[AZzbB]/y)?.[0];
    if (symbol) return anchor(symbol, flags);
    if (this.take(/\(/y)) return this.#bracketed(flags, start);
    if (this.take(/\[/y)) return { kind: "character", test: this.set(flags) };
    if (this.take(/\./y))
      return { kind: "character", test: (code) => code !== NEWLINE || flags.includes("s") };
    const number = this.take(/\\(?![0-7]{3})([1-9]\d?)/y)?.[1];
    if (number) return this.#reference(Number(number), flags, start);
    const wanted = this.character(flags);
    if (typeof wanted !== "number") return { kind: "character", test: wanted };
    const fold = foldOf(flags);
    return { kind: "character", test: (code) => fold(code) === fold(wanted) };
  }

  #reference(index: number, flags: string, at: number): Node {
    const body = this.groups[index - 1] ?? this.fail(`No group ${index} has ended before this place.`, at);
    return { kind: "reference", index, body, fold: foldOf(flags) };
  }

  #named(name: string, at: number): number {
    return this.names.get(name) ?? this.fail(`No group before this place is named "${name}".`, at);
  }

  #inner(flags: string, start: number): { kind: "choice"; options: Node[] } {
    if (++this.#depth > MOST_NESTING) this.fail(`Groups can be nested ${MOST_NESTING} deep at most.`, start);
    const options = this.#options(flags);
    if (!this.take(/\)/y)) this.fail('This "(" is never closed. Write "\\(" for the character.', start);
    this.#depth--;
    return { kind: "choice", options };
  }

  #bracketed(flags: string, start: number): Node {
    const name = this.take(/\?P<([\p{ID_Start}_]\p{ID_Continue}*)>/uy)?.[1];
    if (name !== undefined || !this.take(/\?/y)) {
      const index = this.groups.push(undefined);
      if (name !== undefined && this.names.has(name)) this.fail(`Two groups are named "${name}".`, start);
      if (name !== undefined) this.names.set(name, index);
      const body = this.#inner(flags, start);
      this.groups[index - 1] = body;
      return { kind: "group", index, body };
    }
    const referred = this.take(/P=([^)]*)\)/y)?.[1];
    if (referred !== undefined) return this.#reference(this.#named(referred, start), flags, start);
    if (this.take(/>/y)) return { kind: "atomic", body: this.#inner(flags, start) };
    const look = this.take(/(<?)([=!])/y);
    if (look) {
      const body = this.#inner(flags, start);
      const back = look[1] ? widthOf(body) : 0;
      if (Number.isNaN(back)) this.fail("A look-behind must always match the same length.", start);
      return { kind: "look", body, back, negated: look[2] === "!" };
    }
    const condition = this.take(/\(([^)]*)\)/y)?.[1];
    if (condition !== undefined) {
      const index = /^\d+$/.test(condition) ? Number(condition) : this.#named(condition, start);
      this.#conditions.push({ index, at: start });
      const [yes = NOTHING, no = NOTHING, third] = this.#inner(flags, start).options;
      if (third) this.fail("A conditional has at most two branches.", start);
      return { kind: "conditional", index, options: [yes, no] };
    }
    const scoped = this.take(/([aimsux]*)(?:-([imsx]+))?:/y);
    if (scoped) {
      const [, on = "", off = ""] = scoped;
      const dropped = on.includes("u") ? `${off}a` : off;
      return this.#inner([...flags, ...on].filter((flag) => !dropped.includes(flag)).join(""), start);
    }
    if (this.take(/[aimsux]+\)/y)) this.fail("Flags for the whole pattern belong at its start.", start);
    return this.fail('Python knows no such group. A named one is written "(?P<name>…)".', start);
  }
}
