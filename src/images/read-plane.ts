import { InputError } from "../common/errors.js";
import { checkOptions } from "../common/suggest.js";
import { currentSignal } from "../common/task.js";
import { ARRAY_OF, type PixelSource, type Plane } from "./pixel-source.js";
import { checkRegion, levelOf } from "./regions.js";

/** A plane is one array in memory. */
const MAX_PLANE_BYTES = 2 ** 30;

/** Each is 0 unless given. `level` counts the file's own levels, and `z` the planes of that level. */
interface PlaneOptions {
  c?: number;
  z?: number;
  t?: number;
  level?: number;
}

/** One whole plane, of at most 1 GiB. */
export async function readPlane(source: PixelSource, options: PlaneOptions = {}): Promise<Plane> {
  checkOptions("readPlane", options, ["c", "z", "t", "level"]);
  const level = options.level ?? 0;
  const { x: width, y: height } = levelOf(source, level).size;
  const region = {
    level,
    c: options.c ?? 0,
    z: options.z ?? 0,
    t: options.t ?? 0,
    x: 0,
    y: 0,
    width,
    height,
  };
  checkRegion(source, region);
  const fits = (pixels: number): boolean =>
    pixels * ARRAY_OF[source.dtype].BYTES_PER_ELEMENT <= MAX_PLANE_BYTES;
  if (!fits(width * height)) {
    const smaller = source.levels.findIndex(({ size }) => fits(size.x * size.y));
    const wayOut =
      smaller < 0 ? "It can still be viewed and measured, which go tile by tile." : `Read level ${smaller}.`;
    throw new InputError(
      `A plane of ${width} x ${height} ${source.dtype} pixels is over the limit of 1 GiB. ${wayOut}`,
    );
  }
  return { data: await source.read(region, currentSignal()), width, height };
}
