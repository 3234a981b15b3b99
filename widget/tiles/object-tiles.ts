import { expandRuns } from "../../src/masks/runs.js";
import { frontObjects, type StackTable } from "../../src/viewer/layers/stacks.js";
import type { RasterTile } from "../../src/viewer/protocol/geometry.js";
import type { ObjectPaints } from "../kernel/object-paints.js";
import type { Tile } from "./tile-cache.js";

/** A tile of a projection. Its runs are of stacks, and the selection decides which object of each shows. */
export class StackedTile {
  readonly bytes: number;
  #shown: { paints: ObjectPaints; version: number; front: Uint32Array; tile: Tile } | undefined;

  constructor(
    private readonly raster: RasterTile,
    private readonly stacks: StackTable,
  ) {
    this.bytes = raster.runs.byteLength + 16 * stacks.objects.length + 4 * raster.width * raster.height;
  }

  /** The same tile for as long as the same objects show. */
  shownWith(paints: ObjectPaints): Tile {
    const [before, { version }] = [this.#shown, paints];
    if (before?.paints === paints && before.version === version) return before.tile;
    const front = frontObjects(this.stacks, (object) => paints.isSelected(object));
    const tile = before?.front.every((object, at) => object === front[at]) ? before.tile : this.#flat(front);
    this.#shown = { paints, version, front, tile };
    return tile;
  }

  #flat(front: Uint32Array): Tile {
    const runs = this.raster.runs.map((value, at) => (at % 2 === 0 ? (front[value] as number) : value));
    return expanded({ ...this.raster, runs });
  }
}

export function expanded({ runs, width, height }: RasterTile): Tile {
  return { data: expandRuns(runs, width * height), width, height, span: meanSpan(runs) };
}

function meanSpan(runs: Uint32Array): number | undefined {
  let [count, pixels] = [0, 0];
  for (let i = 0; i < runs.length; i += 2) {
    if (runs[i] === 0) continue;
    if (runs[i] !== runs[i - 2]) count += 1;
    pixels += runs[i + 1] as number;
  }
  return count > 0 ? pixels / count : undefined;
}
