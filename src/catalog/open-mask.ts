import { FileError, InputError } from "../common/errors.js";
import { warn } from "../common/task.js";
import type { PixelSource } from "../images/pixel-source.js";
import { withComponents } from "../masks/components.js";
import type { PlacedMask } from "../masks/placement.js";
import { maskPixels, readingOf } from "../masks/reading.js";
import { resampled } from "../masks/resampling.js";
import { doubtOfValues, sampleClasses } from "../masks/sampled-values.js";
import { maskShapesVersion } from "../rois/records.js";
import { allowCaching, type CacheOrigin } from "../storage/cache.js";
import { correctionNote, isOutdated, maskCorrections } from "./corrections.js";
import type { ImageAccess } from "./image-access.js";
import { shapeChange } from "./image-records.js";
import { placeOn } from "./mask-position.js";
import type { ImageRecord, MaskRecord } from "./records.js";

interface Opened {
  /** As its file has it. */
  stored: PixelSource;
  placed: PlacedMask;
}

function laidOn(image: ImageRecord, record: MaskRecord, stored: PixelSource): Opened {
  try {
    const placement = placeOn(image, stored, record);
    const objects = withComponents(stored, record.components, record.fileName);
    return { stored, placed: { ...placement, source: resampled(objects, placement.resampling) } };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new FileError(record.fileName, `cannot be a mask of "${image.name}". ${error.message}`, {
      cause: error,
    });
  }
}

function openPixels(
  { catalog: { sources, store }, owner: imageOwner }: ImageAccess,
  image: ImageRecord,
  record: MaskRecord,
) {
  const { id, name, created, correctedTo, ...reading } = record;
  const { source } = record;
  const key = ["mask", reading, image.size, image.calibration];
  const owner = { what: `the mask "${name}" of "${image.name}"`, relink: "mask.relink" };
  const layUnchanged = (
    pixels: PixelSource,
    changed: (how: string) => Error,
    origin: CacheOrigin | undefined,
  ) => {
    const change = shapeChange(record, pixels);
    if (change) throw changed(change);
    const opened = laidOn(image, record, pixels);
    const { source: shown, resampling } = opened.placed;
    const labels = source.kind === "labels" && source.name;
    allowCaching(shown, origin, "mask", labels, readingOf(record), record.components, resampling, shown.size);
    return opened;
  };

  if (source.kind === "memory") {
    const held = sources.held(source, owner);
    return sources.cached(key, async () => laidOn(image, record, maskPixels(held, record, record.fileName)));
  }
  if (source.kind === "rois") {
    return sources.cached([key, id, maskShapesVersion(store, image.id)], async () => {
      const { maskOfRois } = await import("../rois/shapes-as-mask.js");
      return laidOn(image, record, await maskOfRois(store, image.id, image.size, owner.what));
    });
  }
  if (source.kind === "file") {
    return sources.open(source, owner, key, async (series, changed, { origin }) =>
      layUnchanged(maskPixels(await series.pixels(), record, record.fileName), changed, origin),
    );
  }
  if (image.source.kind !== "file") throw new InputError(`"${image.name}" has no file to hold labels.`);
  return sources.open(image.source, imageOwner, key, async (series, changed, { origin }): Promise<Opened> => {
    const labels = (await series.labels?.())?.find((each) => each.name === source.name);
    if (!labels) throw changed(`it has no labels "${source.name}"`);
    const { stored, placed } = layUnchanged(await labels.pixels(), changed, origin);
    // They describe values, and components have other ids.
    if (record.components) return { stored, placed };
    const { colors, properties } = labels;
    return { stored, placed: { ...placed, colors, properties } };
  });
}

/** A mask's pixels and where they lie. The same object for as long as nothing changes. */
export async function openMask(access: ImageAccess, record: MaskRecord): Promise<PlacedMask> {
  const image = await access.corrected();
  const { stored, placed } = await openPixels(access, image, record);
  const { sources } = access.catalog;
  const subject = `The mask "${record.name}" of "${image.name}"`;
  if (isOutdated(record) && sources.isNews(`corrections of mask ${record.id}`)) {
    const note = correctionNote(maskCorrections(image, record, stored));
    if (note) warn(`${subject} ${note} Adding its file again ends this warning.`);
  }
  // Importing reads no pixels of an OME-Zarr's labels. The first of a name stands for those of a whole plate.
  const unsampled = record.source.kind === "labels" || record.correctedTo === undefined;
  if (unsampled && !record.components && sources.isNews(`values of the masks ${record.name}`)) {
    const doubt = doubtOfValues({ lossy: stored.lossy, classes: await sampleClasses(stored) });
    if (doubt) warn(`${subject} ${doubt}`);
  }
  return placed;
}
