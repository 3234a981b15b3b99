// Where a table's coordinates lie on an image.
import { InputError } from "../common/errors.js";
import type { Calibration, ImageSize } from "../images/pixel-source.js";
import type { Transform } from "../rois/shapes.js";

interface Coordinates {
  /** How a message calls them. */
  name: string;
  /** As the user or the columns' names state it. */
  unit: "px" | "um" | undefined;
  /** From them to the image's pixels, in place of a unit. */
  transform: Transform | undefined;
  /** Of nearly all of them. */
  highest: { x: number; y: number };
  /** Where they put the centre of the first pixel: 0 in a table of positions, and 0.5 in an outline. */
  firstCentre: 0 | 0.5;
}

export interface Placement {
  /** To the image's pixels, with the corner of the first at 0. */
  toImage: Transform;
  unit: "px" | "um" | undefined;
  /** Set where the unit was a guess. */
  guess?: string | undefined;
}

/** A slide's cells reach at least this far across it, both ways. */
const FILLED = 0.7;

/** With no unit stated, they are pixels unless only micrometres make them fill the image and stay inside it. */
export function placeCoordinates(given: Coordinates, size: ImageSize, { pixelSize }: Calibration): Placement {
  const { name, transform, highest, firstCentre } = given;
  const shift = 0.5 - firstCentre;
  if (transform) {
    const [a, b, c, d, e, f] = transform;
    return { toImage: [a, b, c + shift, d, e, f + shift], unit: undefined };
  }
  const { x = 0, y = x } = pixelSize;
  const fills = (across: number, down: number): boolean =>
    [highest.x / across / size.x, highest.y / down / size.y].every(
      (share) => share >= FILLED && share <= 1.02,
    );
  const unit = given.unit ?? (x && fills(x, y) && !fills(1, 1) ? "um" : "px");
  if (unit === "px") return { toImage: [1, 0, shift, 0, 1, shift], unit };
  if (!x) throw noPixelSize(name);
  const guess = `${name} are taken for micrometres, since only then do they fill the image. If they are pixels, give link: { unit: "px" }.`;
  return { toImage: [1 / x, 0, shift, 0, 1 / y, shift], unit, guess: given.unit ? undefined : guess };
}

export function noPixelSize(name: string): InputError {
  return new InputError(
    `${name} are in micrometres, but the image states no pixel size. Give it as { path, pixelSize: 0.5 } or with ` +
      'image.setPixelSize, or give link: { unit: "px" } if they are pixels.',
  );
}

/** The plane of a z coordinate. Nothing where the image has one plane, on which then all lie. */
export function planeFinder(
  size: ImageSize,
  { pixelSize }: Calibration,
  unit: Placement["unit"],
): ((z: number) => number) | undefined {
  const step = (unit === "um" && pixelSize.z) || 1;
  return size.z === 1 ? undefined : (z) => Math.max(0, Math.min(size.z - 1, Math.round(z / step) || 0));
}

/** The value that all but a few stray ones stay under. */
export function nearlyHighest(sample: readonly number[]): number {
  const sorted = sample.filter(Number.isFinite).sort((a, b) => a - b);
  return sorted[Math.ceil(0.995 * (sorted.length - 1))] ?? 0;
}
