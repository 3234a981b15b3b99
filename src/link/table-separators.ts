import { rowRange } from "../tables/data/rearrange.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import type { StoredSnapshot } from "../tables/stored/stored-snapshot.js";
import { mayNameImages } from "./names/vocabulary.js";
import { idLikeColumns, proposedIds } from "./object-column.js";
import type { LinkSubject } from "./row-images.js";
import { findSeparators } from "./separators.js";

/** In a longer table, a column whose name says that it holds ids is taken at its word here. */
const MOST_SEARCHED_ROWS = 200_000;

const known = new WeakMap<TableSnapshot, Map<unknown, Promise<string[]>>>();

async function search({ snapshot, options, isOutline }: LinkSubject): Promise<string[]> {
  // Its columns were chosen for that, and it has no ids to show it. A number that merely stays the same in a file names nothing.
  if (isOutline) {
    const { partitions = [] } = (snapshot as StoredSnapshot).layout.definition.reference ?? {};
    const names = snapshot.headers.filter(
      ({ name, type }) => type === "string" || partitions.includes(name) || mayNameImages(name),
    );
    return names.map(({ name }) => name);
  }
  const rows = rowRange(0, snapshot.rowCount);
  const proposed = await proposedIds(snapshot, options.object);
  const trusted = proposed.length > 0 && (options.object !== undefined || rows.length > MOST_SEARCHED_ROWS);
  const others = trusted || options.object === null ? [] : await idLikeColumns(snapshot, rows, proposed);
  for (const objects of [...proposed, ...others]) {
    const sets = await findSeparators(snapshot, rows, objects);
    if (sets.length > 0) return [...new Set(sets.flat())];
  }
  return [];
}

/** The columns that help to tell apart a table's rows with one id. They may name images, masks or timepoints. */
export function separatingColumns(subject: LinkSubject): Promise<string[]> {
  const byOption = known.get(subject.snapshot) ?? new Map<unknown, Promise<string[]>>();
  const { object } = subject.options;
  const found = byOption.get(object) ?? search(subject);
  known.set(subject.snapshot, byOption.set(object, found));
  found.catch(() => byOption.delete(object));
  return found;
}
