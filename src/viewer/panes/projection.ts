import { checkOptions } from "../../common/suggest.js";
import { halvingPyramid } from "../../images/halving.js";
import { checkProjection, type Projection, projectedSource } from "../../images/projection.js";
import type { Pyramid } from "../../images/pyramid.js";
import type { Depth } from "../layers/depth.js";
import type { LayerObjects } from "../layers/objects.js";
import type { Stacks, StackTable } from "../layers/stacks.js";
import type { Frame } from "../state/frame.js";
import type { Scene } from "../state/scene.js";
import type { PaneViewSettings } from "./settings.js";

/** As far as this image has its planes. One plane needs none. */
export function projectionOn({ projection }: PaneViewSettings, planeCount: number): Projection | null {
  if (!projection) return null;
  checkOptions("The projection", projection, ["method", "from", "to"]);
  const within = (z: number | undefined): number | undefined => (z && z >= planeCount ? planeCount - 1 : z);
  const range = { from: within(projection.from), to: within(projection.to) };
  const checked = checkProjection(projection.method, range, planeCount);
  return planeCount > 1 ? checked : null;
}

/** The planes whose objects are shown. */
export function depthOf({
  projection,
  settings,
}: Pick<Frame, "projection"> & { settings: { z: number } }): Depth {
  return projection ? { from: projection.from, to: projection.to } : settings.z;
}

/** The planes of a projection are all alike, so ask for the first. */
export function projectedPyramid(
  { pixels, pyramid }: Scene,
  projection: Projection | null | undefined,
): Pyramid {
  return projection ? halvingPyramid(projectedSource(pixels, projection), "mean") : pyramid;
}

/** The table of some stacks of these objects. Those of a large mask count as equally large until it has been read. */
export async function tableOf(
  stacks: Stacks,
  objects: LayerObjects,
  signal?: AbortSignal,
): Promise<StackTable> {
  const extents = objects.quick ? await objects.extents(signal) : undefined;
  return stacks.table((object) => {
    const { left = 0, top = 0, right = 0, bottom = 0 } = extents?.bounds(object) ?? {};
    return right - left + (bottom - top);
  });
}

/** Widens a projection's range, so that an object on this plane is seen. */
export function reaching({ projection }: PaneViewSettings, z: number): PaneViewSettings {
  if (!projection) return {};
  const { from = z, to = z } = projection;
  return { projection: { ...projection, ...(z < from && { from: z }), ...(z > to && { to: z }) } };
}
