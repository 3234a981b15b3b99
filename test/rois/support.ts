import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Point } from "../../src/common/polygon.js";
import { encodeTiff } from "../../src/images/write-tiff.js";
import type { Roi, Shape } from "../../src/index.js";
import { coverOf } from "../../src/rois/spans.js";
import { python } from "../support/python.js";

export const oracle = <T>(question: string, ...paths: string[]) =>
  python<T>("rois/oracle.py", question, ...paths);

export function saved(folder: string, name: string, content: unknown): string {
  const plain = typeof content === "string" || content instanceof Uint8Array;
  writeFileSync(join(folder, name), plain ? content : JSON.stringify(content));
  return join(folder, name);
}

/** A synthetic TIFF, with a channel for each function. */
export function picture(width: number, height: number, ...channels: ((x: number, y: number) => number)[]) {
  const planes = channels.map((at) =>
    new Float32Array(width * height).map((_, i) => at(i % width, Math.floor(i / width))),
  );
  return encodeTiff({ width, height, dtype: "float32", planes });
}

/** Points from x, y, x, y… */
export const ring = (...numbers: number[]): Point[] =>
  numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1] as number] as const]));

export const box = (x: number, y: number, width: number, height: number) =>
  ({ kind: "rectangle", x, y, width, height }) as const;

export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** As [y, x], within 80 × 60. */
export function pixelsOf(shapes: readonly Shape[]): number[][] {
  const { row, box } = coverOf(shapes);
  const pixels: number[][] = [];
  for (let y = Math.max(0, box.top); y < Math.min(60, box.bottom); y++) {
    const ends = row(y);
    for (let x = Math.max(0, box.left); x < Math.min(80, box.right); x++)
      if (ends.filter((end) => end <= x).length % 2) pixels.push([y, x]);
  }
  return pixels;
}

export function withoutIds(roi: Roi) {
  const { id: _, shapes, ...rest } = roi.toJSON();
  return { ...rest, shapes: shapes.map(({ id: _, ...shape }) => shape) };
}

export const DONUT = {
  kind: "polygon",
  points: ring(2, 2, 22, 2, 22, 18, 2, 18),
  holes: [ring(5, 5, 5, 9, 9, 9, 9, 5), ring(12, 10, 15, 15, 18, 10)],
} as const;

/** Each of the eight, and every field. */
export const EVERY_SHAPE: Shape[] = [
  {
    ...box(1.5, 2, 3, 4),
    z: 0,
    t: 0,
    c: 1,
    text: 'a <b> & "c"\n',
    locked: true,
    fillColor: "#ff000080",
    strokeColor: "#00ff00",
    fillRule: "nonzero",
  },
  {
    kind: "ellipse",
    x: 9,
    y: 9,
    radiusX: 4,
    radiusY: 2,
    transform: [0.8, -0.6, 5, 0.6, 0.8, 1e-7],
    nucleus: true,
  },
  {
    kind: "point",
    x: 3,
    y: 4,
    strokeWidth: 0.5,
    strokeWidthUnit: "µm",
    strokeDashArray: [4, 2],
    fillColor: "#ffffff00",
  },
  {
    kind: "label",
    x: 1,
    y: 9,
    text: "Größe 細胞",
    fontFamily: "serif",
    fontSize: 12,
    fontSizeUnit: "pixel",
    fontStyle: "bolditalic",
  },
  { kind: "line", x1: 0, y1: 1, x2: 5, y2: 6, markerEnd: "arrow" },
  { kind: "polyline", points: ring(0, 0, 4, 1, 2, 7), markerStart: "arrow" },
  { ...DONUT, fillRule: "evenodd" },
  { kind: "mask", x: 30, y: 2, width: 3, height: 3, bits: "94A=" },
];
