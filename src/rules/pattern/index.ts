import { InputError } from "../../common/errors.js";
import { Matcher } from "./matcher.js";
import { ParsedPattern } from "./parse.js";

/** Some hundredths of a second. A pattern that reads a text once needs under ten steps a character. */
const STEPS = 1_000_000;
const STEPS_A_CHARACTER = 20;

/** The whole match, and then each group. A group that took no part is undefined. */
export type Match = (string | undefined)[];

/** A regular expression as Python's `re` reads it. It gives up with an error where Python would hang. */
export class Pattern {
  readonly #parsed: ParsedPattern;

  /** Throws a `ConditionError` that points at the fault. */
  constructor(readonly source: string) {
    this.#parsed = new ParsedPattern(source);
  }

  get groupCount(): number {
    return this.#parsed.groups.length;
  }

  /** The number of each named group. */
  get names(): ReadonlyMap<string, number> {
    return this.#parsed.names;
  }

  /** Like `re.match`: it is anchored at the start only. */
  matches(text: string): boolean {
    return this.#matcher([...text]).match(this.#parsed.root, 0) !== undefined;
  }

  /** Like `re.finditer`. */
  findAll(text: string): Match[] {
    const characters = [...text];
    const matcher = this.#matcher(characters);
    const matches: Match[] = [];
    for (let start = 0, emptyAt = -1; start <= characters.length; ) {
      const end = matcher.match(this.#parsed.root, start, undefined, emptyAt);
      if (!end) {
        start++;
        continue;
      }
      const match: Match = Array.from({ length: this.groupCount + 1 });
      match[0] = characters.slice(start, end.at).join("");
      for (let group = end.captures; group; group = group.earlier)
        match[group.index] ??= characters.slice(group.start, group.end).join("");
      matches.push(match);
      emptyAt = end.at === start ? start : -1;
      start = end.at;
    }
    return matches;
  }

  #matcher(characters: string[]): Matcher {
    const codes = characters.map((character) => character.codePointAt(0) as number);
    return new Matcher(codes, STEPS + STEPS_A_CHARACTER * codes.length, () => {
      throw new InputError(
        `The pattern ${this.source} takes too many steps on "${characters.slice(0, 60).join("")}". ` +
          'A repeat within a repeat, as in "(a+)+", is the usual cause: remove one, or make it possessive ("a++").',
      );
    });
  }
}
