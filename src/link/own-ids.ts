// Points and shapes carry their own ids, which may be any text.

import { toObjectId } from "../masks/id-map.js";
import type { AnyId } from "../rois/sets/shape-set.js";
import { columnData, distinctIn, isNumeric, numbersIn } from "../tables/column-views.js";
import { PartSnapshot } from "../tables/referenced/part.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import { columnsLike } from "./options.js";

/** In the order in which they are preferred. The last are pandas' names for an index without one. */
const ID_NAMES = [
  /^(objectid|cellid|entityid|instanceid|barcode|objectnumber)$/,
  /^(id|label|object)$/,
  /^(transcript|spot|molecule)id$/,
  /^(index|indexlevel0)$/,
];

/** The one form of an id, so that 12, 12n and "12" are one. "012" stays text. */
export function plainId(id: AnyId): AnyId {
  if (typeof id !== "string")
    return typeof id === "number" && !Number.isInteger(id) ? String(id) : toObjectId(id);
  return /^(0|-?[1-9]\d*)$/.test(id) ? toObjectId(BigInt(id)) : id;
}

export function namedIdColumns(snapshot: TableSnapshot): string[] {
  const usable = (name: string): boolean =>
    snapshot.headers.some((each) => each.name === name && ["long", "double", "string"].includes(each.type));
  return ID_NAMES.flatMap((pattern) => columnsLike(snapshot, pattern)).filter(usable);
}

/** Gives each row's id, exactly. Nothing for a blank. */
export async function ownIdsIn(
  snapshot: TableSnapshot,
  column: string,
): Promise<(row: number) => AnyId | undefined> {
  if (!isNumeric(snapshot, column)) {
    const { values, codes } = await distinctIn(snapshot, column);
    return (row) =>
      values[codes[row] as number] ? plainId(values[codes[row] as number] as string) : undefined;
  }
  const [numbers, { values }] = [await numbersIn(snapshot, column), await columnData(snapshot, column)];
  return (row) => {
    const number = numbers[row] as number;
    if (Number.isSafeInteger(number)) return number;
    return values instanceof BigInt64Array
      ? values[row]
      : Number.isFinite(number)
        ? plainId(number)
        : undefined;
  };
}

/** Of one image's part of a table by reference, each row's number in the whole table. */
export function rowNumbersIn(snapshot: TableSnapshot): ((row: number) => number) | undefined {
  return snapshot instanceof PartSnapshot && !snapshot.isAll
    ? (row) => snapshot.rows[row] as number
    : undefined;
}

/** So many rows without a repeat are enough. A column of each transcript's cell repeats long before. */
const CHECKED_ROWS = 200_000;

/** The first column whose name says that it holds ids, and that has another in each of these rows. */
export async function uniqueIdColumn(
  snapshot: TableSnapshot,
  rows: Uint32Array,
): Promise<string | undefined> {
  for (const column of namedIdColumns(snapshot)) {
    const idAt = await ownIdsIn(snapshot, column);
    const seen = new Set<AnyId | undefined>([undefined]);
    if (rows.subarray(0, CHECKED_ROWS).every((row) => seen.size < seen.add(idAt(row)).size)) return column;
  }
  return undefined;
}
