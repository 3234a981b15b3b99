import { ConditionError } from "../../common/errors.js";
import { type CharacterTest, category, inAnyCase } from "./characters.js";

const CONTROLS: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const HEX_DIGITS: Record<string, number> = { x: 2, u: 4, U: 8 };

/** Reads the parts of a pattern that stand for one character. */
export class Scanner {
  at = 0;

  constructor(readonly source: string) {}

  fail(problem: string, at = this.at): never {
    throw new ConditionError(problem, this.source, at);
  }

  /** Moves past what a sticky expression matches here, if it does. */
  take(expression: RegExp): RegExpExecArray | undefined {
    expression.lastIndex = this.at;
    const found = expression.exec(this.source) ?? undefined;
    if (found) this.at = expression.lastIndex;
    return found;
  }

  /** One character, which may be escaped, or a category such as `\d`. */
  character(flags: string): number | CharacterTest {
    const start = this.at;
    if (!this.take(/\\/y)) return this.take(/./suy)?.[0].codePointAt(0) as number;
    const octal = this.take(/[0-7]{1,3}/y)?.[0];
    if (octal) {
      const code = Number.parseInt(octal, 8);
      return code <= 0o377 ? code : this.fail("An octal escape goes up to \\377.", start);
    }
    const letter = this.take(/./suy)?.[0] ?? this.fail("The pattern ends in a backslash.", start);
    if (/[dws]/i.test(letter)) return category(letter, flags.includes("a"));
    const length = HEX_DIGITS[letter];
    if (length) {
      const code = Number.parseInt(this.take(new RegExp(`[\\da-f]{${length}}`, "iy"))?.[0] ?? "", 16);
      return code <= 0x10ffff ? code : this.fail(`\\${letter} needs ${length} hexadecimal digits.`, start);
    }
    if (letter === "N") this.fail("Characters cannot be given by name. Write the character itself.", start);
    if (!/[a-z\d]/i.test(letter)) return letter.codePointAt(0) as number;
    return CONTROLS[letter] ?? this.fail(`\\${letter} means nothing in a Python pattern.`, start);
  }

  /** What follows a `[`. */
  set(flags: string): CharacterTest {
    const start = this.at - 1;
    const negated = this.take(/\^/y) !== undefined;
    const ranges: [number, number][] = [];
    const categories: CharacterTest[] = [];
    do {
      if (this.at === this.source.length) this.fail('This "[" is never closed.', start);
      const from = this.at;
      const low = this.character(flags);
      if (this.take(/-(?=[^\]])/y)) {
        const high = this.character(flags);
        if (typeof low !== "number" || typeof high !== "number" || high < low)
          this.fail('This is no range of characters. Write "\\-" for a hyphen.', from);
        ranges.push([low, high]);
      } else if (typeof low === "number") ranges.push([low, low]);
      else categories.push(low);
    } while (!this.take(/]/y));

    const listed: CharacterTest = (code) => ranges.some(([low, high]) => code >= low && code <= high);
    const inRanges = flags.includes("i") ? inAnyCase(listed, flags.includes("a")) : listed;
    // Remembered, so that a step costs the same however long the set is.
    const known = new Map<number, boolean>();
    return (code) => {
      const holds = known.get(code) ?? (inRanges(code) || categories.some((test) => test(code))) !== negated;
      known.set(code, holds);
      return holds;
    };
  }
}
