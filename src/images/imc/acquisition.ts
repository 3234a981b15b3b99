// Imaging mass cytometry saves a record for each shot of the laser: its x and y, then a value for each channel.
import { newOwner } from "../../common/serial.js";
import { MAX_CHANNELS, namedChannels } from "../channels.js";
import { checkChunkSize, decodedChunks, readChunks } from "../chunks.js";
import { damaged } from "../failures.js";
import { fullLevel } from "../levels.js";
import type { Calibration, PixelSource } from "../pixel-source.js";

/** A record starts with x, y and z. */
export const POSITION_VALUES = 3;

interface Acquisition {
  path: string;
  width: number;
  height: number;
  names: string[];
  pixelSize: Calibration["pixelSize"];
  /** How many rows are read at once. */
  band: number;
  /** Gives the records of these rows, end to end, in any number of pieces. */
  records(top: number, rows: number, signal: AbortSignal): AsyncIterable<Float32Array>;
}

/** A pixel that has no record, as when an acquisition was stopped, is 0. */
export function acquisitionPixels(acquisition: Acquisition): PixelSource {
  const { path, width, height, names, pixelSize, band } = acquisition;
  const size = { x: width, y: height, z: 1, c: names.length, t: 1 };
  if (
    ![width, height, size.c].every((length) => Number.isSafeInteger(length) && length > 0) ||
    size.c > MAX_CHANNELS
  )
    throw damaged(path, "an acquisition has no valid size");
  checkChunkSize(path, 4 * width * band * size.c);
  const owner = newOwner();

  /** Each channel's rows in turn. */
  async function readBand(top: number, signal: AbortSignal) {
    const rows = Math.min(band, height - top);
    const data = new Float32Array(size.c * rows * width);
    for await (const records of acquisition.records(top, rows, signal)) {
      for (let at = 0; at < records.length; at += POSITION_VALUES + size.c) {
        const [x, y] = [Math.trunc(records[at] as number), Math.trunc(records[at + 1] as number) - top];
        if (!(x >= 0 && x < width && y >= 0 && y < rows))
          throw damaged(path, `the pixel at x ${x}, y ${y + top} is out of place`);
        for (let c = 0; c < size.c; c++)
          data[(c * rows + y) * width + x] = records[at + POSITION_VALUES + c] as number;
      }
    }
    return { data };
  }

  const chunk = { width, height: band };
  return {
    size,
    dtype: "float32",
    channels: namedChannels(
      size.c,
      names.map((name) => ({ name })),
    ),
    rgb: false,
    levels: [fullLevel(size, chunk)],
    calibration: { pixelSize },
    read(region, signal) {
      const load = async (_: number, row: number) => {
        const { data } = await decodedChunks.get(
          owner + row,
          (shared) => readBand(row * band, shared),
          signal,
        );
        return { data, start: (region.c * data.length) / size.c, xStride: 1, yStride: width };
      };
      return readChunks(region, "float32", chunk, load, signal);
    },
  };
}
