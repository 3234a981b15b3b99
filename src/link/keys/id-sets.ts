// What the ids alone say of a key, beside all those of the mask.
import { counted } from "../../common/words.js";
import { beyondChance } from "../evidence/statistics.js";
import { namesIds } from "../names/vocabulary.js";
import type { ObjectColumn } from "../object-column.js";
import type { Inquiry } from "./inquiry.js";
import { type Key, keyByColumn, keyName } from "./key.js";

/** So many ids do not all lie one off by accident. */
const MANY = 8;

interface IdSet {
  /** How many different ids the rows have, and how many of those the mask has. */
  count: number;
  inMask: number;
  lowest: number;
  highest: number;
  /** Whether they are exactly the mask's. */
  equal: boolean;
  /** Whether they go from 0 or 1 upwards with no gap. */
  gapless: boolean;
}

export function idSetOf(
  { known }: Pick<Inquiry, "known">,
  rows: Uint32Array,
  { idAt }: Pick<Key, "idAt">,
): IdSet {
  const seen = new Uint8Array(known.count);
  // Beside a sample of the mask most ids are foreign, and a set of a million takes a second.
  const [smallForeign, foreign] = [new Uint8Array(2 * rows.length), new Set<unknown>()];
  let small = 0;
  let [inMask, lowest, highest] = [0, Infinity, -Infinity];
  for (const row of rows) {
    const id = idAt(row);
    if (id === undefined) continue;
    const object = known.find(id);
    if (object >= 0) {
      if (!seen[object]) inMask += seen[object] = 1;
    } else if (typeof id !== "number" || id < 0 || id >= smallForeign.length) foreign.add(id);
    else if (!smallForeign[id]) small += smallForeign[id] = 1;
    lowest = Math.min(lowest, Number(id));
    highest = Math.max(highest, Number(id));
  }
  const count = inMask + small + foreign.size;
  const gapless = (lowest === 0 || lowest === 1) && highest - lowest + 1 === count;
  return { count, inMask, lowest, highest, equal: count === inMask && inMask === known.count, gapless };
}

/** The key with 1 added or taken off, where the ids show that the table and the mask count from different starts. */
export function shiftedByOne(
  inquiry: Inquiry,
  column: ObjectColumn,
): { key: Key; evidence: string } | undefined {
  const { rows, target } = inquiry;
  const own = idSetOf(inquiry, rows, column);
  const hasBackgroundRow = target.hasBackground && own.lowest === 0;
  if (own.inMask === own.count || (hasBackgroundRow && own.inMask === inquiry.known.count)) return undefined;
  for (const offset of [1, -1]) {
    const key = keyByColumn(column, offset);
    const moved = idSetOf(inquiry, rows, key);
    const telling = moved.equal
      ? own.lowest === 0 || own.count >= MANY
      : moved.inMask === moved.count && own.count - own.inMask - Number(hasBackgroundRow) >= MANY / 2;
    if (telling)
      return {
        key,
        evidence: `The ids in "${column.name}" run from ${own.lowest} to ${own.highest}. ${offset > 0 ? "With 1 added" : "With 1 taken off"}, all are ids of ${target.name}.`,
      };
  }
  return undefined;
}

/** Why these ids cannot be the mask's, whatever else is in the table. */
export function objectionToIds(inquiry: Inquiry, key: Key): string | undefined {
  const { rows, known, target } = inquiry;
  const { count, inMask, lowest, highest, gapless } = idSetOf(inquiry, rows, key);
  const name = keyName(key.options);
  const lacking = count - inMask - Number(target.hasBackground && lowest === 0);
  if (gapless && count === known.count && count >= MANY / 2 && lacking > 0)
    return `The ids in ${name} run from ${lowest} to ${highest} without a gap, while those of ${target.name} have gaps, so they seem to have been renumbered`;
  if (inMask === 0 && count >= MANY && known.count > 0 && !inquiry.outOfStep)
    return `None of the ids in ${name}, which run from ${lowest} to ${highest}, is one of ${target.name}`;
  if (rows.length >= MANY && rows.length <= known.count && 3 * count <= rows.length)
    return `${name} has only ${counted(count, "value")} in ${counted(rows.length, "row")}, as a class would`;
  return undefined;
}

/** Whether a column that nothing proposes holds the mask's ids, where no accident could have given it those. */
export function holdsMaskIds(inquiry: Inquiry, column: ObjectColumn): boolean {
  const { rows, known } = inquiry;
  const { count, inMask, lowest, highest, equal } = idSetOf(inquiry, rows, column);
  const counts = rows.every((row, at) => Number(column.idAt(row)) === lowest + at);
  if (count < 3 || inMask < count || (counts && !namesIds(column.name))) return false;
  const between = known.ids.filter((id) => id >= lowest && id <= highest).length;
  return (equal && count === rows.length) || beyondChance(count, count, between / (highest - lowest + 1), 10);
}
