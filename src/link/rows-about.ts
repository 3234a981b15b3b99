import type { Catalog } from "../catalog/catalog.js";
import { ancestorsOf } from "../catalog/containment.js";
import type { Image } from "../catalog/image.js";
import { type ObjectType, ownerKey } from "../catalog/records.js";
import { CytolensError, messageOf } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { PREVIEW_ROWS } from "../common/preview.js";
import { previewOfArrow } from "../common/preview-arrow.js";
import { tableText } from "../common/preview-text.js";
import { rowsWhere } from "../tables/column-views.js";
import { narrowed } from "./parts.js";
import { checkCertain, findRowImages, type LinkSubject } from "./row-images.js";
import { findRowWells } from "./row-wells.js";

/** What one table says of an image. */
export interface RowsAbout {
  table: string;
  /** What the table is attached to. */
  parent: { type: ObjectType; id: number; name: string };
  /** The first 100. */
  columns: string[];
  /** The first 10, as short text. */
  rows: string[][];
  totalRows: number;
  /** Set where it cannot be told which rows are this image's. */
  problem?: string;
}

const MOST_TABLES = 20;
const MOST_COLUMNS = 100;

async function ownRows(subject: LinkSubject, image: Image): Promise<Uint32Array> {
  const { catalog, table, snapshot } = subject;
  const { rows } = await findRowImages(subject);
  checkCertain(rows, image, table.name);
  const isOwn = rows.images.map((each) => each === image);
  const wells = await findRowWells(snapshot);
  const own = new Set(
    ancestorsOf(catalog.store, image).flatMap(({ type, id }) => (type === "well" ? id : [])),
  );
  return rowsWhere(snapshot.rowCount, (row) => {
    const code = rows.codes[row] as number;
    // A row of the well counts unless it names an image, which may be another field.
    const namesImage =
      rows.images[code] ||
      (rows.columns[0] !== wells?.column && !["", "-1"].includes(rows.values[code] as string));
    return isOwn[code] || (!namesImage && own.has(wells?.ids[wells.codes[row] as number] as number));
  });
}

/** The image's rows, and its well's, in the tables attached to it and above it: nearest first, then newest first. */
export async function rowsAbout(catalog: Catalog, image: Image): Promise<RowsAbout[]> {
  const tables = (await catalog.tables.list()).reverse();
  const found: RowsAbout[] = [];
  for (const parent of [image, ...catalog.handles(ancestorsOf(catalog.store, image))]) {
    for (const table of tables.filter(
      (each) => !each[internals].deleted && each[internals].parent === ownerKey(parent),
    )) {
      if (found.length === MOST_TABLES) return found;
      const about = { table: table.name, parent: parent.toJSON() };
      try {
        const subject = await narrowed(
          { catalog, table, snapshot: table[internals].current(), options: {} },
          image,
        );
        const [{ snapshot }, rows] = [subject, await ownRows(subject, image)];
        if (rows.length === 0) continue;
        const head = await snapshot.take(
          rows.subarray(0, PREVIEW_ROWS),
          snapshot.headers.slice(0, MOST_COLUMNS).map(({ name }) => name),
        );
        const shown = tableText(previewOfArrow(head));
        found.push({
          ...about,
          columns: shown.columns.map(({ name }) => name),
          rows: shown.rows,
          totalRows: rows.length,
        });
      } catch (error) {
        if (!(error instanceof CytolensError)) throw error;
        found.push({ ...about, columns: [], rows: [], totalRows: 0, problem: messageOf(error) });
      }
    }
  }
  return found;
}
