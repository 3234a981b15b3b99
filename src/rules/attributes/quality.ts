import { breathe, currentSignal } from "../../common/task.js";
import type { PixelSource } from "../../images/pixel-source.js";
import { blocksOf } from "../../masks/blocks.js";

/** Cameras with these depths store their values in 16 bits. */
const CAMERA_CEILINGS = [10, 12, 14].map((bits) => 2 ** bits - 1);

/** The share of a channel's pixels, over all planes, that are at the top of its range. Floats have no top. */
export async function saturatedFraction(source: PixelSource, c: number): Promise<number | null> {
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(source.dtype) ?? [];
  if (!bits) return null;
  const { x, y, z, t: timepoints } = source.size;
  let greatest: number | bigint = -Infinity;
  let count = 0;
  for (let t = 0; t < timepoints; t++) {
    for (const block of blocksOf(source)) {
      const pixels = await source.read({ level: 0, c, t, ...block }, currentSignal());
      for (let at = 0; at < pixels.length; at++) {
        const value = pixels[at] as number | bigint;
        if (value > greatest) [greatest, count] = [value, 1];
        else if (value === greatest) count++;
      }
      await breathe();
    }
  }
  const top = 2n ** BigInt(Number(bits) - (unsigned ? 0 : 1)) - 1n;
  const isCeiling = BigInt(greatest) === top || (bits === "16" && CAMERA_CEILINGS.includes(Number(greatest)));
  return isCeiling ? count / (x * y * z * timepoints) : 0;
}

async function focusOfPlane(source: PixelSource, c: number, z: number, t: number): Promise<number> {
  let [count, level, sum, squares] = [0, 0, 0, 0];
  for (const block of blocksOf(source, [z])) {
    // With one more pixel on each side, so that no seam between blocks is left out.
    const [x, y] = [Math.max(0, block.x - 1), Math.max(0, block.y - 1)];
    const width = Math.min(source.size.x, block.x + block.width + 1) - x;
    const height = Math.min(source.size.y, block.y + block.height + 1) - y;
    const pixels = await source.read({ level: 0, c, z, t, x, y, width, height }, currentSignal());
    const read = (at: number): number => Number(pixels[at]);
    for (let row = 1; row < height - 1; row++) {
      for (let at = row * width + 1; at < (row + 1) * width - 1; at++) {
        const laplacian = read(at - 1) + read(at + 1) + read(at - width) + read(at + width) - 4 * read(at);
        if (!Number.isFinite(laplacian)) continue;
        count++;
        level += read(at);
        sum += laplacian;
        squares += laplacian * laplacian;
      }
    }
    await breathe();
  }
  const variance = Math.max(0, squares / count - (sum / count) ** 2);
  return variance === 0 ? 0 : variance / (level / count) ** 2;
}

/** The variance of the Laplacian over the squared mean, which exposure does not change, in the sharpest plane. */
export async function focusScore(source: PixelSource, c: number): Promise<number | null> {
  let best: number | null = null;
  for (let t = 0; t < source.size.t; t++) {
    for (let z = 0; z < source.size.z; z++) {
      const score = await focusOfPlane(source, c, z, t);
      if (Number.isFinite(score)) best = Math.max(best ?? 0, score);
    }
  }
  return best;
}
