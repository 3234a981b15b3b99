import type { Depth } from "../../layers/depth.js";
import { objectCoder } from "../../layers/paint/coloring.js";
import { appearanceOf, paintIndex } from "../../layers/paint/paints.js";
import { frontObjects, Stacks } from "../../layers/stacks.js";
import { tableOf } from "../../panes/projection.js";
import { countInView } from "../../protocol/geometry.js";
import { hasBit } from "../../selection/selection.js";
import { type LayerFrame, selectedBits } from "../../state/layer-frame.js";
import { paintDensity, paintObjects, rasterOf } from "./paint-objects.js";
import type { Canvas } from "./render.js";

/** `numbers` has the layer's object at each pixel of the canvas. */
export function paintNumbers(
  canvas: Canvas,
  layer: LayerFrame,
  numbers: Uint32Array,
  pixelRatio: number,
): void {
  const { settings, objects, rows, coloring, selection } = layer;
  if (!objects) return;
  const [codeOf, bits] = [objectCoder(coloring ?? {}, objects, rows), selectedBits(layer)];
  let [last, paint] = [-1, 0];
  const paintOf = (object: number): number => {
    if (object !== last) [last, paint] = [object, paintIndex(codeOf(object), hasBit(bits, object))];
    return paint;
  };
  paintObjects(
    canvas,
    numbers,
    paintOf,
    appearanceOf(settings, coloring?.state, selection.active.length > 0),
    pixelRatio,
  );
}

export async function paintLayer(
  canvas: Canvas,
  layer: LayerFrame,
  z: Depth,
  pixelRatio: number,
  signal?: AbortSignal,
): Promise<void> {
  const { settings, objects, geometry } = layer;
  if (!objects || (typeof z === "number" && geometry?.raster?.planes[z] === -1)) return;
  const { cells = [], most = Infinity } = geometry?.vectors ?? {};
  if (objects.density && countInView(cells, canvas.region) > most)
    return paintDensity(canvas, objects.density(z, layer));
  const stacks = geometry?.projected ? new Stacks() : undefined;
  const raster = { ...rasterOf(canvas), over: stacks?.over };
  await objects.rasterize(raster, z, settings.style, { pixelRatio, signal });
  if (!stacks) return paintNumbers(canvas, layer, raster.objects, pixelRatio);
  const [table, bits] = [await tableOf(stacks, objects, signal), selectedBits(layer)];
  const front = frontObjects(table, (object) => hasBit(bits, object));
  paintNumbers(
    canvas,
    layer,
    raster.objects.map((stack) => front[stack] as number),
    pixelRatio,
  );
}
