// A table by reference is linked one image at a time. Its outline says which rows those are, without reading any.

import type { Image } from "../catalog/image.js";
import { counted } from "../common/words.js";
import { rowsWhere } from "../tables/column-views.js";
import type { ColumnHeader } from "../tables/columns.js";
import { MOST_SETS } from "../tables/referenced/outline.js";
import { constantIn, type Outline, type Reference } from "../tables/referenced/records.js";
import type { RowSql } from "../tables/referenced/scanner.js";
import { ReferencedSnapshot } from "../tables/referenced/snapshot.js";
import { sql } from "../tables/sql.js";
import { tellsImagesApart } from "./names/vocabulary.js";
import { checkLinkOptions } from "./options.js";
import { findRowImages, type LinkSubject, mayHoldImageNames } from "./row-images.js";
import type { TableLink } from "./table-link.js";

const NAME_IMAGES =
  'No column was found to name the images of its rows. Name it, as in link: { image: "slide" }.';

/** The columns that may name images: first with those that must be read to tell, then without. */
export function namingColumns(headers: readonly ColumnHeader[], { files }: Reference): [string[], string[]] {
  const names = headers.filter(({ type }) => type === "long" || type === "string").map(({ name }) => name);
  const isConstant = (name: string) =>
    files.every((file) => file.rows === 0 || constantIn(file, name) !== undefined);
  const constant = names.filter(isConstant);
  return [
    names.filter((name) => constant.includes(name) || mayHoldImageNames(name) || tellsImagesApart(name)),
    constant,
  ];
}

/** The same question, asked of a table with one row for each set of an outline. Nothing for a stored table. */
export async function outlined(
  subject: LinkSubject,
): Promise<{ table: ReferencedSnapshot; outline: Outline; subject: LinkSubject } | undefined> {
  const { snapshot: table, options } = subject;
  if (!(table instanceof ReferencedSnapshot)) return undefined;
  checkLinkOptions(options, table);
  const { image, imageNames } = options;
  const outline = await table.outline([image ?? []].flat());
  if (!outline) return undefined;
  const own = { image, imageNames, object: null, mask: null, time: null };
  return {
    table,
    outline,
    subject: { ...subject, snapshot: table.tableOf(outline), options: own, isOutline: true },
  };
}

/** Of a table by reference, the rows of one image; or all, if no column names images. Any other subject stays as it is. */
export async function narrowed(subject: LinkSubject, image: Image | undefined): Promise<LinkSubject> {
  const { snapshot: table } = subject;
  if (!(table instanceof ReferencedSnapshot)) return subject;
  const found = image && (await outlined(subject));
  const sets = found && (await findRowImages(found.subject)).rows;
  if (!found || !sets?.columns.length) {
    const advice = found
      ? NAME_IMAGES
      : `Its images and files make more than ${counted(MOST_SETS, "pair")}. Attach fewer files.`;
    return { ...subject, snapshot: await table.whole(image && advice) };
  }
  const places = rowsWhere(sets.codes.length, (place) => sets.images[sets.codes[place] as number] === image);
  const snapshot = await table.part(found.outline, places);
  const codes = new Int32Array(snapshot.rowCount).fill(sets.codes[places[0] as number] as number);
  return {
    ...subject,
    snapshot,
    part: { table, image, outline: found.outline, sets, rows: { ...sets, codes } },
  };
}

/** Whether a row is a cell and not the background, by the key that a part was linked with. Nothing where all are. */
export function cellTest({ backgroundKey: key }: TableLink, table: ReferencedSnapshot): RowSql | undefined {
  if (!key?.column) return undefined;
  const [{ name, prefixAt }, zero] = [key.column, -(key.options.offset ?? 0) || 0];
  if ((table.reference.least.find(([column]) => column === name)?.[1] ?? -Infinity) > zero) return undefined;
  if (!prefixAt) return ({ column }) => sql`${column(name)} <> ${zero}`;
  // As `object-column.ts` reads an id in text.
  const digits = `0*${Math.abs(zero)}`;
  const bare = `${zero < 0 ? "-" : zero === 0 ? "-?" : ""}${digits}(\\.0*)?`;
  const pattern = zero < 0 ? bare : `${bare}|(?s:.*)[^\\d.]${digits}`;
  return ({ column }) => sql`NOT regexp_full_match(trim(${column(name)}), ${pattern})`;
}
