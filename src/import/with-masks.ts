// Where images and their masks come at once, as in `view` and the command, each tells about the other: which files
// are masks and so no images, and what the axes of a plain stack are.
import type { Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import type { MaskOptions } from "../catalog/workflows/mask-options.js";
import { CytolensError } from "../common/errors.js";
import { checkAxes, withAxes } from "../images/axes/with-axes.js";
import { openImageFile } from "../images/open.js";
import type { PixelSource } from "../images/pixel-source.js";
import { masksAmong } from "../masks/beside.js";
import { MaskPairer } from "../masks/pairing.js";
import { type FileFailure, failureOf, warnOfFailures } from "./failures.js";
import { type FoundImage, findImages } from "./images/find-images.js";
import { type ImportedImages, importFound } from "./images/import-images.js";
import { checkImportOptions, type ImageSources, type ImportOptions } from "./images/options.js";
import { addMask, candidateFor } from "./masks/add-mask.js";
import { type FoundMask, findMasks, type MaskSources } from "./masks/find-masks.js";
import { type ImportedMasks, importMasks, type MaskImportOptions } from "./masks/import-masks.js";
import { pathForPairing } from "./stacks.js";

interface WithMasks extends ImportOptions {
  /** Files of masks, or a mask's pixels. What names no file, such as the name of an OME-Zarr's labels, is left to the caller. */
  masks?: MaskSources | { pixels: PixelSource } | undefined;
  maskOptions?: Omit<MaskImportOptions, "images">;
  /** Whether masks that lie among the images are told from them: `add` lays them on their images, `skip` leaves them out. */
  beside?: "add" | "skip";
}

/** What is wrong with a mask is said when it is added. */
function orNothing(error: unknown): undefined {
  if (!(error instanceof CytolensError)) throw error;
}

/** The pixels of a file of one mask, or of the first that is named, to settle an image's axes by. */
async function openedMask(
  { files }: Catalog,
  { path, stack, options }: FoundMask,
): Promise<PixelSource | undefined> {
  const { series } = await openImageFile(path, files, { stack });
  const one = series.length === 1 ? series[0] : series.find(({ name }) => name === options.part);
  return one && withAxes(await one.pixels(), checkAxes(options.axes), path);
}

/** The pixels of the one mask that a source names, if it does. */
export async function onlyMask(
  catalog: Catalog,
  source: MaskSources,
  options: MaskOptions,
): Promise<PixelSource | undefined> {
  const found = await findMasks(catalog, source, options).catch(orNothing);
  const [mask] = found?.single ? found.masks.values() : [];
  return mask && openedMask(catalog, mask).catch(orNothing);
}

/** Lays masks on the images of the files that `masksAmong` gave them. */
async function addBeside(catalog: Catalog, images: Image[], beside: Map<string, string>): Promise<void> {
  const paths = [...beside.keys()];
  const pairings = new MaskPairer(images.map(candidateFor)).pairAll(paths);
  const byName = new Set(paths.filter((_, at) => "image" in (pairings[at] ?? {})));
  if (byName.size > 0) await importMasks(catalog, [...byName], { images });
  const failures: FileFailure[] = [];
  for (const path of paths.filter((one) => !byName.has(one))) {
    const [image, another] = images.filter((one) => candidateFor(one).path === beside.get(path));
    if (image && !another)
      await addMask(image, path, {}).catch((error) => failures.push(failureOf(path, error)));
    else failures.push({ path, reason: "It does not say which image it is for. Use image.addMask(path)." });
  }
  warnOfFailures("Masks that lie beside the images could not be added:", failures);
}

/**
 * Imports images with their masks. A folder, a glob or a list of masks is paired by name, and `masks` in the result
 * says how that went. One mask's file is only looked at, and is the caller's to add.
 */
export async function importWithMasks(
  catalog: Catalog,
  source: ImageSources,
  { masks: given, maskOptions = {}, beside: mode, ...options }: WithMasks,
): Promise<{ images: ImportedImages; masks?: ImportedMasks | undefined }> {
  await catalog.store.refresh();
  catalog.store.require("write");
  checkImportOptions(catalog, options);
  const found = await findImages(catalog, source, options);
  const inMemory = typeof given === "object" && "pixels" in given ? given.pixels : undefined;
  const maskSources = inMemory ? undefined : (given as MaskSources | undefined);
  const named =
    maskSources === undefined
      ? undefined
      : await findMasks(catalog, maskSources, maskOptions).catch((error) => {
          if (Array.isArray(maskSources) || /[*?]/.test(String(maskSources))) throw error;
          return orNothing(error);
        });

  const loose = found.images
    .filter(({ path, stack }) => !stack && !found.named.has(path))
    .map(({ path }) => path);
  const beside = mode ? masksAmong(loose, found.arrays) : new Map<string, string>();
  const isMask = ({ path, stack }: FoundImage) => !stack && named?.masks.has(path) === true;
  // A source of masks that names all the files, as the images' own folder does, singles none out.
  const singlesOut = !found.images.every(isMask);
  const images = found.images.filter((one) => !(singlesOut && isMask(one)) && !beside.has(one.path));

  const settling = new Map<FoundImage, FoundMask>();
  const candidates = named?.masks ?? new Map([...beside.keys()].map((path) => [path, { path, options: {} }]));
  const pairer = new MaskPairer(
    images.map((image) => ({ image, path: pathForPairing(image.path, image.stack) })),
  );
  const paths = [...candidates.keys()];
  for (const [at, pairing] of pairer.pairAll(paths).entries()) {
    const path = paths[at] as string;
    const mask = candidates.get(path) as FoundMask;
    const image =
      "image" in pairing
        ? pairing.image
        : named?.single
          ? images[0]
          : beside.has(path) && images.find((one) => one.path === beside.get(path));
    if (image && !settling.has(image)) settling.set(image, mask);
  }
  for (const [image, mask] of settling) image.mask = () => openedMask(catalog, mask).catch(orNothing);
  if (inMemory && images[0]) images[0].mask = async () => inMemory;

  const imported = await importFound(catalog, { ...found, images }, options.into);
  if (mode === "add" && beside.size > 0) await addBeside(catalog, imported, beside);
  if (maskSources === undefined || !named || named.single) return { images: imported };
  return {
    images: imported,
    masks: await importMasks(catalog, maskSources, { ...maskOptions, images: imported }),
  };
}
