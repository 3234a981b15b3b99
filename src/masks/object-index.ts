import { FileError } from "../common/errors.js";
import type { PixelArray } from "../images/pixel-source.js";
import { IdMap, type ObjectId, toObjectId } from "./id-map.js";
import { runEnd } from "./runs.js";

/** What a look-up texture of 4,096 × 4,096 can hold, beside the background. */
export const MAX_OBJECTS = 2 ** 24 - 1;

let serials = 0;

/** Tells one numbering of objects from every other. */
export function newObjectsKey(): number {
  return ++serials;
}

/**
 * Gives the objects of one mask, at one timepoint, the dense indices 1, 2, 3… in the order in which
 * they are met; 0 is the background. An index never changes, so tiles can be shown before the whole
 * mask has been read.
 */
export class ObjectIndex {
  /** Tells this numbering from every other, also from an earlier one of the same mask. */
  readonly serial = newObjectsKey();
  readonly #ids: ObjectId[] = [0];
  readonly #indices = new IdMap();

  constructor(private readonly fileName: string) {}

  /** The id at each index, from the background on. */
  get ids(): readonly ObjectId[] {
    return this.#ids;
  }

  /** The index of an id, or 0 if it has not been met. */
  find(id: ObjectId): number {
    return this.#indices.get(id);
  }

  /** The index of a pixel's value, which is given out if it is new. NaN is background. */
  indexOf(value: number | bigint): number {
    if (!value) return 0;
    if (typeof value === "number" && !Number.isInteger(value)) {
      throw new FileError(
        this.fileName,
        `holds the value ${value}, but a mask's values are whole numbers, one an object. ` +
          "If this is a probability map or was resized with interpolation, make the labels again.",
      );
    }
    const id = toObjectId(value);
    return this.#indices.get(id) || this.#add(id);
  }

  #add(id: ObjectId): number {
    const index = this.#ids.length;
    if (index > MAX_OBJECTS) {
      const limit = MAX_OBJECTS.toLocaleString("en-US");
      throw new FileError(this.fileName, `has more than ${limit} objects at one timepoint. Split the mask.`);
    }
    this.#ids.push(id);
    this.#indices.set(id, index);
    return index;
  }

  /** Pixels as pairs of index and run length, which is both quicker to make and smaller to send. */
  runs(pixels: PixelArray): Uint32Array {
    const runs = new Uint32Array(2 * pixels.length);
    let length = 0;
    for (let start = 0; start < pixels.length; ) {
      const end = runEnd(pixels, start, pixels.length);
      runs[length++] = this.indexOf(pixels[start] ?? 0);
      runs[length++] = end - start;
      start = end;
    }
    return runs.slice(0, length);
  }
}
