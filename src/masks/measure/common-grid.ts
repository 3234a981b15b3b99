// A mask that is scaled or shifted is brought onto one grid with its image. Along each axis that grid is the finer
// of the two, so that neither a small object nor a bright pixel falls between samples.
import { fullLevel, perAxis } from "../../images/levels.js";
import { wordsOf } from "../../images/pixel-arrays.js";
import { ARRAY_OF, type PixelSource, type Xyz } from "../../images/pixel-source.js";
import type { Placement } from "../placement.js";

export type Position = Pick<Placement, "scale" | "offset">;

/** For each pixel of the grid along one axis, the pixel of the image and of the mask that holds its centre. */
interface Samples {
  image: Int32Array;
  mask: Int32Array;
}

interface CommonGrid {
  image: PixelSource;
  mask: PixelSource;
  /** How much of a pixel of the image one pixel of the grid is. */
  weight: number;
}

/** A centre that lies on an edge belongs to the later pixel, whichever way a division has rounded it. */
const ON_EDGE = 1e-9;

function samplesAlong(imageLength: number, maskLength: number, scale: number, offset: number): Samples {
  const maskIsFiner = scale < 1;
  const [fineLength, coarseLength] = maskIsFiner ? [maskLength, imageLength] : [imageLength, maskLength];
  const [fine, coarse]: [number[], number[]] = [[], []];
  for (let pixel = 0; pixel < fineLength; pixel++) {
    const centre = maskIsFiner ? offset + (pixel + 0.5) * scale : (pixel + 0.5 - offset) / scale;
    const under = Math.floor(centre + ON_EDGE);
    if (under < 0 || under >= coarseLength) continue;
    fine.push(pixel);
    coarse.push(under);
  }
  const [image, mask] = maskIsFiner ? [coarse, fine] : [fine, coarse];
  return { image: Int32Array.from(image), mask: Int32Array.from(mask) };
}

function resampled(source: PixelSource, [xs, ys, zs]: [Int32Array, Int32Array, Int32Array]): PixelSource {
  const size = { ...source.size, x: xs.length, y: ys.length, z: zs.length };
  const chunk = source.levels[0]?.chunk ?? { width: size.x, height: size.y };
  return {
    size,
    dtype: source.dtype,
    channels: source.channels,
    rgb: source.rgb,
    levels: [fullLevel(size, chunk)],
    calibration: { pixelSize: {} },
    async read(region, signal) {
      const columns = xs.subarray(region.x, region.x + region.width);
      const rows = ys.subarray(region.y, region.y + region.height);
      const [x, y, z] = [columns[0] as number, rows[0] as number, zs[region.z] as number];
      const [width, height] = [(columns.at(-1) as number) - x + 1, (rows.at(-1) as number) - y + 1];
      const pixels = await source.read({ ...region, x, y, z, width, height }, signal);
      if (width === region.width && height === region.height) return pixels;
      const result = new ARRAY_OF[source.dtype](region.width * region.height);
      const input = wordsOf(pixels, result.BYTES_PER_ELEMENT);
      const output = wordsOf(result, result.BYTES_PER_ELEMENT);
      for (let row = 0, at = 0; row < rows.length; row++, at += columns.length) {
        const first = ((rows[row] as number) - y) * width - x;
        if (rows[row] === rows[row - 1]) output.copyWithin(at, at - columns.length, at);
        else
          for (let i = 0; i < columns.length; i++)
            output[at + i] = input[first + (columns[i] as number)] as number;
      }
      return result;
    },
  };
}

export function isInPlace({ scale, offset }: Position): boolean {
  return (
    Object.values(scale).every((factor) => factor === 1) && Object.values(offset).every((by) => by === 0)
  );
}

/** Where image and mask overlap, pixel for pixel. A flat mask lies on every plane. Nothing if no pixel is shared. */
export function commonGrid(
  image: PixelSource,
  mask: PixelSource,
  position: Position,
): CommonGrid | undefined {
  const { offset } = position;
  const scale = mask.size.z === 1 ? { ...position.scale, z: image.size.z } : position.scale;
  const along = (axis: keyof Xyz) =>
    samplesAlong(image.size[axis], mask.size[axis], scale[axis], offset[axis]);
  const [x, y, z] = [along("x"), along("y"), along("z")];
  if ([x, y, z].some((samples) => samples.image.length === 0)) return undefined;
  const share = perAxis((axis) => Math.min(1, scale[axis]));
  return {
    image: resampled(image, [x.image, y.image, z.image]),
    mask: resampled(mask, [x.mask, y.mask, z.mask]),
    weight: share.x * share.y * share.z,
  };
}
