import { FileError, InputError } from "../common/errors.js";
import { baseName } from "../common/file-names.js";
import type { Calibration, PixelSource } from "../images/pixel-source.js";
import {
  describeExtent,
  type Geometry,
  hasShapeOf,
  type MaskScale,
  type Placement,
  placeMask,
  spansImage,
} from "../masks/placement.js";
import { folderOf, isWithin } from "../storage/paths.js";
import type { Records, Transaction } from "../storage/store.js";
import { describeShape, REWRITTEN, rewritten, type Shape, shapeOf } from "./image-records.js";
import { type PageAxes, pageAxesFor, withPageAxes } from "./mask-pages.js";
import { type ImageRecord, type MaskRecord, maskRecords, putMask, sameJson } from "./records.js";
import { sameFile } from "./source-index.js";
import type { Sources } from "./sources.js";

/** A mask that has been read but not yet stored. */
export interface MaskDraft extends Shape {
  source: MaskRecord["source"];
  fileName: string;
  calibration: Calibration;
  pageAxes?: PageAxes | undefined;
  /** What its reader warned of. */
  warnings?: readonly string[];
}

export interface MaskChoices {
  /** The name that the user gave. */
  name?: string | undefined;
  /** The name to take, or to start from, if they gave none. */
  role: string;
  scale?: MaskScale | undefined;
}

export function maskDraft(source: MaskDraft["source"], fileName: string, pixels: PixelSource): MaskDraft {
  return { source, fileName, ...shapeOf(pixels), calibration: pixels.calibration };
}

/** Reads the mask at `path`, which may be one of the labels inside `image`'s own OME-Zarr. */
export async function readMask(sources: Sources, path: string, image: ImageRecord): Promise<MaskDraft> {
  if (image.source.kind === "file" && baseName(folderOf(path)) === "labels") {
    const home = (await sources.locate(image.source)).path;
    if (isWithin(home, path) && [home, `${home}/${image.source.series}`].includes(folderOf(folderOf(path)))) {
      const { file } = await sources.read(home, image.source.multiscale);
      const { series: key } = image.source;
      const all = await file.series.find((series) => series.key === key)?.labels?.();
      const own = all?.find(({ name }) => name === baseName(path));
      if (own) return maskDraft({ kind: "labels", name: own.name }, own.name, await own.pixels());
    }
  }
  const { file, sourceOf } = await sources.read(path);
  const [series, ...others] = file.series;
  if (!series || others.length > 0) {
    throw new FileError(
      path,
      `holds ${file.series.length} images, and a mask is one. Save each to its own file.`,
    );
  }
  const pixels = await series.pixels();
  const unnamed = pixels.axesGuessed && !pixels.rgb;
  const pageAxes = unnamed ? pageAxesFor(image.size, pixels.size) : undefined;
  if (unnamed && !pageAxes) {
    const { c, z, t } = pixels.size;
    throw new FileError(
      path,
      `cannot be a mask of "${image.name}". It has ${c * z * t} pages of ${pixels.size.x} × ${pixels.size.y}, and the image is ${describeShape(image)}. ` +
        "A mask has one channel, so its pages must be the image's z-planes or timepoints. If the image is a " +
        "stack that was read as channels, save it with its axes named, as OME-TIFF or an ImageJ hyperstack.",
    );
  }
  // The reader warns of its own guess, which no longer applies.
  const warnings = pageAxes ? [] : file.warnings;
  return {
    ...maskDraft(sourceOf(series), baseName(path), withPageAxes(pixels, pageAxes)),
    pageAxes,
    warnings,
  };
}

export function placeOn(
  image: ImageRecord,
  mask: Geometry,
  { source, scale, imagePixelSize }: Pick<MaskRecord, "source" | "scale" | "imagePixelSize">,
): Placement {
  const ownLabels = source.kind === "labels";
  const pixelSize = { ...image.calibration.pixelSize, ...(ownLabels ? undefined : imagePixelSize) };
  return placeMask({ size: image.size, calibration: { ...image.calibration, pixelSize } }, mask, {
    scale,
    ownLabels,
  });
}

export function knownMask(records: Records, imageId: number, source: MaskRecord["source"]) {
  return maskRecords(records, imageId).find(({ source: known }) =>
    known.kind === "file" && source.kind === "file" ? sameFile(known, source) : sameJson(known, source),
  );
}

export function checkMaskName(records: Records, image: ImageRecord, name: string, maskId?: number): void {
  const other = maskRecords(records, image.id).find((mask) => mask.name === name && mask.id !== maskId);
  if (other) {
    throw new InputError(
      `"${image.name}" already has a mask named "${name}", from ${other.fileName}. Choose another name, or delete that mask.`,
    );
  }
}

function freeName(records: Records, imageId: number, { source }: MaskDraft, role: string): string {
  const taken = new Set(maskRecords(records, imageId).map(({ name }) => name));
  const folder = source.kind === "file" ? baseName(folderOf(source.path)) : role;
  const wishes = folder === role ? [role] : [role, `${folder}_${role}`];
  let name = wishes.find((wish) => !taken.has(wish));
  for (let count = 2; name === undefined; count++)
    if (!taken.has(`${role}_${count}`)) name = `${role}_${count}`;
  return name;
}

/** What deserves a word about a placement that the rule allows. */
function doubtAbout(image: ImageRecord, draft: MaskDraft, { scale, offset }: Placement, given?: MaskScale) {
  if (hasShapeOf(image.size, draft.size)) {
    const factors = typeof given === "object" ? Object.values(given) : [given ?? 1];
    if (factors.every((factor) => factor === 1)) return undefined;
    return `has the shape of "${image.name}", so it lies on it pixel for pixel and its scale is not used.`;
  }
  const spans = (["x", "y"] as const).every(
    (axis) => offset[axis] !== 0 || spansImage(image.size[axis], draft.size[axis], scale[axis]),
  );
  if (spans || draft.calibration.origin) return undefined;
  const covered = `${Math.round(draft.size.x * scale.x)} × ${Math.round(draft.size.y * scale.y)}`;
  return `covers ${covered} pixels of "${image.name}", which is ${describeExtent(image.size)}. Check that they belong together.`;
}

/**
 * Stores a mask, or brings the record of the same source up to date. Throws before it writes anything.
 * `known` is the record to replace, where that is not the one of the same source.
 */
export function storeMask(
  transaction: Transaction,
  image: ImageRecord,
  draft: MaskDraft,
  choices: MaskChoices,
  known = knownMask(transaction, image.id, draft.source),
): { record: MaskRecord; notes: string[] } {
  const { source, fileName, size, dtype, pageAxes, warnings = [] } = draft;
  const sameShape = known !== undefined && sameJson(known.size, size);
  const scale = choices.scale ?? (sameShape ? known.scale : undefined);
  const imagePixelSize = sameShape ? known.imagePixelSize : image.pixelSize;
  let placement: Placement;
  try {
    placement = placeOn(image, draft, { source, scale, imagePixelSize });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const where = source.kind === "file" ? source.path : fileName;
    throw new FileError(where, `cannot be a mask of "${image.name}". ${error.message}`, { cause: error });
  }
  const name = choices.name ?? known?.name ?? freeName(transaction, image.id, draft, choices.role);
  checkMaskName(transaction, image, name, known?.id);
  const id = known?.id ?? transaction.nextId("mask");
  const created = known?.created ?? new Date().toISOString();
  const record = {
    id,
    name,
    fileName,
    created,
    source,
    size,
    dtype,
    pageAxes,
    scale: structuredClone(scale),
    imagePixelSize,
  };
  if (known && sameJson(known, record)) return { record: known, notes: [] };
  putMask(transaction, image.id, record);
  const doubt = doubtAbout(image, draft, placement, choices.scale);
  const notes = [...warnings, doubt, known && rewritten(known, record) && REWRITTEN].filter(
    (note) => typeof note === "string",
  );
  return { record, notes: notes.map((note) => `${fileName}: ${note}`) };
}
