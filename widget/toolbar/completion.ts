import { KEYWORDS } from "../../src/tables/conditions/tokens.js";

const MOST_SUGGESTIONS = 8;

export interface Completion {
  /** The part of the text that a choice replaces. */
  from: number;
  to: number;
  columns: string[];
}

/** The columns that might be meant by the name that ends at the caret. */
export function complete(text: string, caret: number, columns: readonly string[]): Completion | undefined {
  // Whatever is quoted and closed is blanked, so that only an open quote or a bare word is left to find.
  const before = text
    .slice(0, caret)
    .replace(/`[^`]*`|"[^"]*"|'[^']*'/g, (quoted) => " ".repeat(quoted.length));
  const open = /[`"'].*$/.exec(before);
  if (open && !open[0].startsWith("`")) return undefined;
  const word = open ?? /(?<![\p{L}\p{N}_.])[\p{L}_][\p{L}\p{N}_]*$/u.exec(before);
  if (!word) return undefined;
  const typed = text.slice(word.index + (open ? 1 : 0), caret);
  if (!open && (KEYWORDS.has(typed) || columns.includes(typed))) return undefined;

  const place = (column: string): number => column.toLowerCase().indexOf(typed.toLowerCase());
  const matches = columns.filter((column) => place(column) >= 0);
  matches.sort((a, b) => Math.min(1, place(a)) - Math.min(1, place(b)));
  const rest = (open ? /^`?/ : /^[\p{L}\p{N}_]*/u).exec(text.slice(caret))?.[0] ?? "";
  if (matches.length === 0) return undefined;
  return { from: word.index, to: caret + rest.length, columns: matches.slice(0, MOST_SUGGESTIONS) };
}
