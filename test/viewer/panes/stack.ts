import { join } from "node:path";
import { python } from "../../support/python.js";

type Rgb = number[];
type Pictures = "a" | "b" | "max" | "max3to6" | "mean3to6" | "xzAt17" | "yzAt45";

interface Truth extends Record<Pictures, Rgb[][]> {
  maskXzAt17: number[][];
  ids3to6: number[];
  floats: Record<"max" | "mean", (number | null)[]>;
}

/** The distance between planes, in pixels. */
export const Z_STEP = 2.5;
export const WHITE = [255, 255, 255];
export const BLACK = [0, 0, 0];
/** With these, a pixel's colour is its three values. */
const CHANNELS = Object.entries({ R: "#ff0000", G: "#00ff00", B: "#0000ff" }).map(([name, color]) => ({
  name,
  color,
  contrast: [0, 255] as [number, number],
}));
/** With `colorBy("kind", COLORS)`, what is selected is white and all else is black. */
export const STYLE = { draw: "fill", opacity: 1, outlineWidth: 0, selection: "isolate" } as const;
export const COLORS = { colors: { cell: "white", spot: "white" } };

export async function writeStacks(folder: string) {
  const truth = await python<Truth>("viewer/panes/stack.py", folder);
  const file = (name: string) => join(folder, name);
  return { truth, file, options: { mask: file("masks"), table: file("cells.csv"), channels: CHANNELS } };
}
export type Stacks = Awaited<ReturnType<typeof writeStacks>>;

/** The largest difference between a picture and what `colorAt` gives for its pixels. */
export function difference(expected: Rgb[][], colorAt: (x: number, y: number) => ArrayLike<number>): number {
  const each = expected.flatMap((row, y) =>
    row.flatMap((color, x) => Array.from(colorAt(x, y), (part, at) => Math.abs(part - color[at]))),
  );
  return each.reduce((most, one) => Math.max(most, one));
}

export function onlyChannel(picture: Rgb[][], c: number): Rgb[][] {
  return picture.map((row) => row.map((color) => color.map((part, at) => (at === c ? part : 0))));
}
