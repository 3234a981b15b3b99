// A mask should have a value for each object. A few windows of it are enough to tell one that has a value for each class.
import { currentSignal } from "../common/task.js";
import type { ImageSize, PixelArray, PixelSource, Region } from "../images/pixel-source.js";
import { TILE_SIZE } from "../images/pyramid.js";
import { RegionFinder } from "./regions.js";
import { runEnd } from "./runs.js";

const MOST_CLASSES = 16;
/** Runs for each pixel outside the background. Objects that are three pixels wide stay below it. */
const LEAST_CHANGING = 0.75;
/** Where the windows lie, as shares of the width and the height. */
const PLACES = [
  [0.5, 0.5],
  [0.25, 0.25],
  [0.75, 0.75],
  [0.75, 0.25],
  [0.25, 0.75],
] as const;

export interface Classes {
  /** Other than 0, the commonest first. */
  values: number[];
  hasZero: boolean;
  /** Whether values are shared by so many separate regions that they cannot be objects. */
  shared: boolean;
}

/** Adds up the pixels of each value, and says whether there are still few values. */
function tally(pixels: PixelArray, areas: Map<number, number>): boolean {
  for (let start = 0, end = 0; start < pixels.length && areas.size <= MOST_CLASSES; start = end) {
    end = runEnd(pixels, start, pixels.length);
    const value = Number(pixels[start]) || 0;
    areas.set(value, (areas.get(value) ?? 0) + end - start);
  }
  return areas.size <= MOST_CLASSES;
}

const isSmall = ({ x, y }: ImageSize) => x * y <= 4 * TILE_SIZE ** 2;

/** All of the middle plane if it is small, and otherwise a few windows of it. */
export function sampleWindows(size: ImageSize): Region[] {
  const [width, height] = isSmall(size)
    ? [size.x, size.y]
    : [Math.min(size.x, TILE_SIZE), Math.min(size.y, TILE_SIZE)];
  const start = (share: number, length: number, side: number) =>
    Math.min(length - side, Math.floor((share * length) / side) * side);
  const windows = PLACES.map(([across, down]) => {
    const corner = { x: start(across, size.x, width), y: start(down, size.y, height), z: size.z >> 1 };
    return { level: 0, c: 0, t: 0, ...corner, width, height };
  });
  return windows.filter(
    ({ x, y }, at) => windows.findIndex((other) => other.x === x && other.y === y) === at,
  );
}

/** Objects make runs of one value. Intensities and probabilities change from most pixels to the next. */
export async function looksLikeIntensities(source: PixelSource): Promise<boolean> {
  const pixels = await source.read(sampleWindows(source.size)[0] as Region, currentSignal());
  const fractional = (value: number) => Number.isFinite(value) && !Number.isInteger(value);
  const areas = new Map<number, number>();
  let runs = 0;
  for (let start = 0, end = 0; start < pixels.length; start = end, runs++) {
    end = runEnd(pixels, start, pixels.length);
    const value = Number(pixels[start]) || 0;
    if (fractional(value)) return true;
    areas.set(value, (areas.get(value) ?? 0) + end - start);
  }
  const background = [...areas.values()].reduce((most, area) => Math.max(most, area), 0);
  return areas.size > MOST_CLASSES && runs > LEAST_CHANGING * (pixels.length - background);
}

/** Nothing for a mask of many values, which for most is seen in the first window. */
export async function sampleClasses(source: PixelSource): Promise<Classes | undefined> {
  const { size } = source;
  const areas = new Map<number, number>();
  let [regions, values] = [0, 0];
  for (const window of sampleWindows(size)) {
    const { width, height } = window;
    const pixels = await source.read(window, currentSignal());
    if (!tally(pixels, areas)) return undefined;
    const finder = new RegionFinder({ x: width, y: height, z: 1 });
    finder.add(pixels);
    regions += finder.finish().count;
    values += finder.values.length;
  }
  const found = [...areas].filter(([value]) => value !== 0).sort(([, a], [, b]) => b - a);
  // A window or a plane may cut an object in two, and segmentation leaves a few in pieces.
  const spare = found.length === 1 && isSmall(size) && size.z === 1 ? 1 : found.length === 1 ? 2 : 4;
  return {
    values: found.map(([value]) => value),
    hasZero: areas.has(0),
    shared: regions >= Math.max(values + spare, (found.length === 1 ? 1 : 2) * values),
  };
}

/** ilastik numbers its classes from 1, the background among them. */
export function likelyBackground(classes: Classes | undefined): number {
  return classes && !classes.hasZero && classes.values.length > 1 ? (classes.values[0] as number) : 0;
}

/** Why a mask's values may not be its objects, in words that follow its name. */
export function doubtOfValues({
  lossy,
  classes,
}: {
  lossy?: boolean;
  classes?: Classes | undefined;
}): string | undefined {
  if (lossy)
    return "is compressed as JPEG, which changes values along every edge and so makes false objects. Save the mask from its source as PNG or TIFF.";
  if (!classes?.shared) return undefined;
  const values = classes.values.toSorted((a, b) => a - b);
  const kind =
    values.length === 1
      ? `a binary mask: separate regions share the value ${values[0]}`
      : `a class mask: many separate regions share the values ${values.join(", ")}`;
  return `seems to be ${kind}, and each value counts as one object. For an object a region, give it as { path, components: true }.`;
}
