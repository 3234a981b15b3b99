import { breathe } from "../common/task.js";
import { wordsOf } from "../images/pixel-arrays.js";
import type { PixelArray, PixelSource, Xyz } from "../images/pixel-source.js";
import { type Block, blockKey } from "./blocks.js";
import { type ObjectIndex, runEnd } from "./object-index.js";

/** In pixels of the mask's level 0; `to` is exclusive. */
interface ObjectBounds {
  from: Xyz;
  to: Xyz;
}

// The numbers kept for each object. They lie side by side, so that a run touches one stretch of memory.
const [AREA, SUM_X, SUM_Y, SUM_Z, FROM_X, FROM_Y, FROM_Z, TO_X, TO_Y, TO_Z, LAST_BLOCK, STRIDE] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11,
] as const;

/** What one pass over all pixels of a timepoint tells about its objects, by object index. */
export class Survey {
  #numbers = new Float64Array(STRIDE * 256);
  readonly #inBlock = new Map<string, Uint32Array>();
  #objectCount = 0;

  /** Of these blocks alone. `MaskPass` makes that of a whole mask. */
  static async of(
    source: PixelSource,
    t: number,
    index: ObjectIndex,
    blocks: readonly Block[],
    signal?: AbortSignal,
  ): Promise<Survey> {
    const survey = new Survey();
    for (const block of blocks) {
      const pixels = await source.read({ level: 0, c: 0, t, ...block }, signal);
      survey.add(block, pixels, index);
      await breathe(signal);
    }
    return survey;
  }

  get objectCount(): number {
    return this.#objectCount;
  }

  get blockCount(): number {
    return this.#inBlock.size;
  }

  get byteLength(): number {
    return this.#numbers.byteLength;
  }

  /** False for the background, and for a value that only a coarse level of the file holds. */
  has(object: number): boolean {
    return this.#at(object, AREA) > 0;
  }

  /** In pixels of level 0, over all planes. */
  area(object: number): number {
    return this.#at(object, AREA);
  }

  /** With the top-left corner of the first pixel at (0, 0). */
  centre(object: number): Xyz {
    const mean = (sum: number): number => this.#at(object, sum) / this.#at(object, AREA) + 0.5;
    return { x: mean(SUM_X), y: mean(SUM_Y), z: mean(SUM_Z) };
  }

  bounds(object: number): ObjectBounds {
    const corner = (x: number): Xyz => ({
      x: this.#at(object, x),
      y: this.#at(object, x + 1),
      z: this.#at(object, x + 2),
    });
    return { from: corner(FROM_X), to: corner(TO_X) };
  }

  /** The objects that have a pixel in one of `blocksOf(source)`. */
  objectsIn(block: Block): Uint32Array {
    return this.#inBlock.get(blockKey(block)) ?? new Uint32Array();
  }

  hasRead(block: Block): boolean {
    return this.#inBlock.has(blockKey(block));
  }

  /** The numbers of the objects up to `end`, and the objects in each of `blocks`. */
  saved(blocks: readonly Block[], end: number): ArrayBufferView[] {
    return [this.#numbers.subarray(0, end * STRIDE), ...blocks.map((block) => this.objectsIn(block))];
  }

  /** Takes over what `saved` gave. `indices` has the present index for each of those that the objects had then. */
  restore(blocks: readonly Block[], [stored, ...inBlocks]: Uint8Array[], indices: Uint32Array): void {
    const { buffer, byteOffset, length } = stored as Uint8Array;
    const from = new Float64Array(buffer, byteOffset, length / 8);
    const to = new Float64Array((indices.reduce((a, b) => Math.max(a, b)) + 1) * STRIDE);
    for (let object = 1; object < indices.length; object++) {
      const [source, target] = [object * STRIDE, (indices[object] as number) * STRIDE];
      if (!from[source + AREA]) continue;
      for (let field = 0; field < STRIDE; field++) to[target + field] = from[source + field] as number;
      this.#objectCount += 1;
    }
    this.#numbers = to;
    for (const [at, block] of blocks.entries()) {
      const objects = wordsOf(inBlocks[at] as Uint8Array, 4).map((object) => indices[object] as number);
      this.#inBlock.set(blockKey(block), objects);
    }
  }

  #at(object: number, field: number): number {
    return this.#numbers[object * STRIDE + field] ?? 0;
  }

  add(block: Block, pixels: PixelArray, index: ObjectIndex): void {
    const blockNumber = this.#inBlock.size + 1;
    const met: number[] = [];
    for (let row = 0; row < block.height; row++) {
      const first = row * block.width;
      const limit = first + block.width;
      for (let start = first, end = first; start < limit; start = end) {
        end = runEnd(pixels, start, limit);
        if (!pixels[start]) continue;
        const object = index.indexOf(pixels[start] as number);
        const at = this.#addRun(object, block.x + start - first, end - start, block.y + row, block.z);
        if (this.#numbers[at + LAST_BLOCK] !== blockNumber) met.push(object);
        this.#numbers[at + LAST_BLOCK] = blockNumber;
      }
    }
    this.#inBlock.set(blockKey(block), Uint32Array.from(met));
  }

  #addRun(object: number, x: number, length: number, y: number, z: number): number {
    const at = object * STRIDE;
    if (at >= this.#numbers.length) {
      const grown = new Float64Array(Math.ceil(object * 1.5) * STRIDE);
      grown.set(this.#numbers);
      this.#numbers = grown;
    }
    const n = this.#numbers;
    if (n[at + AREA] === 0) {
      this.#objectCount += 1;
      n.fill(Number.POSITIVE_INFINITY, at + FROM_X, at + TO_X);
    }
    (n[at + AREA] as number) += length;
    (n[at + SUM_X] as number) += length * (x + (length - 1) / 2);
    (n[at + SUM_Y] as number) += length * y;
    (n[at + SUM_Z] as number) += length * z;
    if (x < (n[at + FROM_X] as number)) n[at + FROM_X] = x;
    if (y < (n[at + FROM_Y] as number)) n[at + FROM_Y] = y;
    if (z < (n[at + FROM_Z] as number)) n[at + FROM_Z] = z;
    if (x + length > (n[at + TO_X] as number)) n[at + TO_X] = x + length;
    if (y >= (n[at + TO_Y] as number)) n[at + TO_Y] = y + 1;
    if (z >= (n[at + TO_Z] as number)) n[at + TO_Z] = z + 1;
    return at;
  }
}
