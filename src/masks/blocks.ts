import type { PixelSource } from "../images/pixel-source.js";

/** A rectangle of one plane of level 0. */
export interface Block {
  z: number;
  x: number;
  y: number;
  width: number;
  height: number;
}

const BLOCK_SIDE = 1024;
const MOST_PIXELS = 4 * BLOCK_SIDE ** 2;

/** Cuts the given planes into blocks that fit in memory and, where they can, follow the file's own chunks. */
export function* blocksOf(source: PixelSource, planes?: Iterable<number>): Generator<Block> {
  const { x: sizeX, y: sizeY, z: sizeZ } = source.size;
  const chunk = source.levels[0]?.chunk ?? { width: sizeX, height: sizeY };
  const width = Math.min(sizeX, chunk.width * Math.ceil(BLOCK_SIDE / chunk.width));
  const wholeChunks = chunk.height * Math.ceil(BLOCK_SIDE ** 2 / width / chunk.height);
  const height = Math.min(wholeChunks, Math.ceil(MOST_PIXELS / width));
  for (const z of planes ?? Array(sizeZ).keys()) {
    for (let y = 0; y < sizeY; y += height) {
      for (let x = 0; x < sizeX; x += width) {
        yield { z, x, y, width: Math.min(width, sizeX - x), height: Math.min(height, sizeY - y) };
      }
    }
  }
}

export function blockKey({ z, y, x }: Block): string {
  return `${z}/${y}/${x}`;
}
