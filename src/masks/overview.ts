import { copyOverlap, type Rectangle, rowMajor, wordsOf } from "../images/pixel-arrays.js";
import {
  ARRAY_OF,
  type Level,
  type PixelArray,
  type PixelSource,
  type Region,
} from "../images/pixel-source.js";
import { TILE_SIZE } from "../images/pyramid.js";
import type { Block } from "./blocks.js";

/** A plane with fewer pixels is shrunk quickly enough whenever it is shown. An overview has no more in all. */
const MOST_PIXELS = 2 ** 24;
/** A finer level is made when it is shown, of the few blocks that are then on screen. */
const LEAST_STEP = 8;

/** The small level that a large mask lacks, if it does. */
export function overviewLevel({ size, levels }: PixelSource): Level | undefined {
  if (size.x * size.y <= MOST_PIXELS) return undefined;
  for (let step = LEAST_STEP; step < Math.max(size.x, size.y); step *= 2) {
    const [x, y] = [Math.ceil(size.x / step), Math.ceil(size.y / step)];
    if (x * y * size.z > MOST_PIXELS) continue;
    if (levels.some((level) => level.size.z === size.z && level.scale.x > step / 2)) return undefined;
    const chunk = { width: TILE_SIZE, height: TILE_SIZE };
    return {
      size: { x, y, z: size.z },
      scale: { x: step, y: step, z: 1 },
      offset: { x: 0, y: 0, z: 0 },
      chunk,
      isSampled: true,
    };
  }
  return undefined;
}

/** The pixels of such a level: those that halving the mask again and again would keep. */
export class Overview {
  /** One plane after another. */
  readonly pixels: PixelArray;
  readonly #step: number;

  constructor(
    private readonly dtype: PixelSource["dtype"],
    private readonly level: Level,
  ) {
    this.pixels = new ARRAY_OF[dtype](level.size.x * level.size.y * level.size.z);
    this.#step = level.scale.x;
  }

  add({ z, x, y, width, height }: Block, pixels: PixelArray): void {
    const [step, { size }] = [this.#step, this.level];
    const input = wordsOf(pixels, pixels.BYTES_PER_ELEMENT);
    const output = wordsOf(this.pixels, pixels.BYTES_PER_ELEMENT);
    const left = Math.ceil(x / step);
    for (let row = Math.ceil(y / step); row * step < y + height; row++) {
      const start = (row * step - y) * width;
      let to = (z * size.y + row) * size.x + left;
      for (let from = start + left * step - x; from < start + width; from += step)
        output[to++] = input[from] as number;
    }
  }

  /** Whether a block of the mask has a pixel of this region. */
  needs(region: Region, block: Block): boolean {
    const step = this.#step;
    const overlaps = (axis: "x" | "y", length: "width" | "height"): boolean =>
      block[axis] <= (region[axis] + region[length] - 1) * step &&
      region[axis] * step < block[axis] + block[length];
    return block.z === region.z && overlaps("x", "width") && overlaps("y", "height");
  }

  read(region: Region): PixelArray {
    const { x: width, y: height } = this.level.size;
    const plane: Rectangle = { x: 0, y: 0, width, height };
    const result = new ARRAY_OF[this.dtype](region.width * region.height);
    copyOverlap({ ...rowMajor(this.pixels, width), start: region.z * width * height }, plane, result, region);
    return result;
  }
}
