import { mapFew } from "../common/async.js";
import { FileError, messageOf } from "../common/errors.js";
import { baseName } from "../common/file-names.js";
import { internals } from "../common/internals.js";
import { withoutAxesNotes } from "../images/axes/guess.js";
import { checkAxes, withAxes } from "../images/axes/with-axes.js";
import { partAmong } from "../images/parts.js";
import type { Calibration, PixelSource } from "../images/pixel-source.js";
import type { ImageFile, Series } from "../images/reader.js";
import type { FileStack } from "../images/stacks/open.js";
import type { MaskReading } from "../masks/reading.js";
import { type Classes, sampleClasses } from "../masks/sampled-values.js";
import { folderOf, isWithin } from "../storage/paths.js";
import type { Image } from "./image.js";
import type { ImageAccess } from "./image-access.js";
import { type Shape, shapeOf } from "./image-records.js";
import { type MaskHolder, type MaskPart, maskParts } from "./mask-parts.js";
import { masksOfFile } from "./mask-records.js";
import type { FileSource, ImageRecord, MaskRecord } from "./records.js";
import type { MaskOptions } from "./workflows/mask-options.js";

/** A mask that has been read but not yet stored. */
export interface MaskDraft extends Shape, Pick<PixelSource, "lossy" | "corrections"> {
  source: MaskRecord["source"];
  fileName: string;
  calibration: Calibration;
  reading?: MaskReading;
  /** Set where its file holds other masks too. */
  part?: Pick<MaskPart, "name" | "index"> | undefined;
  /** What a sample of it showed, if it was sampled and has few values. */
  classes?: Classes | undefined;
  /** What its reader warned of. */
  warnings?: readonly string[];
}

export function maskDraft(source: MaskDraft["source"], fileName: string, pixels: PixelSource): MaskDraft {
  const { calibration, lossy, corrections } = pixels;
  return { source, fileName, ...shapeOf(pixels), calibration, lossy, corrections };
}

/** What an OME-Zarr's plate has, and no file of masks for one image. */
const MOST_SERIES = 64;

interface DraftOptions extends Pick<MaskOptions, "part" | "axes"> {
  /** Whether to look at the values. True by default. */
  sample?: boolean;
  stack?: FileStack | undefined;
  /** The record that it is to replace, where that is not the one of the same file. */
  replacing?: MaskRecord;
}

async function draftOf(
  { holder, name, index, reading, pixels }: MaskPart,
  fileName: string,
  sample: boolean,
): Promise<MaskDraft> {
  const classes = sample || index !== undefined ? await sampleClasses(pixels) : undefined;
  const part = name === undefined && index === undefined ? undefined : { name, index };
  return { ...maskDraft(holder.source, fileName, pixels), reading, part, classes };
}

/** The masks in an array that has no file. */
export async function heldMasks(
  owner: Image,
  holder: MaskHolder,
  role: string,
  { part, sample = true }: DraftOptions,
) {
  await owner[internals].corrected();
  const parts = await maskParts([holder], owner[internals], role, part);
  return mapFew(parts, (one) => draftOf(one, role, sample));
}

/** The labels inside the image's own OME-Zarr that a path leads to, if it does. */
async function ownLabels({ catalog: { sources }, record: { source } }: ImageAccess, path: string) {
  if (source.kind !== "file" || source.stack || baseName(folderOf(path)) !== "labels") return undefined;
  const home = (await sources.locate(source)).path;
  if (!isWithin(home, path) || ![home, `${home}/${source.series}`].includes(folderOf(folderOf(path))))
    return undefined;
  const { file } = await sources.read(home, source, () => source);
  const all = await file.series.find(({ key }) => key === source.series)?.labels?.();
  return all?.find(({ name }) => name === baseName(path));
}

/** Where the image is itself one of several, the series of a file of masks are for as many images. */
function seriesFor(
  image: ImageRecord,
  file: ImageFile,
  path: string,
  { part, replacing }: DraftOptions,
): readonly Series[] {
  const { series, plate } = file;
  const before = replacing?.source.kind === "file" ? replacing.source.series : undefined;
  const wanted = series.filter(({ key, name }) =>
    part === undefined ? key === before || (name && name === image.seriesName) : name === part,
  );
  if (wanted.length === 1 || series.length === 1) return series.length === 1 ? series : wanted;
  if (!plate && series.length <= MOST_SERIES && (image.seriesName === undefined || part !== undefined))
    return series;
  if (part !== undefined) return [partAmong(series, part, path)];
  throw new FileError(
    path,
    `holds ${series.length} images, and does not say which is the mask of "${image.name}". Choose one, as in { path, part: 0 }.`,
  );
}

/** Reads the masks at `path`, which may be one of the labels inside the image's own OME-Zarr. There is at least one. */
export async function readMasks(
  owner: Image,
  path: string,
  options: DraftOptions = {},
): Promise<MaskDraft[]> {
  const { sample = true, replacing, stack } = options;
  const { sources, store } = owner[internals].catalog;
  const image = await owner[internals].corrected();
  const labels = await ownLabels(owner[internals], path);
  if (labels) {
    const holder = { source: { kind: "labels", name: labels.name } as const, pixels: await labels.pixels() };
    return [
      await draftOf({ holder, name: undefined, reading: {}, pixels: holder.pixels }, labels.name, sample),
    ];
  }
  const earlier = (source: FileSource) => (replacing ?? masksOfFile(store, image.id, source)[0])?.source;
  const { file, sourceOf } = await sources.read(path, { stack }, earlier);
  const chosen = seriesFor(image, file, path, options);
  const errors: unknown[] = [];
  const hold = async (series: Series): Promise<MaskHolder[]> => {
    const known = earlier(sourceOf(series));
    const axes =
      checkAxes(options.axes) ??
      (known?.kind === "file" && known.series === series.key ? known.axes : undefined);
    try {
      const name = file.series.length > 1 ? (series.name ?? "") : undefined;
      return [{ source: sourceOf(series, axes), name, pixels: withAxes(await series.pixels(), axes, path) }];
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      errors.push(error);
      return [];
    }
  };
  const holders = (await mapFew(chosen, hold)).flat();
  if (holders.length === 0) throw errors[0];
  // A series that was chosen by its name or position is the part.
  const isChosen =
    chosen.length < file.series.length ||
    (options.part !== undefined && options.part === chosen[0]?.name && chosen.length === 1);
  const part =
    (isChosen ? undefined : options.part) ?? (options.part === undefined ? replacing?.channel : undefined);
  const parts = await maskParts(holders, owner[internals], path, part);
  const warnings = [
    ...withoutAxesNotes(file.warnings),
    ...errors.map((error) => `A part is left out. ${messageOf(error)}`),
  ];
  const drafts = await mapFew(parts, (one) => draftOf(one, stack?.name ?? baseName(path), sample));
  return drafts.map((draft, at) => (at === 0 ? { ...draft, warnings } : draft));
}
