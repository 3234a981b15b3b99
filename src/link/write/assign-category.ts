import { Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { type Distinct, distinctIn } from "../../tables/column-views.js";
import { dictionaryData, textData } from "../../tables/data/text.js";
import { checkUnreserved } from "../../tables/headers.js";
import type { TableSnapshot } from "../../tables/snapshot.js";
import type { StoredTable } from "../../tables/stored/stored-table.js";
import type { TableLink } from "../table-link.js";
import { checkKeepsLink } from "./guard.js";

function sameText(a: Distinct, b: Distinct): boolean {
  return (
    a.codes.length === b.codes.length &&
    a.codes.every((code, row) => a.values[code] === b.values[b.codes[row] as number])
  );
}

/** The table as it is now, if a column still holds what was written. */
export async function unchangedSince(
  stored: StoredTable,
  column: string,
  written: Distinct,
): Promise<TableSnapshot> {
  const now = await stored.snapshot();
  const there = now.headers.some(({ name, type }) => name === column && type === "string");
  if (there && sameText(await distinctIn(now, column), written)) return now;
  throw new InputError(`Column "${column}" has changed since it was written, so that cannot be undone.`);
}

/**
 * Writes `value` into a text column for the rows marked 1, in one commit. Other rows keep theirs, or in a
 * new column get none. Gives the function that takes it back.
 */
export async function assignCategory(
  link: TableLink,
  column: string,
  value: string,
  rows: Uint8Array,
): Promise<() => Promise<void>> {
  const { snapshot } = link;
  const stored = link.subject.table[internals];
  stored.checkWritable();
  if (typeof value !== "string") throw new InputError('A category is text, such as "T cell".');
  const header = snapshot.headers.find(({ name }) => name === checkUnreserved("A column", column));
  if (header && header.type !== "string") {
    throw new InputError(
      `Column "${column}" is of type ${header.type}. Write categories into a text column, or a new one.`,
    );
  }
  const put = ({ values, codes }: Distinct, basis: TableSnapshot): Promise<void> => {
    const vector = new Vector([dictionaryData(codes, textData(values))]);
    return stored.putColumn(
      { name: column, description: header?.description ?? "", type: "string" },
      vector,
      basis,
    );
  };
  const before = header
    ? await distinctIn(snapshot, column)
    : { values: [""], codes: new Int32Array(snapshot.rowCount) };
  const values = before.values.includes(value) ? before.values : [...before.values, value];
  const code = values.indexOf(value);
  const after = { values, codes: before.codes.map((old, row) => (rows[row] ? code : old)) };
  await checkKeepsLink(link, column, after);
  await put(after, snapshot);

  return async () => {
    const now = await unchangedSince(stored, column, after);
    await (header ? put(before, now) : stored.dropColumn(column, now));
  };
}
