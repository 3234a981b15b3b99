import { InputError } from "../common/errors.js";
import type { Calibration, ImageSize, PixelSource, Xyz } from "../images/pixel-source.js";

/** Takes corner coordinates of the mask's level 0 to the image's: `image = offset + mask * scale`. */
export interface Placement {
  scale: Xyz;
  offset: Xyz;
  /** The mask's plane for a plane of the image, or `undefined` outside the mask. */
  planeAt(z: number, t: number): { z: number; t: number } | undefined;
}

export interface PlacedMask extends Placement {
  source: PixelSource;
  /** `#rrggbb` by object id, in decimal. */
  colors?: Record<string, string>;
  /** Properties by object id, in decimal. */
  properties?: Record<string, Record<string, unknown>>;
}

/** How many pixels of the image one pixel of the mask covers. A number stands for both x and y. */
export type MaskScale = number | { x: number; y: number; z?: number };

export interface Geometry {
  size: ImageSize;
  calibration: Calibration;
}

interface PlacementOptions {
  scale?: MaskScale | undefined;
  /** Whether the mask is stored in the image's own OME-Zarr, where scales without a unit are comparable. */
  ownLabels?: boolean;
}

type Axis = keyof Xyz;
interface AxisPlacement {
  scale: number;
  offset: number;
}

const IN_PLACE: AxisPlacement = { scale: 1, offset: 0 };

export function checkScale(scale: unknown): void {
  if (scale === undefined) return;
  const given = (typeof scale === "object" ? scale : { x: scale, y: scale }) ?? {};
  const { x, y, z = 1, ...others } = given as Record<string, unknown>;
  const positive = (factor: unknown) => typeof factor === "number" && factor > 0 && factor < Infinity;
  if (![x, y, z].every(positive) || Object.keys(others).length > 0) {
    throw new InputError(
      "A mask's scale is the number of image pixels that one mask pixel covers: " +
        "a positive number, or { x, y, z } with z optional.",
    );
  }
}

/** "512 × 512, 30 z-planes, 5 timepoints". */
export function describeExtent({ x, y, z, t }: ImageSize): string {
  return `${x} × ${y}${z > 1 ? `, ${z} z-planes` : ""}${t > 1 ? `, ${t} timepoints` : ""}`;
}

/** Whether the mask has the image's shape. A 2D mask has that of a stack with its width and height. */
export function hasShapeOf(image: ImageSize, mask: ImageSize): boolean {
  return mask.x === image.x && mask.y === image.y && (mask.z === image.z || mask.z === 1);
}

/** Whether both span the same length, give or take what is lost by rounding a shrunken size. */
export function spansImage(imageLength: number, maskLength: number, scale: number): boolean {
  return Math.abs(maskLength * scale - imageLength) <= Math.max(1, scale) + 1e-6;
}

/** Takes the noise of dividing decimal pixel sizes off a whole number. */
function snapped(value: number): number {
  return Math.abs(value - Math.round(value)) < 1e-9 ? Math.round(value) + 0 : value;
}

function byCalibration(axis: Axis, image: Geometry, mask: Geometry, own: boolean): AxisPlacement | undefined {
  const pixelOf = ({ calibration }: Geometry) =>
    calibration.pixelSize[axis] ?? (own ? calibration.unitlessScale?.[axis] : undefined);
  const [imagePixel, maskPixel] = [pixelOf(image), pixelOf(mask)];
  if (!imagePixel || !maskPixel) return undefined;
  const scale = snapped(maskPixel / imagePixel);
  const [imageOrigin = 0, maskOrigin = 0] = [
    image.calibration.origin?.[axis],
    mask.calibration.origin?.[axis],
  ];
  // Most writers give no translation when they mean that both start at one corner. And a mask that states
  // no position but spans the image covers it, wherever the stage was.
  const unplaced = !mask.calibration.origin && spansImage(image.size[axis], mask.size[axis], scale);
  if (unplaced || (imageOrigin === 0 && maskOrigin === 0)) return { scale, offset: 0 };
  // An origin is the centre of the first pixel, half a pixel from its corner.
  return { scale, offset: snapped((maskOrigin - imageOrigin) / imagePixel + (1 - scale) / 2) };
}

/** Lays a mask on an image, or throws an `InputError` that gives both sizes. */
export function placeMask(image: Geometry, mask: Geometry, options: PlacementOptions = {}): Placement {
  const refusal = (why: string) =>
    new InputError(
      `The mask is ${describeExtent(mask.size)} and the image is ${describeExtent(image.size)}. ${why}`,
    );
  if (mask.size.c > 1) {
    throw new InputError(
      `A mask has one channel, of object ids, and this has ${mask.size.c} (RGB counts as three). ` +
        "Save the labels as a single-channel integer image, one file for each kind of object.",
    );
  }
  if (mask.size.t !== 1 && mask.size.t !== image.size.t) {
    throw refusal("A mask needs one timepoint, or as many as its image.");
  }
  const given = typeof options.scale === "number" ? { x: options.scale, y: options.scale } : options.scale;
  const flat = mask.size.z === 1;

  const along = (axis: Axis): AxisPlacement => {
    if (hasShapeOf(image.size, mask.size) || (axis === "z" && flat)) return IN_PLACE;
    const factor = (given as Partial<Xyz> | undefined)?.[axis];
    if (factor !== undefined) return { scale: factor, offset: 0 };
    const samePlanes = axis === "z" && mask.size.z === image.size.z;
    if (samePlanes && given) return IN_PLACE;
    const placed = byCalibration(axis, image, mask, options.ownLabels ?? false);
    if (!placed && samePlanes) return IN_PLACE;
    if (!placed) throw refusal(advice(axis, image.size, mask.size));
    if (placed.offset >= image.size[axis] || placed.offset + mask.size[axis] * placed.scale <= 0) {
      throw refusal(
        `By their pixel sizes and positions they do not overlap in ${axis}. Give { scale } to overrule those.`,
      );
    }
    return placed;
  };

  const [x, y, z] = [along("x"), along("y"), along("z")];
  return {
    scale: { x: x.scale, y: y.scale, z: z.scale },
    offset: { x: x.offset, y: y.offset, z: z.offset },
    planeAt(imageZ, t) {
      const plane = flat ? 0 : Math.floor(snapped((imageZ + 0.5 - z.offset) / z.scale));
      if (plane < 0 || plane >= mask.size.z) return undefined;
      if (mask.size.t === 1) return { z: plane, t: 0 };
      return t >= 0 && t < mask.size.t ? { z: plane, t } : undefined;
    },
  };
}

function advice(axis: Axis, image: ImageSize, mask: ImageSize): string {
  if (mask.z > 1 && mask.z === image.t && image.z === 1) {
    return "If the mask's planes are timepoints, save it with its axes named, as OME-TIFF or an ImageJ hyperstack.";
  }
  const factor = (name: Axis) => `${name}: ${Number((image[name] / mask[name]).toPrecision(6))}`;
  const axes: Axis[] = mask.z === 1 || mask.z === image.z ? ["x", "y"] : ["x", "y", "z"];
  return (
    `They do not both have a pixel size in ${axis}, so the mask cannot be placed. Check that it belongs to ` +
    `this image; if it covers the same field, give { scale: { ${axes.map(factor).join(", ")} } }.`
  );
}
