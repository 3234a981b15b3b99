import { InputError } from "../common/errors.js";
import type { Level, PixelSource, Region } from "./pixel-source.js";

export function checkIndex(name: string, value: unknown, count: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value < count) return value;
  const allowed = count === 1 ? "0 for this image" : `a whole number from 0 to ${count - 1}`;
  throw new InputError(
    `${name} must be ${allowed}, not ${typeof value === "string" ? `"${value}"` : String(value)}.`,
  );
}

export function levelOf(source: PixelSource, level: unknown): Level {
  return source.levels[checkIndex("level", level, source.levels.length)] as Level;
}

/** Past an edge, a store would answer with its fill value, and a TIFF with another plane. */
export function checkRegion(source: PixelSource, region: Region): void {
  const { size } = levelOf(source, region.level);
  checkIndex("c", region.c, source.size.c);
  checkIndex("z", region.z, size.z);
  checkIndex("t", region.t, source.size.t);
  checkIndex("width", region.width, size.x - checkIndex("x", region.x, size.x) + 1);
  checkIndex("height", region.height, size.y - checkIndex("y", region.y, size.y) + 1);
}
