import { InputError } from "../../common/errors.js";
import { RowsByCode } from "../../common/rows-by-code.js";
import { geometryColumnOf } from "../../link/shapes-in-table.js";
import type { TableLink } from "../../link/table-link.js";
import { cropOf } from "../export/pictures/crop.js";
import { rowsOfObject } from "../layers/object-rows.js";
import type { LayerObjects } from "../layers/objects.js";
import type { Args, Description, ItemRef, ObjectRef, Page, Result } from "../protocol/messages.js";
import { Outdated } from "../protocol/stale-gestures.js";
import { sortedIds } from "../selection/object-sets.js";
import type { Frame } from "../state/frame.js";
import { type LayerFrame, selectedObjects } from "../state/layer-frame.js";
import { formatValue } from "./format.js";
import { locateObject, locateRow, type Whereabouts } from "./locate.js";
import { listedRows, pageOf, tableVersion } from "./row-list.js";

/** The layer on screen whose numbering a view is using. Two may show one mask, and then the active one comes first. */
export function layerWithKey(
  { active, layers }: Frame,
  objectsKey: number,
): LayerFrame & { objects: LayerObjects } {
  const layer = [active, ...layers].find(({ objects }) => objects?.key === objectsKey);
  if (!layer?.objects) throw new Outdated();
  return layer as LayerFrame & { objects: LayerObjects };
}

/** The object that the page means by a number. */
export function objectOf(
  frame: Frame,
  { objectsKey, index }: ObjectRef,
): { layer: LayerFrame; objects: LayerObjects; object: number } {
  const layer = layerWithKey(frame, objectsKey);
  const { objects } = layer;
  const object = objects.sent ? objects.sent[index] : index;
  if (object === undefined || !(object >= 0 && object < objects.end)) throw new Outdated();
  return { layer, objects, object };
}

export function locateItem(frame: Frame, item: ItemRef, signal?: AbortSignal): Promise<Whereabouts> {
  const { active, scene, settings } = frame;
  if (!("row" in item)) {
    const { objects, object } = objectOf(frame, item);
    return locateObject(scene, objects, object, settings.z, signal);
  }
  if (!active.link || tableVersion(active.link) !== item.tableVersion) throw new Outdated();
  return locateRow(frame, active, item.row, signal);
}

const galleries = new WeakMap<Uint32Array, { link: TableLink; rows: Uint32Array }>();

/** A table may describe images that are not in the workspace. Their rows have no crop, so they come last. */
function presentFirst(link: TableLink, listed: Uint32Array): Uint32Array {
  const { images, codes } = link.places.images;
  if (link.rois || images.every(Boolean)) return listed;
  const known = galleries.get(listed);
  if (known?.link === link) return known.rows;
  const { rows } = new RowsByCode(
    codes.map((code) => (images[code] ? 0 : 1)),
    2,
    listed,
  );
  galleries.set(listed, { link, rows });
  return rows;
}

export async function galleryItems(
  { active }: Frame,
  page: Page,
  signal?: AbortSignal,
): Promise<Result<"galleryItems">> {
  const { link, objects, rows } = active;
  const { offset } = page;
  if (link && (rows || link.key)) {
    const listed = presentFirst(link, await listedRows(active, signal));
    return {
      total: listed.length,
      offset,
      items: pageOf(listed, page).map((row) => ({ row, tableVersion: tableVersion(link) })),
    };
  }
  if (!objects) return { total: 0, offset: 0, items: [] };
  const ids = sortedIds(
    selectedObjects(active, await objects.extents(signal), true).map((object) => objects.idOf(object)),
  );
  return {
    total: ids.length,
    offset,
    items: pageOf(ids, page).map((id) => ({ objectsKey: objects.key, index: objects.find(id) })),
  };
}

const LARGEST_CROP = 512;

export async function crop(
  frame: Frame,
  { item, size, channels, column = frame.active.settings.sort?.column }: Args<"crop">,
  signal?: AbortSignal,
): Promise<Result<"crop">> {
  let found: Whereabouts;
  try {
    found = await locateItem(frame, item, signal);
  } catch (error) {
    if (error instanceof InputError) return { title: error.message, caption: "no object" };
    throw error;
  }
  const { link } = frame.active;
  const sorted =
    column !== undefined && "row" in item ? await link?.snapshot.take([item.row], [column]) : undefined;
  const value = sorted && formatValue(sorted.getChildAt(0)?.get(0));
  const {
    scene: { image, t },
    objects,
    object,
  } = found;
  const { title } = objects.describe(object);
  const side = Math.min(LARGEST_CROP, size);
  return {
    png: await cropOf(frame, found, side, signal),
    byChannel:
      channels && (await Promise.all(channels.map((name) => cropOf(frame, found, side, signal, name)))),
    title: `${title} of ${image.name}${image.size.t > 1 ? `, t ${t}` : ""}${sorted ? `; ${column} ${value}` : ""}`,
    caption: value ?? (objects.place ? `#${objects.idOf(object)}` : title),
  };
}

const MOST_FIELDS = 14;

/** A row for a tooltip. Where it has many columns, those in use are kept. */
async function fieldsOf(
  { link, settings }: LayerFrame,
  row: number | undefined,
): Promise<Pick<Description, "fields" | "more">> {
  if (!link || row === undefined) return { fields: [], more: 0 };
  const conditions = settings.clauses.flatMap((clause) =>
    clause.kind === "condition" ? [clause.condition] : [],
  );
  const inUse = (name: string): boolean =>
    name === settings.color?.column || conditions.some((text) => text.includes(name));
  // A point's `cell_id` is worth seeing.
  const keys = [
    ...(settings.kind === "points" ? link.places.columns : link.keyColumns),
    "Image Name",
    "Roi Name",
    geometryColumnOf(link.snapshot),
    typeof settings.shapes === "object" ? settings.shapes.geometry : undefined,
  ];
  const all = link.snapshot.headers.map(({ name }) => name).filter((name) => !keys.includes(name));
  const shown = new Set(all.toSorted((a, b) => Number(inUse(b)) - Number(inUse(a))).slice(0, MOST_FIELDS));
  const columns = all.filter((name) => shown.has(name));
  const values = await link.snapshot.take([row], columns);
  return {
    fields: columns.map((name, at) => [name, formatValue(values.getChildAt(at)?.get(0))]),
    more: all.length - columns.length,
  };
}

/** An object's row, or without one what its file says of it. */
export async function describeObject(frame: Frame, reference: ObjectRef): Promise<Description> {
  const { layer, objects, object } = objectOf(frame, reference);
  const rows = rowsOfObject(layer.rows, object);
  const { title, fields = [], always } = objects.describe(object);
  const own = always || rows.length === 0 ? fields : [];
  const ofRow = await fieldsOf(layer, rows[0]);
  return {
    title,
    rowCount: layer.rows && rows.length,
    fields: [
      ...own.slice(0, MOST_FIELDS).map(([name, value]): [string, string] => [name, formatValue(value)]),
      ...ofRow.fields,
    ],
    more: Math.max(0, own.length - MOST_FIELDS) + ofRow.more,
  };
}
