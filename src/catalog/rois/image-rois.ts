import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { PREVIEW_ROWS, withPreview } from "../../common/preview.js";
import { checkOptions } from "../../common/suggest.js";
import { warn } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { checkRoi } from "../../rois/check.js";
import * as records from "../../rois/records.js";
import { QUPATH_ID, type RoiData, type RoiInput, type Shape } from "../../rois/shapes.js";
import { packRois } from "../../rois/stored/pack.js";
import { readRois, type StoredRoi } from "../../rois/stored/read.js";
import { asList } from "../arguments.js";
import type { Image } from "../image.js";
import { checkPlanes, fitWatch } from "./fit.js";
import { removeRois } from "./remove.js";
import { Roi } from "./roi.js";

/** A shape, a list of shapes, or an ROI, stored or not. */
export type Region = Shape | readonly Shape[] | RoiInput | Roi;

/** ROIs of one image, as handles or ids. */
export type RoiChoice = Roi | number | bigint | Iterable<Roi | number | bigint>;

/** There is one handle an ROI for as long as anyone holds it. */
const handles = new WeakMap<Image, Map<number, WeakRef<Roi>>>();
const dropped = new FinalizationRegistry<[Map<number, WeakRef<Roi>>, number]>(([known, id]) => {
  if (!known.get(id)?.deref()) known.delete(id);
});

export function roiHandle(image: Image, stored: StoredRoi): Roi {
  const known = handles.get(image) ?? new Map<number, WeakRef<Roi>>();
  handles.set(image, known);
  const held = known.get(stored.id)?.deref();
  if (held) {
    held[internals].last = stored;
    return held;
  }
  const roi = new Roi(image, stored);
  known.set(stored.id, new WeakRef(roi));
  dropped.register(roi, [known, stored.id]);
  return roi;
}

/** Handles that show themselves as one table. */
export function roiList(image: Image, stored: readonly StoredRoi[]): Roi[] {
  const rois = stored.map((each) => roiHandle(image, each));
  const row = ({ id, name, category, type, shapes }: Roi) => [
    id,
    name,
    category,
    type,
    [...new Set(shapes.map(({ kind }) => kind))].join(", "),
  ];
  return withPreview(rois, () => ({
    title: `${counted(rois.length, "ROI")} of ${image.name}`,
    table: {
      columns: ["id", "name", "category", "type", "shapes"].map((name) => ({ name })),
      rows: rois.slice(0, PREVIEW_ROWS).map(row),
      totalRows: rois.length,
    },
  }));
}

export function checkRegion(region: Region): RoiData {
  if (region instanceof Roi) return region.toJSON();
  return checkRoi(Array.isArray(region) ? { shapes: region } : region);
}

/** The ROIs that a user chose, or else all, in the order of their ids. */
export async function chosenRois(image: Image, choice?: RoiChoice | null): Promise<StoredRoi[]> {
  const { store } = await image[internals].refreshed();
  if (choice === undefined || choice === null) return readRois(store, image.id);
  const items = typeof choice === "object" && Symbol.iterator in choice ? [...choice] : [choice];
  const ids = items.map((item) => {
    if (item instanceof Roi ? item.image === image : ["number", "bigint"].includes(typeof item))
      return item instanceof Roi ? item.id : Number(item);
    throw new InputError(`Give ROIs of "${image.name}", as image.rois() does, or their ids.`);
  });
  const found = await readRois(store, image.id, ids);
  const present = new Set(found.map(({ id }) => id));
  const missing = ids.find((id) => !present.has(id));
  if (missing === undefined) return found;
  throw new InputError(`"${image.name}" has no ROI with id ${missing}. It may have been deleted.`);
}

export async function listRois(image: Image, choice?: RoiChoice): Promise<Roi[]> {
  return roiList(image, await chosenRois(image, choice));
}

export async function addRois(image: Image, regions: readonly Region[]): Promise<Roi[]> {
  if (!Array.isArray(regions)) throw new InputError("addRois takes a list. For one ROI, call addRoi.");
  const { store } = await image[internals].refreshed();
  store.require("annotate");
  function* checked(): Generator<RoiData> {
    for (const [at, region] of regions.entries()) {
      try {
        const roi = checkRegion(region);
        checkPlanes(image, roi.shapes);
        yield roi;
      } catch (error) {
        if (regions.length === 1 || !(error instanceof InputError)) throw error;
        throw new InputError(`At index ${at} of the list: ${error.message}`);
      }
    }
  }
  const parcel = await packRois(store, checked());
  const ids = await image[internals].change("annotate", (transaction) =>
    records.addRois(transaction, image.id, parcel),
  );
  return roiList(image, await readRois(store, image.id, ids));
}

export async function deleteRois(image: Image, choice: RoiChoice): Promise<void> {
  if (choice === undefined || choice === null)
    throw new InputError("Say which ROIs to delete. For all, call image.deleteRois(await image.rois()).");
  const ids = (await chosenRois(image, choice)).map(({ id }) => id);
  await image[internals].change("annotate", (transaction) => removeRois(transaction, image.id, ids));
}

/** In one commit. The copies share their files, so many images cost little more than one. */
export async function copyRois(
  image: Image,
  to: Image | readonly Image[],
  options: { rois?: RoiChoice },
): Promise<Roi[]> {
  checkOptions("copyRois", options, ["rois"]);
  const { catalog } = image[internals];
  const given = new Set(
    asList(to).map((target) => catalog.own("What ROIs are copied to", target, ["image"])),
  );
  // So that all images of a dataset can be given, the template's own among them.
  const targets = [...given].filter((target) => target !== image);
  const originals = await chosenRois(image, options.rois);
  catalog.store.require("annotate");
  const watches = targets.map(fitWatch);
  function* copies(): Generator<RoiData> {
    for (const original of originals) {
      // Measurements, and QuPath's id, describe the image that they came from.
      const { properties: { [QUPATH_ID]: _, ...properties } = {}, ...roi } = original.read();
      for (const watch of watches) watch.see(roi);
      yield Object.keys(properties).length > 0 ? { ...roi, properties } : roi;
    }
  }
  const parcel = await packRois(catalog.store, copies());
  const added = await catalog.store.commit("annotate", (transaction) =>
    targets.map((target) => records.addRois(transaction, target[internals].existing(transaction).id, parcel)),
  );
  for (const watch of watches) watch.report(`"${image.name}"`);
  const resized = targets.filter(({ size }) => size.x !== image.size.x || size.y !== image.size.y);
  if (resized.length > 0 && originals.length > 0)
    warn(
      `${counted(resized.length, "image differs", "images differ")} in size from "${image.name}". The ROIs keep their positions in pixels.`,
    );
  const lists = await Promise.all(targets.map((target, at) => listRois(target, added[at])));
  return lists.flat();
}
