import type { Affine } from "./affine.js";
import type { Correction } from "./editions.js";

/** The array that holds each pixel type. Half floats are widened, which is exact. */
export const ARRAY_OF = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float16: Float32Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

/** The name of a pixel type, as NumPy has it. */
export type PixelType = keyof typeof ARRAY_OF;

/** Pixels of any type, row by row. */
export type PixelArray =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | BigUint64Array
  | BigInt64Array
  | Float32Array
  | Float64Array;

/** The number of pixels, planes, channels and timepoints. */
export interface ImageSize {
  x: number;
  y: number;
  z: number;
  c: number;
  t: number;
}

/** A value for each axis of space. */
export interface Xyz {
  x: number;
  y: number;
  z: number;
}

/** A channel, with the display settings that its file asks for. */
export interface Channel {
  name: string;
  /** `#rrggbb`. */
  color?: string;
  contrast?: [number, number];
  visible?: boolean;
}

/** One resolution that the file holds. */
export interface Level {
  size: Xyz;
  /** The size of this level's pixel, in pixels of level 0. Not always a power of two. */
  scale: Xyz;
  /** Where this level's top-left corner lies, in pixels of level 0. */
  offset: Xyz;
  /** The unit in which the file stores pixels: reads aligned with it are the cheapest. */
  chunk: { width: number; height: number };
  /** @internal Set where it is known to hold only pixels of level 0, so that its ids need no check. */
  isSampled?: boolean;
}

/** A space in which a file places level 0, and other files may place theirs. */
export interface CoordinateSystem {
  /** Empty for an image's own system, where that has no name. */
  name: string;
  /** The OME-Zarr group whose system it is, from this one, such as `labels/cells`. */
  path?: string;
  /** From a pixel's indices to its centre, in micrometres where the system has a unit. */
  fromPixels?: Affine;
  /** In place of `fromPixels`: the transformation that cannot be applied, in words. */
  obstacle?: string;
  /** Set where a scale keeps the first pixel's corner in place, as in SpatialData, and not its centre. */
  scalesFromCorner?: boolean;
}

/** Where level 0 lies in physical space, in micrometres. */
export interface Calibration {
  /** An axis without a known length unit is left out. */
  pixelSize: Partial<Xyz>;
  /** The position of the first pixel's centre, as OME-Zarr's `translation` gives it, if the file states one. */
  origin?: Xyz;
  /** OME-Zarr's `scale` where the axes have no unit. It still relates an image to its own labels. */
  unitlessScale?: Xyz;
  /** ImageJ's origin: the point, in pixels from the top-left corner, from which the file counts positions. */
  pixelOrigin?: Xyz;
  /** The image's own system first, and then those that it leads to. Absent where the members above say it all. */
  systems?: CoordinateSystem[];
}

/** One dimension of the array that an image was saved from. */
export interface Dimension {
  /** The axis along which it is read. Dimensions that share one count through it together, the last the fastest. */
  axis: keyof ImageSize;
  length: number;
  /** Set where it runs across the files of a stack. */
  acrossFiles?: boolean;
}

/** A rectangle of one plane, in the pixels of its level. It lies wholly inside that level. */
export interface Region {
  level: number;
  c: number;
  z: number;
  t: number;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface PixelChanges {
  /** Differs whenever the region's pixels may have. `read` then gives the new ones. */
  stampOf(region: Region): Promise<number>;
  /** How many timepoints the file has by now. */
  timepoints?(): Promise<number>;
  /** Calls back after each change. Without it, changes show only by asking. */
  subscribe?(listener: () => void): () => void;
}

/** One image, whatever its format. */
export interface PixelSource {
  /** The size of level 0. The samples of an RGB image count as channels. */
  readonly size: ImageSize;
  readonly dtype: PixelType;
  readonly channels: readonly Channel[];
  /** Whether the first three channels are red, green and blue. */
  readonly rgb: boolean;
  /** Finest first; at least one. */
  readonly levels: readonly Level[];
  readonly calibration: Calibration;
  /** Set where the file does not say what its planes are, so that taking them for channels, z or t was a guess. */
  readonly axesGuessed?: boolean;
  /** The slowest first, as NumPy would list them. By default t, c, z, y, x, with the samples of RGB last. */
  readonly dimensions?: readonly Dimension[];
  /** A label for each plane, with c counting the fastest and t the slowest. They name planes that become channels. */
  readonly planeLabels?: readonly string[];
  /** Set where the file's compression changes values, as JPEG does. */
  readonly lossy?: boolean;
  /** What earlier editions of its reader got wrong in this image. */
  readonly corrections?: readonly Correction[];
  /** Set for the empty ground on which layers without an image are shown. `boundless`: its size means nothing. */
  readonly blank?: "sized" | "boundless";
  /** The plane that the file asks to be shown first. */
  readonly defaultPlane?: { z?: number; t?: number };
  /** @internal Set where the pixels may change while they are open. */
  readonly changes?: PixelChanges | undefined;
  /** Row-major pixels in native byte order, in an array that the caller owns. */
  read(region: Region, signal?: AbortSignal): Promise<PixelArray>;
}

/** The pixels of one plane, row by row. */
export interface Plane {
  data: PixelArray;
  width: number;
  height: number;
}
