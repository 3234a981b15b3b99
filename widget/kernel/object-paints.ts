import { BACKGROUND, PLAIN, paintIndex } from "../../src/viewer/layers/paint/paints.js";
import type { ObjectPatches, Patch } from "../../src/viewer/protocol/messages.js";

/** The width of the look-up texture. The shader relies on it being 2^12. */
export const LOOKUP_WIDTH = 4096;

/** Each object's paint, by object index: what the kernel has said of its colour and of its being selected. */
export class ObjectPaints {
  /** Whole rows of the texture. */
  values = new Uint16Array(LOOKUP_WIDTH);
  version = 0;

  isSelected(object: number): boolean {
    return ((this.values[object] ?? 0) & 1) === 1;
  }

  apply({ selected, codes }: ObjectPatches): void {
    if (codes) {
      const values = this.#roomFor(codes);
      for (let i = codes.from; i < codes.to; i++) {
        values[i] = paintIndex(
          codes.values[i - codes.from] ?? (i === 0 ? BACKGROUND : PLAIN),
          ((values[i] as number) & 1) === 1,
        );
      }
    }
    if (selected) {
      const values = this.#roomFor(selected);
      for (let i = selected.from; i < selected.to; i++) {
        const bit = ((selected.values[(i - selected.from) >> 3] as number) >> (i & 7)) & 1;
        values[i] = ((values[i] as number) & ~1) | bit;
      }
    }
    if (codes || selected) this.version += 1;
  }

  #roomFor({ to }: Patch<unknown>): Uint16Array {
    const length = Math.max(1, Math.ceil(to / LOOKUP_WIDTH)) * LOOKUP_WIDTH;
    if (length !== this.values.length) {
      const resized = new Uint16Array(length);
      resized.set(this.values.subarray(0, length));
      this.values = resized;
    }
    return this.values;
  }
}
