// A record from an earlier edition of the readers keeps its layout, but not its wrong values. Opening its file puts
// them right and says so. Only importing it again stores that, so that reading never changes a workspace.
import { InputError } from "../common/errors.js";
import { correctedSince, EDITION, FIRST_EDITION } from "../images/editions.js";
import type { Calibration, PixelSource } from "../images/pixel-source.js";
import { type Geometry, hasShapeOf } from "../masks/geometry.js";
import type { Placement } from "../masks/placement.js";
import { placeOn } from "./mask-position.js";
import { type ImageRecord, type MaskRecord, sameJson } from "./records.js";

type Stored = Pick<ImageRecord | MaskRecord, "correctedTo">;
type Reading = Pick<PixelSource, "corrections">;

export function isOutdated({ correctedTo = FIRST_EDITION }: Stored): boolean {
  return correctedTo < EDITION;
}

/** What was wrong in the pixel values when a record was stored, in words. */
export function valueCorrections(
  { correctedTo = FIRST_EDITION }: Stored,
  { corrections }: Reading,
): string[] {
  return correctedSince(correctedTo, corrections);
}

export function imageCorrections(record: ImageRecord, now: Reading & { calibration: Calibration }): string[] {
  const resized = isOutdated(record) && !sameJson(record.calibration.pixelSize, now.calibration.pixelSize);
  return [...valueCorrections(record, now), ...(resized ? ["its pixel size was read wrongly"] : [])];
}

/** The first edition went by pixel sizes and translations alone, and not even by those for a mask of the image's shape. */
function placeAsFirstEdition(image: ImageRecord, mask: Geometry, record: MaskRecord): Placement {
  const plain = ({ pixelSize, origin, unitlessScale }: Calibration) =>
    hasShapeOf(image.size, mask.size) ? { pixelSize: {} } : { pixelSize, origin, unitlessScale };
  const unmoved = { size: mask.size, calibration: plain(mask.calibration) };
  return placeOn({ ...image, calibration: plain(image.calibration) }, unmoved, record);
}

const positionOf = ({ scale, offset, resampling }: Placement) => [scale, offset, resampling];

export function maskCorrections(image: ImageRecord, record: MaskRecord, now: Reading & Geometry): string[] {
  let moved = record.correctedTo === undefined;
  try {
    moved &&= !sameJson(
      positionOf(placeOn(image, now, record)),
      positionOf(placeAsFirstEdition(image, now, record)),
    );
  } catch (error) {
    // If either rule refuses it, it cannot be where it was.
    if (!(error instanceof InputError)) throw error;
  }
  return [
    ...valueCorrections(record, now),
    ...(moved ? ["it did not lie where its file and its image's say"] : []),
  ];
}

/** In words that follow a file's name. Nothing if nothing was wrong. */
export function correctionNote(corrections: readonly string[]): string | undefined {
  if (corrections.length === 0) return undefined;
  return `was imported by an earlier Cytolens, in which ${corrections.join(", and ")}. That is corrected, so measure it again.`;
}
