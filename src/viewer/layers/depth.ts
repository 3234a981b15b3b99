// Objects of one plane, or of a projection's range.
import { Growing } from "../../common/growing.js";

/** One z of the image, or a range with both ends included. */
export type Depth = number | { from: number; to: number };

export function depthKey(depth: Depth | undefined): string {
  return typeof depth === "object" ? `${depth.from}-${depth.to}` : String(depth);
}

export function isWithin(depth: Depth, z: number): boolean {
  return typeof depth === "number" ? z === depth : z >= depth.from && z <= depth.to;
}

export function planesIn(depth: Depth): number[] {
  if (typeof depth === "number") return [depth];
  return Array.from({ length: depth.to - depth.from + 1 }, (_, at) => depth.from + at);
}

/** Pairs of an object's number and the length of its run. */
export function runsOf(objects: Uint32Array): Uint32Array {
  const runs = new Growing(Uint32Array);
  for (let start = 0, end = 0; start < objects.length; start = end) {
    while (end < objects.length && objects[end] === objects[start]) end++;
    runs.push(objects[start] as number);
    runs.push(end - start);
  }
  return runs.values;
}
