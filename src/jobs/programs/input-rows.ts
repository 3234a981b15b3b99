import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { narrowed } from "../../link/parts.js";
import { checkCertain, findRowImages, type LinkSubject } from "../../link/row-images.js";
import { distinctIn } from "../../tables/column-views.js";
import { encodeCsv } from "../../tables/formats/csv/write.js";
import type { PartSnapshot } from "../../tables/referenced/part.js";

/** Of a table by reference, only these images' rows are read. */
async function csvOfParts(subject: LinkSubject, images: readonly Image[]): Promise<string> {
  const found = new Set<number>();
  for (const image of images) {
    const { snapshot, part } = await narrowed(subject, image);
    if (part) checkCertain(part.sets, image, subject.table.name);
    for (const row of (snapshot as PartSnapshot).rows) found.add(row);
  }
  return new TextDecoder().decode(
    await encodeCsv(await subject.snapshot.take(Uint32Array.from(found).sort())),
  );
}

/** Gives the function that makes the CSV for `{table}`: the rows of some images, or all rows if they name none. */
export async function inputRows(catalog: Catalog, name: string | undefined) {
  if (name === undefined)
    throw new InputError(
      'The module uses {table}. Say which table that is, as in inputs: { table: "cells" }.',
    );
  const table = await catalog.tables.open(name);
  const snapshot = table[internals].current();
  const subject = { catalog, table, snapshot };
  if (snapshot.layout.definition.reference)
    return async (images: readonly Image[]) => csvOfParts({ ...subject, options: {} }, images);
  let { rows, names } = await findRowImages({ ...subject, options: {} });
  // A program must not take other images' rows for its own, whatever the column that names them is called.
  for (const { name: image, type } of snapshot.headers) {
    if (rows.columns.length > 0 || type !== "string") continue;
    const { values } = await distinctIn(snapshot, image);
    if (values.length <= names.scope.length && names.resolve(values).images.every(Boolean))
      ({ rows } = await findRowImages({ ...subject, options: { image } }));
  }
  const byImage = new Map<Image | undefined, number[]>();
  for (let row = 0; row < snapshot.rowCount; row++) {
    const image = rows.images[rows.codes[row] as number];
    const own = byImage.get(image) ?? [];
    if (own.push(row) === 1) byImage.set(image, own);
  }
  const isGeneral = rows.columns.length === 0 && !rows.images.some(Boolean);
  return async (images: readonly Image[]): Promise<string> => {
    if (!isGeneral) for (const image of images) checkCertain(rows, image, name);
    const own = (isGeneral ? [undefined] : images).flatMap((image) => byImage.get(image) ?? []);
    return new TextDecoder().decode(await encodeCsv(await snapshot.take(Uint32Array.from(own).sort())));
  };
}
