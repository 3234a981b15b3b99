import { bisectLeft } from "d3-array";
import { breathe } from "../common/task.js";
import type { ImageSize } from "../images/pixel-source.js";
import type { Block } from "../masks/blocks.js";
import { compareIds, type ObjectId } from "../masks/id-map.js";
import type { MaskObjects } from "../masks/mask-objects.js";
import type { PlacedMask } from "../masks/placement.js";
import { runEnd } from "../masks/runs.js";
import type { Survey } from "../masks/survey.js";
import { asCounted } from "./imagej-pixels.js";
import { holds, interiorOf, ON_EDGE } from "./interior.js";
import { imagePlanesOf, onMask } from "./mask-space.js";
import { boundsOf } from "./outline.js";
import { isArea, type Shape } from "./shapes.js";
import { coverOf } from "./spans.js";
import { coveredBlocks } from "./windows.js";

export const OBJECT_RULES = ["centroid", "overlap", "share"] as const;

/** Which objects count as inside a region. Points and lines have no inside, and take whatever they touch. */
export interface ObjectRule {
  /**
   * `centroid`, the default: its centroid is inside. `overlap`: any of its pixels is.
   * `share`: at least `share` of its pixels are.
   */
  rule?: (typeof OBJECT_RULES)[number] | undefined;
  /** Above 0 and at most 1. By default 0.85. */
  share?: number | undefined;
}

/** A mask at one timepoint, as it lies on an image. */
export interface MaskAtTime {
  imageSize: ImageSize;
  placed: PlacedMask;
  objects: MaskObjects;
}

/** Shapes in pixels of the mask, for each of its planes. */
type Layers = readonly (readonly Shape[])[];
/** Pixels by object index. */
type Counts = Map<number, number>;

async function count(
  counts: Counts,
  objects: MaskObjects,
  block: Block,
  ranges: number[][],
  signal?: AbortSignal,
) {
  const pixels = await objects.source.read({ level: 0, c: 0, t: objects.t, ...block }, signal);
  for (const [from = 0, to = 0] of ranges) {
    for (let at = from, end = from; at < to; at = end) {
      end = runEnd(pixels, at, to);
      const object = objects.index.indexOf(pixels[at] ?? 0);
      if (object > 0) counts.set(object, (counts.get(object) ?? 0) + end - at);
    }
  }
  await breathe(signal);
}

async function pixelsInside(objects: MaskObjects, layers: Layers, signal?: AbortSignal): Promise<Counts> {
  const counts: Counts = new Map();
  for (const [z, shapes] of layers.entries()) {
    for (const { block, spans } of shapes.length > 0
      ? coveredBlocks(objects.source, z, coverOf(shapes))
      : []) {
      const ranges = spans.map(([y, ...ends]) => ends.map((x) => (y - block.y) * block.width + x - block.x));
      await count(counts, objects, block, ranges, signal);
    }
  }
  return counts;
}

async function byShare(objects: MaskObjects, layers: Layers, share: number, signal?: AbortSignal) {
  const inside = await pixelsInside(objects, layers, signal);
  if (inside.size === 0) return [];
  const survey = await objects.survey(signal);
  return [...inside]
    .filter(([object, pixels]) => pixels / survey.area(object) >= share)
    .map(([object]) => object);
}

/** Objects from top to bottom, so that a small region among many need not try them all. */
const centroidOrders = new WeakMap<Survey, { order: Uint32Array; ys: Float64Array }>();

function centroidOrder(survey: Survey, indexCount: number) {
  const known = centroidOrders.get(survey);
  if (known) return known;
  const all = Float64Array.from({ length: indexCount }, (_, object) => survey.centre(object).y);
  const order = Uint32Array.from(all.keys())
    .filter((object) => survey.has(object))
    .sort((a, b) => (all[a] as number) - (all[b] as number));
  const made = { order, ys: Float64Array.from(order, (object) => all[object] as number) };
  centroidOrders.set(survey, made);
  return made;
}

async function byCentroid(objects: MaskObjects, layers: Layers, signal?: AbortSignal): Promise<number[]> {
  const survey = await objects.survey(signal);
  const { order, ys } = centroidOrder(survey, objects.index.ids.length);
  const found: number[] = [];
  for (const shape of new Set(layers.flat())) {
    const [interior, { left, top, right, bottom }] = [interiorOf(shape), boundsOf([shape])];
    const onPlane = layers.map((shapes) => shapes.includes(shape));
    for (let at = bisectLeft(ys, top - ON_EDGE); (ys[at] as number) <= bottom; at++) {
      const { x, y, z } = survey.centre(order[at] as number);
      if (x >= left - ON_EDGE && x <= right && onPlane[Math.floor(z)] && holds(interior, x, y))
        found.push(order[at] as number);
      if (at % 4096 === 0) await breathe(signal);
    }
  }
  return found;
}

/**
 * The ascending ids of the objects in a union of shapes, which are in pixels of the image. All the shapes
 * count: the caller leaves out those of other timepoints. Objects of a 3D mask are judged as wholes.
 */
export async function objectsIn(
  { imageSize, placed, objects }: MaskAtTime,
  shapes: readonly Shape[],
  { rule = "centroid", share = 0.85 }: ObjectRule,
  signal?: AbortSignal,
): Promise<ObjectId[]> {
  const [planes, moved] = [imagePlanesOf(placed, imageSize), onMask(placed, shapes)];
  const layersOf = (chosen: readonly Shape[]): Layers =>
    planes.map((zs) => chosen.filter(({ z }) => (z === undefined ? zs.length > 0 : zs.includes(z))));
  const judged = rule === "overlap" ? [] : moved.filter(isArea).map(asCounted);
  const touching = rule === "overlap" ? moved : moved.filter((shape) => !isArea(shape));
  const found = new Set((await pixelsInside(objects, layersOf(touching), signal)).keys());
  if (judged.length > 0) {
    const layers = layersOf(judged);
    const inside =
      rule === "share" ? byShare(objects, layers, share, signal) : byCentroid(objects, layers, signal);
    for (const object of await inside) found.add(object);
  }
  return [...found].map((object) => objects.index.ids[object] as ObjectId).sort(compareIds);
}
