import type { Raster } from "../../../rois/sets/rasterize.js";
import { PAINT_ROWS, paintTable } from "../../layers/paint/paint-table.js";
import {
  type Appearance,
  HATCH_PERIOD,
  outlineStrength,
  outlineWidth,
  paintsFor,
} from "../../layers/paint/paints.js";
import type { DensityPicture } from "../../protocol/geometry.js";
import type { Canvas } from "./render.js";

/** Room for the object under each pixel of a canvas. */
export function rasterOf({ width, height, region }: Canvas): Raster {
  const objects = new Uint32Array(width * height);
  return {
    objects,
    width,
    height,
    left: region.x,
    top: region.y,
    zoomX: width / region.width,
    zoomY: height / region.height,
  };
}

export function paintDensity(
  { rgb, width, height, region }: Canvas,
  { box: [left, top, right, bottom], rgba, ...size }: DensityPicture,
): void {
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = region.x + (((pixel % width) + 0.5) / width) * region.width;
    const y = region.y + ((Math.floor(pixel / width) + 0.5) / height) * region.height;
    if (x < left || x >= right || y < top || y >= bottom) continue;
    const at =
      4 *
      (Math.floor(((y - top) / (bottom - top)) * size.height) * size.width +
        Math.floor(((x - left) / (right - left)) * size.width));
    const under = 1 - (rgba[at + 3] as number) / 255;
    for (let part = 0; part < 3; part++)
      rgb[3 * pixel + part] = (rgba[at + part] as number) + under * (rgb[3 * pixel + part] as number);
  }
}

function meanSpan(objects: Uint32Array): number {
  let [pixels, runs] = [0, 0];
  for (let at = 0, before = 0; at < objects.length; before = objects[at++] as number) {
    if (objects[at] === 0) continue;
    pixels++;
    if (objects[at] !== before) runs++;
  }
  return pixels / Math.max(1, runs);
}

/** Paints objects over a canvas, as the page's shader does. */
export function paintObjects(
  { rgb, width, height }: Canvas,
  objects: Uint32Array,
  paintOfObject: (object: number) => number,
  appearance: Appearance,
  pixelRatio = 1,
): void {
  const span = meanSpan(objects) / pixelRatio;
  const [reach, strength] = [
    Math.ceil(outlineWidth(appearance, span) * pixelRatio),
    outlineStrength(appearance, span),
  ];
  const period = Math.round(HATCH_PERIOD * pixelRatio);
  const at = (x: number, y: number): number | undefined =>
    objects[Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x))];
  const paints = paintTable(paintsFor(appearance), strength);
  const rowLength = paints.length / PAINT_ROWS;
  for (let pixel = 0; pixel < objects.length; pixel++) {
    const object = objects[pixel] as number;
    const x = pixel % width;
    const y = (pixel - x) / width;
    const edge =
      object !== 0 &&
      strength * reach > 0 &&
      (at(x - reach, y) !== object ||
        at(x + reach, y) !== object ||
        at(x, y - reach) !== object ||
        at(x, y + reach) !== object);
    const striped = (x + height - y) % period < period / 2;
    const paint = (Number(edge) + 2 * Number(striped)) * rowLength + 4 * paintOfObject(object);
    const under = 1 - (paints[paint + 3] as number) / 255;
    for (let part = 0; part < 3; part++)
      rgb[3 * pixel + part] = (paints[paint + part] as number) + under * (rgb[3 * pixel + part] as number);
  }
}
