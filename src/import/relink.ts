import type { Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import { describePixels, notesOnRereading, shapeChange } from "../catalog/image-records.js";
import type { Mask } from "../catalog/mask.js";
import { type MaskDraft, readMasks } from "../catalog/mask-drafts.js";
import { knownMask, storeMask } from "../catalog/mask-records.js";
import type { FileSource, ImageRecord, MaskRecord } from "../catalog/records.js";
import { importedImage, updateImage } from "../catalog/source-index.js";
import type { Sources } from "../catalog/sources.js";
import type { ImagePlace } from "../catalog/workflows/image-place.js";
import type { MaskFile, MaskOptions } from "../catalog/workflows/mask-options.js";
import { mapFew } from "../common/async.js";
import { FileError, InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { pathAndOptions } from "../common/path-options.js";
import { checkOptions } from "../common/suggest.js";
import { breathe, warn, withProgress } from "../common/task.js";
import { counted } from "../common/words.js";
import { checkAxes, withAxes } from "../images/axes/with-axes.js";
import { looksLikeImage } from "../images/open.js";
import { hasOpenAxes } from "../masks/axes.js";
import { LOGIN_OPTIONS } from "../storage/logins.js";
import { isWithin, under } from "../storage/paths.js";
import type { Transaction } from "../storage/store.js";
import { type FileFailure, failureOf, inNaturalOrder, warnOfAll, warnOfFailures } from "./failures.js";
import { readLabels } from "./images/image-drafts.js";
import { type Stored, storeLabels } from "./images/store-images.js";
import { checkMaskOptions } from "./masks/add-mask.js";
import { type Found, findOne } from "./stacks.js";

/** What `relink` did. */
export interface RelinkReport {
  /** How many images and masks now point at the new place. */
  images: number;
  masks: number;
  /** What stays as it was, since the new place has no file that fits. */
  failures: FileFailure[];
}

type Reading = ReturnType<Sources["read"]>;
/** The part of relinking that happens in the commit. It throws before it writes, and gives its warnings. */
type Step = (transaction: Transaction) => string[];

/** A file in another place must have the shape of the old one. Only the old place may change shape. */
function checkFits(
  sources: Sources,
  before: ImageRecord | MaskRecord,
  path: string,
  now: Parameters<typeof shapeChange>[1],
) {
  const { source } = before;
  const samePlace = source.kind === "file" && [source.path, sources.expectedPath(source)].includes(path);
  const change = samePlace ? undefined : shapeChange(before, now);
  if (change)
    throw new FileError(path, `is not "${before.name}": ${change}. Import it as a file of its own.`);
}

/** A stack stays one if its files are in the new folder. It may also have been converted to one file. */
async function stackAt({ files }: Catalog, path: string, old: MaskRecord["source"] | undefined) {
  const stack = old?.kind === "file" ? old.stack : undefined;
  return stack && !(await looksLikeImage(path, files)) && (await files.stat(path))?.kind !== "file"
    ? stack
    : undefined;
}

async function readAgain(catalog: Catalog, path: string, old: FileSource | undefined): Reading {
  return catalog.sources.read(
    path,
    { multiscale: old?.multiscale, stack: await stackAt(catalog, path, old) },
    () => old,
  );
}

async function imageStep(
  image: Image,
  read: (old: FileSource | undefined) => Reading,
  given?: string,
): Promise<Step> {
  const { record, catalog } = image[internals];
  const old = record.source.kind === "file" ? record.source : undefined;
  const { file, path, sourceOf } = await read(old);
  // A lone image may have been converted to a format that names it otherwise.
  const lone = file.series.length === 1 && record.seriesName === undefined ? file.series[0] : undefined;
  const series = lone ?? file.series.find(({ key }) => key === old?.series);
  if (!series)
    throw new FileError(
      path,
      `holds ${counted(file.series.length, "image")}, and "${record.name}" is not among them.`,
    );
  const stored = await series.pixels();
  // A file that was converted names its axes itself.
  const needsOld =
    shapeChange(record, stored) ||
    hasOpenAxes(stored) ||
    old?.fingerprint?.digest === sourceOf(series).fingerprint?.digest;
  const axes = given ?? (needsOld ? old?.axes : undefined);
  const pixels = withAxes(stored, axes, path);
  const fields = { source: sourceOf(series, axes), ...describePixels(pixels) };
  checkFits(catalog.sources, record, path, pixels);
  const unread: string[] = [];
  const labels = await readLabels(series, (what, error) =>
    unread.push(`${path}: ${what} cannot be read: ${failureOf(path, error).reason}`),
  );
  return (transaction) => {
    const before = image[internals].existing(transaction);
    const other = importedImage(transaction, fields.source);
    if (other && other.id !== image.id) {
      throw new FileError(
        path,
        `is already image ${other.id}. Delete that image first, if it is the duplicate.`,
      );
    }
    updateImage(transaction, before, fields);
    const outcome: Stored = {
      imageIds: [],
      failures: [],
      notes: notesOnRereading(before, { ...fields, corrections: pixels.corrections }),
    };
    const known = labels.filter((draft) => knownMask(transaction, image.id, draft));
    storeLabels(transaction, image.id, path, known, outcome);
    return [...unread, ...outcome.notes, ...outcome.failures.map(({ reason }) => `${path}: ${reason}`)];
  };
}

async function maskStep(mask: Mask, { path, stack: given }: Found, options?: MaskOptions): Promise<Step> {
  const { catalog, record: image } = mask.image[internals];
  const replacing = mask[internals].record;
  const stack = given ?? (await stackAt(catalog, path, replacing.source));
  const drafts = await readMasks(mask.image, path, {
    ...options,
    stack,
    sample: options !== undefined,
    replacing,
  });
  if (drafts.length > 1)
    throw new FileError(path, `holds ${drafts.length} masks. Choose one, as in { path, part: 0 }.`);
  const draft = drafts[0] as MaskDraft;
  checkFits(catalog.sources, mask[internals].record, path, draft);
  return (transaction) => {
    const before = mask[internals].existing(transaction);
    const other = knownMask(transaction, image.id, draft);
    if (other && other.id !== mask.id)
      throw new FileError(path, `is already the mask "${other.name}" of this image.`);
    return storeMask(
      transaction,
      mask.image[internals].asCorrected(transaction),
      draft,
      { ...options, role: before.name },
      before,
    ).notes;
  };
}

async function relinkOne(image: Image, prepare: (catalog: Catalog) => Promise<Step>): Promise<void> {
  const catalog = await image[internals].refreshed();
  catalog.store.require("write");
  for (const note of await catalog.store.commit("write", await prepare(catalog))) warn(note);
}

export async function relinkImage(image: Image, given: string | ImagePlace): Promise<void> {
  const [source, options] = pathAndOptions<string, Omit<ImagePlace, "path">>(given, {});
  checkOptions("relink", options, ["axes", ...LOGIN_OPTIONS]);
  return relinkOne(image, (catalog) =>
    imageStep(
      image,
      (old) => readAgain(catalog, catalog.sources.resolve(source, options), old),
      checkAxes(options.axes),
    ),
  );
}

export async function relinkMask(mask: Mask, given: string | MaskFile): Promise<void> {
  const [source, options] = pathAndOptions<MaskFile["path"], MaskOptions>(given, {});
  checkMaskOptions("A mask", options);
  return relinkOne(mask.image, async (catalog) =>
    maskStep(mask, await findOne(catalog, source, options), options),
  );
}

/** Relinks every image and mask that was in or at `from`, in one commit. */
export async function relinkAll(catalog: Catalog, from: string, to: string): Promise<RelinkReport> {
  const { store, sources } = catalog;
  await store.refresh();
  store.require("write");
  const [oldPlace, newPlace] = [from, to].map((given) =>
    sources.resolve(given).replace(/(?<=.)\/+$/, ""),
  ) as [string, string];
  const movedTo = (source: FileSource) => {
    const old = [sources.expectedPath(source), source.path].find((path) => isWithin(oldPlace, path));
    return (
      old && (old === oldPlace ? newPlace : under(newPlace, old.slice(oldPlace.length).replace(/^\//, "")))
    );
  };
  // The images of one file are neighbours, so remembering the last reading opens a plate once.
  let last: { key: string; reading: Reading } | undefined;
  const read = (path: string) => (old: FileSource | undefined) => {
    const key = JSON.stringify([path, old?.multiscale, old?.stack, old?.edition]);
    if (last?.key !== key) last = { key, reading: readAgain(catalog, path, old) };
    return last.reading;
  };
  const moves = catalog
    .images()
    .flatMap((image) => [image, ...image[internals].masks()])
    .flatMap((handle) => {
      const { source } = handle[internals].record;
      const path = source.kind === "file" && movedTo(source);
      return path ? [{ handle, path }] : [];
    });
  if (moves.length === 0) throw new InputError(`No image or mask of this workspace was in ${oldPlace}.`);

  const unread: FileFailure[] = [];
  let done = 0;
  const steps = await withProgress("Relinking", (progress) => {
    const prepare = async ({ handle, path }: (typeof moves)[number]) => {
      await breathe();
      progress.update(done++, moves.length);
      try {
        const isMask = "image" in handle;
        const step = await (isMask ? maskStep(handle, { path }) : imageStep(handle, read(path)));
        return [{ path, step, kind: isMask ? ("masks" as const) : ("images" as const) }];
      } catch (error) {
        unread.push(failureOf(path, error));
        return [];
      }
    };
    return mapFew(moves, prepare);
  });
  const { notes, ...report } = await store.commit("write", (transaction) => {
    const outcome = { images: 0, masks: 0, failures: [...unread], notes: [] as string[] };
    for (const { path, step, kind } of steps.flat()) {
      try {
        outcome.notes.push(...step(transaction));
        outcome[kind]++;
      } catch (error) {
        outcome.failures.push(failureOf(path, error));
      }
    }
    return outcome;
  });
  const failures = inNaturalOrder(report.failures);
  warnOfAll("While relinking:", notes);
  warnOfFailures(`${counted(failures.length, "file")} could not be relinked:`, failures);
  return { ...report, failures };
}
