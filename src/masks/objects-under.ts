import { type Ring, rowSpans } from "../common/polygon.js";
import { breathe } from "../common/task.js";
import type { PixelSource } from "../images/pixel-source.js";
import { type Block, blocksOf } from "./blocks.js";
import type { ObjectIndex } from "./object-index.js";
import { runEnd } from "./runs.js";
import type { Survey } from "./survey.js";

interface MaskPlane {
  source: PixelSource;
  z: number;
  t: number;
  index: ObjectIndex;
  /** Where there is one, blocks that lie wholly inside are not read. */
  survey?: Survey;
}

/** The indices of the objects that have the centre of any pixel inside an outline, given in mask pixels. */
export async function objectsUnder(
  { source, z, t, index, survey }: MaskPlane,
  outline: Ring,
  signal?: AbortSignal,
): Promise<Set<number>> {
  const found = new Set<number>();
  let band: { y: number; rows: number[][] } | undefined;
  for (const block of blocksOf(source, [z])) {
    if (band?.y !== block.y) {
      const rows = Array.from({ length: block.height }, (_, row) => rowSpans([outline], block.y + row));
      band = { y: block.y, rows };
    }
    const spans = band.rows.flatMap((row, y) => clipped(row, y, block));
    const covered = spans.reduce((sum, [from, to]) => sum + to - from, 0);
    if (covered === 0) continue;
    if (survey && covered === block.width * block.height) {
      for (const object of survey.objectsIn(block)) found.add(object);
    } else {
      const pixels = await source.read({ level: 0, c: 0, t, ...block }, signal);
      for (const [from, to] of spans) {
        for (let at = from; at < to; at = runEnd(pixels, at, to)) found.add(index.indexOf(pixels[at] ?? 0));
      }
    }
    await breathe(signal);
  }
  found.delete(0);
  return found;
}

/** A row's spans as ranges of the block's pixel array. */
function clipped(row: number[], y: number, { x, width }: Block): [number, number][] {
  const ranges: [number, number][] = [];
  for (let i = 0; i < row.length; i += 2) {
    const from = Math.max(0, (row[i] as number) - x);
    const to = Math.min(width, (row[i + 1] as number) - x);
    if (to > from) ranges.push([y * width + from, y * width + to]);
  }
  return ranges;
}
