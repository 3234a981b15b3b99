// A section is a flat picture of its own. XZ has z downwards and YZ has z to the right, both in the image's pixels.
import type { Xyz } from "../../images/pixel-source.js";
import { TILE_SIZE } from "../../images/pyramid.js";
import type { Extent } from "../state/camera.js";

export type SectionAxes = "xz" | "yz";

/** `at` is the row of the image for XZ, and the column for YZ. */
export interface Section {
  axes: SectionAxes;
  at: number;
}

/** `level` is that of its tiles on screen. Points show from further away at a coarser one. */
export interface SeenSection extends Section {
  level: number;
}

export interface Stack {
  size: Xyz;
  /** The distance between planes, in pixels. Absent where the image does not state it. */
  zStep?: number | undefined;
}

interface SectionGrid {
  levels: Extent[];
  scale: { x: number; y: number };
  /** How many pixels of level 0 a plane takes. With several, no plane is lost at the coarser levels. */
  repeats: number;
}

export function sectionGrid({ size, zStep = 1 }: Stack, axes: SectionAxes): SectionGrid {
  const repeats = 2 ** Math.max(0, Math.ceil(Math.log2(zStep)));
  const [deep, stretch] = [size.z * repeats, zStep / repeats];
  const [width, height] = axes === "xz" ? [size.x, deep] : [deep, size.y];
  const levels: Extent[] = [];
  for (let shrink = 1; shrink === 1 || Math.max(width, height) * 2 > TILE_SIZE * shrink; shrink *= 2)
    levels.push({ width: Math.ceil(width / shrink), height: Math.ceil(height / shrink) });
  return { levels, scale: axes === "xz" ? { x: 1, y: stretch } : { x: stretch, y: 1 }, repeats };
}

export function sectionAt(axes: SectionAxes, crosshair: { x: number; y: number }): Section {
  return { axes, at: axes === "xz" ? crosshair.y : crosshair.x };
}

/** Where a point of the stack lies in a pane. Its z counts planes. */
export function inPane(
  { x, y, z }: Xyz,
  axes: SectionAxes | undefined,
  { zStep = 1 }: Stack,
): [number, number] {
  return axes === "xz" ? [x, z * zStep] : axes === "yz" ? [z * zStep, y] : [x, y];
}
