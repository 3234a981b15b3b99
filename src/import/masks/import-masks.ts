import { asList } from "../../catalog/arguments.js";
import type { AnyObject, Catalog } from "../../catalog/catalog.js";
import { descendantsOf } from "../../catalog/containment.js";
import type { Image } from "../../catalog/image.js";
import type { Mask } from "../../catalog/mask.js";
import { readMasks } from "../../catalog/mask-drafts.js";
import { storeMasks } from "../../catalog/mask-records.js";
import { OBJECT_TYPES } from "../../catalog/records.js";
import type { MaskOptions } from "../../catalog/workflows/mask-options.js";
import { mapFew } from "../../common/async.js";
import { FileError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { breathe, warn, withProgress } from "../../common/task.js";
import { counted } from "../../common/words.js";
import { MaskPairer } from "../../masks/pairing.js";
import {
  type FileFailure,
  failureOf,
  inNaturalOrder,
  warnOfAll,
  warnOfFailures,
  withReport,
} from "../failures.js";
import { candidateFor, checkMaskOptions } from "./add-mask.js";
import { type FoundMask, findMasks, type MaskSources } from "./find-masks.js";

/** The options of `importMasks`. */
export interface MaskImportOptions extends MaskOptions {
  /** The images to choose among, or containers of them. All by default. */
  images?: AnyObject | readonly AnyObject[];
  /** Whether to look in the folders inside a folder. True by default. */
  recursive?: boolean;
}

/** The masks, whether new or known, in the natural order of their files. */
export interface ImportedMasks extends Array<Mask> {
  /** The files whose names fit no image, or several. */
  readonly unpaired: FileFailure[];
  /** The files that found their image, but could not be read or placed. */
  readonly failures: FileFailure[];
  /** The images that still have no mask at all. */
  readonly imagesWithoutMask: Image[];
}

/** The masks of one import come from one tool, so the first few show what kind they are. */
const MOST_SAMPLED = 16;
const BY_HAND = "Use image.addMask(path) to pair by hand.";
const MASK_ROLE = /mask|label|seg|identities/i;

function imagesAmong(catalog: Catalog, given: MaskImportOptions["images"]): Image[] {
  if (given === undefined) return catalog.images();
  const roots = asList(given).map((object) => catalog.own("images", object, OBJECT_TYPES));
  const below = catalog.handles(roots.flatMap((root) => [root, ...descendantsOf(catalog.store, root)]));
  return [...new Set(below)].filter((object) => object.type === "image");
}

export async function importMasks(
  catalog: Catalog,
  source: MaskSources,
  options: MaskImportOptions,
): Promise<ImportedMasks> {
  checkMaskOptions("importMasks", options, ["images", "recursive"]);
  await catalog.store.refresh();
  catalog.store.require("write");
  const images = imagesAmong(catalog, options.images);
  const { masks: found, failures: unread, single, searched } = await findMasks(catalog, source, options);
  const paths = [...found.keys()];
  const candidates = images.map(candidateFor);
  const imageFiles = new Set(candidates.map(({ path }) => path));
  const pairings = new MaskPairer(candidates).pairAll(paths);

  const unpaired: FileFailure[] = [];
  const paired = pairings.flatMap((pairing, index) => {
    const path = paths[index] as string;
    // Masks often share a folder with their images. A file imported as an image counts only if it is named as a mask.
    if (imageFiles.has(path) && !single && !("image" in pairing && MASK_ROLE.test(pairing.role))) return [];
    if ("image" in pairing) return [{ ...(found.get(path) as FoundMask), ...pairing }];
    if (single) throw new FileError(path, `${pairing.reason} ${BY_HAND}`);
    unpaired.push({ path, reason: pairing.reason });
    return [];
  });

  const report = (failures: FileFailure[], path: string, error: unknown): [] => {
    if (single) throw error;
    failures.push(failureOf(path, error));
    return [];
  };
  let done = 0;
  const all = await withProgress("Importing masks", (progress) => {
    const read = async (pair: (typeof paired)[number]) => {
      await breathe();
      progress.update(done++, paired.length);
      const sample = done <= MOST_SAMPLED || pair.options.components === true;
      return readMasks(pair.image, pair.path, { ...pair.options, stack: pair.stack, sample }).then(
        (drafts) => [{ ...pair, drafts }],
        (error) => report(unread, pair.path, error),
      );
    };
    return mapFew(paired, read);
  });
  const { stored, refused } = await catalog.store.commit("write", (transaction) => {
    const refused: FileFailure[] = [];
    const stored = all.flat().flatMap(({ path, image, role, drafts, options: own }) => {
      try {
        const record = image[internals].asCorrected(transaction);
        return storeMasks(transaction, record, drafts, { ...own, role }).map((one) => ({ image, ...one }));
      } catch (error) {
        return report(refused, path, error);
      }
    });
    return { stored, refused };
  });

  const failures = inNaturalOrder([...unread, ...refused]);
  warnOfAll(
    "While importing masks:",
    stored.flatMap(({ notes }) => notes),
  );
  warnOfFailures(`${counted(failures.length, "mask")} could not be imported:`, failures);
  warnOfFailures(`${counted(unpaired.length, "mask")} found no image. ${BY_HAND}`, unpaired);
  if (stored.length + failures.length + unpaired.length === 0) warn(`There is no mask in ${searched}.`);
  const masks = new Set(stored.map(({ image, record }) => catalog.mask(image, record)));
  const imagesWithoutMask = images.filter(
    (image) => catalog.image(image.id) && image[internals].masks().length === 0,
  );
  return withReport([...masks], { unpaired, failures, imagesWithoutMask }, "mask", {
    image: ({ image }) => image.name,
    name: ({ name }) => name,
    file: ({ fileName }) => fileName,
  });
}
