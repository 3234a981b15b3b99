import { FileError } from "../../common/errors.js";
import { counted, listed } from "../../common/words.js";
import type { Remarks } from "./loaded-table.js";

const MOST_COLUMNS = 100_000;

export function checkColumnCount(path: string, count: number): void {
  if (count <= MOST_COLUMNS) return;
  const most = MOST_COLUMNS.toLocaleString("en-US");
  throw new FileError(path, `has ${counted(count, "column")}, and at most ${most} can be read.`);
}

/** Names that a table accepts. Blank and repeated ones are spelt as pandas spells them. */
export function usableNames(given: readonly string[], { notes, warnings }: Remarks): string[] {
  const wanted = given.map((name, at) =>
    name.trim() === "" ? `Unnamed: ${at}` : name.replaceAll("\0", "").replace(/^__+/, "_"),
  );
  const taken = new Set(wanted);
  const repeats = new Map<string, number>();
  const names = wanted.map((name) => {
    let count = repeats.get(name);
    if (count === undefined) {
      repeats.set(name, 0);
      return name;
    }
    do count++;
    while (taken.has(`${name}.${count}`));
    repeats.set(name, count);
    taken.add(`${name}.${count}`);
    return `${name}.${count}`;
  });
  const unnamed = names.filter((_, at) => !given[at]?.trim());
  const renamed = names.filter((name, at) => given[at]?.trim() && name !== given[at]);
  if (unnamed.length > 0) notes.push(`Columns without a name became ${listed(unnamed)}.`);
  if (renamed.length > 0)
    warnings.push(`Column names that are repeated, or start with "__", became ${listed(renamed)}.`);
  return names;
}
