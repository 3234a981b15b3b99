// The tiles of XZ and YZ, put together from one line of each plane.
import { type Point, ringContains, rowSpans } from "../../common/polygon.js";
import { breathe } from "../../common/task.js";
import { ARRAY_OF, type PixelArray, type PixelSource, type PixelType } from "../../images/pixel-source.js";
import { type Pyramid, TILE_SIZE, type TileAddress } from "../../images/pyramid.js";
import { checkIndex } from "../../images/regions.js";
import { samplePyramid } from "../export/pictures/sample-pyramid.js";
import type { LayerObjects } from "../layers/objects.js";
import type { Extent } from "../state/camera.js";
import type { Scene } from "../state/scene.js";
import type { Camera, LayerStyle } from "../state/settings.js";
import { type Section, type SeenSection, type Stack, sectionGrid } from "./section-grid.js";

/** In a tile's pixels, for points whose style gives them no size. */
const POINT_RADIUS = 1.5;

export function stackOf({ size, calibration: { pixelSize } }: PixelSource): Stack {
  return { size, zStep: pixelSize.z && pixelSize.x ? pixelSize.z / pixelSize.x : undefined };
}

/** Gives the pixels of a picture of `region` that is one pixel high or wide. */
type ReadLine = (
  plane: TileAddress,
  region: Camera,
  line: Extent,
  signal?: AbortSignal,
) => Promise<PixelArray>;

function sectionPyramid(
  pixels: PixelSource,
  { axes, at }: Section,
  dtype: PixelType,
  read: ReadLine,
): Pyramid {
  const { levels, repeats } = sectionGrid(stackOf(pixels), axes);
  const isXz = axes === "xz";
  checkIndex(isXz ? "y" : "x", at, isXz ? pixels.size.y : pixels.size.x);
  return {
    levels,
    async readTile(address, signal) {
      const whole = levels[checkIndex("level", address.level, levels.length)] as Extent;
      const x = checkIndex("The tile's x", address.x, Math.ceil(whole.width / TILE_SIZE)) * TILE_SIZE;
      const y = checkIndex("The tile's y", address.y, Math.ceil(whole.height / TILE_SIZE)) * TILE_SIZE;
      const [width, height] = [Math.min(TILE_SIZE, whole.width - x), Math.min(TILE_SIZE, whole.height - y)];
      const step = 2 ** address.level;
      const edge = at + 0.5 - step / 2;
      const [region, line] = isXz
        ? [
            { x: x * step, y: edge, width: width * step, height: step },
            { width, height: 1 },
          ]
        : [
            { x: edge, y: y * step, width: step, height: height * step },
            { width: 1, height },
          ];
      const [first, count, lineStride, pixelStride] = isXz ? [y, height, width, 1] : [x, width, 1, width];
      const data: PixelArray = new ARRAY_OF[dtype](width * height);
      let last: { z: number; values: PixelArray } | undefined;
      for (let place = 0; place < count; place++) {
        const z = Math.min(pixels.size.z - 1, Math.floor(((first + place + 0.5) * step) / repeats));
        if (last?.z !== z) {
          last = { z, values: await read({ ...address, z }, region, line, signal) };
          await breathe(signal);
        }
        const { values } = last;
        for (let along = 0; along < values.length; along++)
          data[place * lineStride + along * pixelStride] = values[along] as number;
      }
      return { data, width, height };
    },
  };
}

export function imageSection({ pixels, pyramid }: Scene, section: Section): Pyramid {
  const cut = sectionPyramid(pixels, section, pixels.dtype, async (plane, region, line, signal) => {
    const values: PixelArray = new ARRAY_OF[pixels.dtype](line.width * line.height);
    await samplePyramid(
      pyramid,
      plane,
      region,
      line,
      (first, some) => values.set(some as never, first),
      signal,
    );
    return values;
  });
  if (!pyramid.stampOf) return cut;
  /** Of all tiles that the section runs through at that level. */
  const stampOf = async (address: TileAddress): Promise<number> => {
    const level = Math.min(address.level, pyramid.levels.length - 1);
    const { width, height } = pyramid.levels[level] as Extent;
    const [isXz, across] = [section.axes === "xz", Math.floor(section.at / 2 ** level / TILE_SIZE)];
    let stamp = 0;
    for (let z = 0; z < pixels.size.z; z++) {
      for (let along = 0; along * TILE_SIZE < (isXz ? width : height); along++) {
        const [x, y] = isXz ? [along, across] : [across, along];
        stamp += (await pyramid.stampOf?.({ ...address, level, z, x, y })) ?? 0;
      }
    }
    return stamp;
  };
  return { ...cut, stampOf };
}

function solid(style: LayerStyle): LayerStyle {
  return {
    ...style,
    draw: "fill",
    ...(style.radius === undefined && { radius: POINT_RADIUS, radiusUnit: "screen" }),
  };
}

/** The numbers of the objects that a section cuts, whatever their kind. */
export function objectsSection(
  { pixels }: Scene,
  objects: LayerObjects,
  style: LayerStyle,
  section: Section,
): Pyramid {
  return sectionPyramid(pixels, section, "uint32", async ({ z }, region, line, signal) => {
    const zoom = line.width / region.width;
    const numbers = new Uint32Array(line.width * line.height);
    const raster = { objects: numbers, ...line, left: region.x, top: region.y, zoomX: zoom, zoomY: zoom };
    await objects.rasterize(raster, z, solid(style), { pixelRatio: 1, signal });
    return numbers;
  });
}

/** The objects that a lasso takes of those that a section shows. Its points are `[x, z]` or `[z, y]`, where z counts planes. */
export async function objectsInSection(
  { pixels: { size } }: Scene,
  objects: LayerObjects,
  style: LayerStyle,
  { axes, at, level }: SeenSection,
  outline: readonly Point[],
  signal?: AbortSignal,
): Promise<number[]> {
  const [along, across] = axes === "xz" ? (["x", "y"] as const) : (["y", "x"] as const);
  checkIndex(across, at, size[across]);
  const ring = along === "x" ? outline : outline.map(([z, y]): Point => [y, z]);
  // As in XY, an object without an inside is taken by its centre.
  const centre = objects.holding ? undefined : (await objects.extents(signal)).centre;
  const found = new Set<number>();
  for (let z = 0; z < size.z; z++) {
    const over = (_: number, object: number): number => {
      if (!centre || ringContains(ring, centre(object)[along], z + 0.5)) found.add(object);
      return object;
    };
    const ends = rowSpans([ring], z).map((end) => Math.max(0, Math.min(size[along], end)));
    for (let span = 0; span < ends.length; span += 2) {
      const [first, length] = [ends[span] as number, (ends[span + 1] as number) - (ends[span] as number)];
      if (length === 0) continue;
      const line =
        along === "x"
          ? { left: first, top: at, width: length, height: 1 }
          : { left: at, top: first, width: 1, height: length };
      const raster = { objects: new Uint32Array(length), ...line, zoomX: 1, zoomY: 1, over };
      await objects.rasterize(raster, z, solid(style), { pixelRatio: 2 ** level, signal });
      await breathe(signal);
    }
  }
  return [...found];
}
