import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { openImageFile } from "../../src/images/open.js";
import type { PixelSource } from "../../src/images/pixel-source.js";
import { readPlane } from "../../src/images/read-plane.js";
import type { ImageFile, ReaderOptions, Series } from "../../src/images/reader.js";
import { disk } from "../../src/storage/disk.node.js";
import type { Files } from "../../src/storage/files.js";

export const firstSeries = (file: ImageFile) => file.series[0] as Series;

export async function pixelsAt(path: string, files: Files = disk, options?: ReaderOptions) {
  return firstSeries(await openImageFile(path, files, options)).pixels();
}

/** Every plane of a level, in the order t, c, z. */
export async function allPlanes(source: PixelSource, level = 0) {
  const planes = [];
  for (let t = 0; t < source.size.t; t++)
    for (let c = 0; c < source.size.c; c++)
      for (let z = 0; z < (source.levels[level]?.size.z ?? 0); z++)
        planes.push(await readPlane(source, { c, z, t, level }));
  return planes;
}

export async function allBytes(source: PixelSource, level = 0): Promise<Buffer> {
  const planes = await allPlanes(source, level);
  return Buffer.concat(
    planes.map(({ data }) => new Uint8Array(data.buffer, data.byteOffset, data.byteLength)),
  );
}

export interface Written {
  size: PixelSource["size"];
  dtype: string;
  tolerance: number;
}

/** Compares a file with what the Python script that wrote it read back: whole, and in a window across chunks. */
export async function expectAsWritten(path: string, { size, dtype, tolerance }: Written) {
  const source = await pixelsAt(path);
  expect({ size: source.size, dtype: source.dtype }, path).toEqual({ size, dtype });
  const [ours, theirs] = [await allBytes(source), readFileSync(`${path}.expected`)];
  expect(ours.length, path).toBe(theirs.length);
  const apart = ours.equals(theirs)
    ? 0
    : ours.reduce((most, byte, at) => Math.max(most, Math.abs(byte - (theirs[at] as number))), 0);
  expect(apart, path).toBeLessThanOrEqual(tolerance);

  const [x, y, width, height] = [1, size.y >> 2, size.x - 3, size.y >> 1];
  const window = await source.read({
    level: 0,
    c: size.c - 1,
    z: size.z - 1,
    t: size.t - 1,
    x,
    y,
    width,
    height,
  });
  const bytes = window.BYTES_PER_ELEMENT;
  const last = ours.subarray(-size.x * size.y * bytes);
  const rows = Array.from({ length: height }, (_, row) =>
    last.subarray(((y + row) * size.x + x) * bytes).subarray(0, width * bytes),
  );
  expect(
    Buffer.concat(rows).equals(new Uint8Array(window.buffer, window.byteOffset, window.byteLength)),
    path,
  ).toBe(true);
}

/** Writes files, given as JSON or as bytes by their paths, into a folder. */
export function writeTree(folder: string, tree: Record<string, unknown>): string {
  for (const [name, content] of Object.entries(tree)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      content instanceof Uint8Array || typeof content === "string" ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** The metadata of an uncompressed uint8 array of one chunk. */
export function zarray(shape: number[]) {
  return { zarr_format: 2, shape, chunks: shape, dtype: "|u1", order: "C", fill_value: 0, compressor: null };
}

/** Reads all that a file holds, and gives the error that this ends in, if any. */
export async function failureOf(path: string, files: Files = disk): Promise<Error | undefined> {
  try {
    for (const series of (await openImageFile(path, files)).series) await allPlanes(await series.pixels());
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** Passes reads on to the disk, and notes each. */
export function countingDisk() {
  const reads: { path: string; bytes: number }[] = [];
  const files: Files = {
    ...disk,
    async read(path, options) {
      const bytes = await disk.read(path, options);
      reads.push({ path, bytes: bytes?.length ?? 0 });
      return bytes;
    },
  };
  return { files, reads };
}
