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
