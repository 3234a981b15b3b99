import { distance } from "fastest-levenshtein";
import { InputError } from "./errors.js";
import { listed } from "./words.js";

/** The candidate that `typed` most likely meant, if any is close enough to be a slip. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const apart = distance(wanted, candidate.toLowerCase());
    if (apart < bestDistance && apart < Math.max(wanted.length, candidate.length)) {
      best = candidate;
      bestDistance = apart;
    }
  }
  return best;
}

/** A sentence to end an error with: the nearest valid name, or else the valid names. */
export function suggestion(typed: string, candidates: Iterable<string>): string {
  const all = [...candidates];
  const near = nearest(typed, all);
  if (near !== undefined) return `Did you mean "${near}"?`;
  return all.length > 0 ? `Choose from ${listed(all)}.` : "There are none.";
}

/** Cells are not type-checked, so a misspelt option would otherwise be ignored without a word. */
export function checkOptions(call: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new InputError(
      `${call} takes its options as an object with any of ${listed(known, known.length)}.`,
    );
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key))
      throw new InputError(`${call} has no option "${key}". ${suggestion(key, known)}`);
  }
}

export function checkChoice<T extends string>(what: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${what} cannot be "${String(value)}". ${suggestion(String(value), choices)}`);
}
