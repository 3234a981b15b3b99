import { InputError } from "../../common/errors.js";
import type { ObjectId } from "../../masks/id-map.js";
import { compareIds } from "../../masks/id-map.js";
import { formatValue } from "../format.js";
import { type Frame, selectedObjects } from "../frame.js";
import { locateObject, locateRow, type Whereabouts } from "../locate.js";
import { cropOf } from "../pictures/crop.js";
import type { Args, ItemRef, ObjectRef, Page, Result } from "../protocol.js";
import type { SceneMask } from "../scene.js";
import { listedRows, pageOf, tableVersion } from "./row-list.js";

/** A view asked about something that is no longer on screen. It hears of the new state by itself. */
export class Outdated extends Error {}

/** The mask on screen, if it is the one whose numbering a view is using. */
export function maskWithKey({ scene: { mask } }: Frame, objectsKey: number): SceneMask {
  if (mask?.objects.index.serial !== objectsKey) throw new Outdated();
  return mask;
}

export function idOf(frame: Frame, { objectsKey, index }: ObjectRef): ObjectId {
  const id = maskWithKey(frame, objectsKey).objects.index.ids[index];
  if (id === undefined) throw new Outdated();
  return id;
}

export function locateItem(frame: Frame, item: ItemRef, signal?: AbortSignal): Promise<Whereabouts> {
  if (!("row" in item)) return locateObject(frame.scene, idOf(frame, item), frame.settings.z, signal);
  if (!frame.link || tableVersion(frame.link) !== item.tableVersion) throw new Outdated();
  return locateRow(frame, item.row, signal);
}

export async function galleryItems(
  frame: Frame,
  page: Page,
  signal?: AbortSignal,
): Promise<Result<"galleryItems">> {
  const { link, scene } = frame;
  if (link?.objects) {
    const rows = await listedRows(frame, signal);
    return {
      total: rows.length,
      offset: page.offset,
      items: pageOf(rows, page).map((row) => ({ row, tableVersion: tableVersion(link) })),
    };
  }
  if (!scene.mask) return { total: 0, offset: 0, items: [] };
  const { ids, serial } = scene.mask.objects.index;
  const objects = selectedObjects(frame, await scene.mask.objects.survey(signal), true);
  objects.sort((a, b) => compareIds(ids[a] as ObjectId, ids[b] as ObjectId));
  return {
    total: objects.length,
    offset: page.offset,
    items: pageOf(objects, page).map((index) => ({ objectsKey: serial, index })),
  };
}

const LARGEST_CROP = 512;

export async function crop(
  frame: Frame,
  { item, size }: Args<"crop">,
  signal?: AbortSignal,
): Promise<Result<"crop">> {
  let found: Whereabouts;
  try {
    found = await locateItem(frame, item, signal);
  } catch (error) {
    if (error instanceof InputError) return { title: error.message, caption: "no object" };
    throw error;
  }
  const column = frame.settings.layout.sort?.column;
  const sorted =
    column !== undefined && "row" in item ? await frame.link?.snapshot.take([item.row], [column]) : undefined;
  const value = sorted && formatValue(sorted.getChildAt(0)?.get(0));
  const { image, t } = found.scene;
  return {
    png: await cropOf(frame, found, Math.min(LARGEST_CROP, size), signal),
    title: `Object ${found.id} of ${image.name}${image.size.t > 1 ? `, t ${t}` : ""}${sorted ? `; ${column} ${value}` : ""}`,
    caption: value ?? `#${found.id}`,
  };
}

const MOST_FIELDS = 14;

/** An object's row for the tooltip. Where it has many columns, those in use come first. */
export async function describeObject(frame: Frame, object: ObjectRef): Promise<Result<"describeObject">> {
  const id = idOf(frame, object);
  const rows = frame.rows?.rowsOf(id) ?? [];
  const { link, settings, scene } = frame;
  if (!link || rows.length === 0) {
    const properties = Object.entries(scene.mask?.placed.properties?.[String(id)] ?? {});
    const fields = properties
      .slice(0, MOST_FIELDS)
      .map(([name, value]): [string, string] => [name, formatValue(value)]);
    return { id: String(id), rowCount: 0, fields, more: properties.length - fields.length };
  }
  const conditions = settings.clauses.flatMap((clause) =>
    clause.kind === "condition" ? [clause.condition] : [],
  );
  const inUse = (name: string): boolean =>
    name === settings.color?.column || conditions.some((text) => text.includes(name));
  const keys = link.keyColumns;
  const all = link.snapshot.headers
    .map(({ name }) => name)
    .filter((name) => !keys.includes(name) && name !== "Image Name");
  const shown = new Set(all.toSorted((a, b) => Number(inUse(b)) - Number(inUse(a))).slice(0, MOST_FIELDS));
  const columns = all.filter((name) => shown.has(name));
  const row = await link.snapshot.take(rows.slice(0, 1), columns);
  const fields = columns.map((name, at): [string, string] => [name, formatValue(row.getChildAt(at)?.get(0))]);
  return { id: String(id), rowCount: rows.length, fields, more: all.length - columns.length };
}
