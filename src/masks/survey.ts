import { breathe } from "../common/task.js";
import { wordsOf } from "../images/pixel-arrays.js";
import type { PixelSource, Xyz } from "../images/pixel-source.js";
import { AREA, type BlockScan, FROM_X, STRIDE, SUM_X, SUM_Y, SUM_Z, scanBlock, TO_X } from "./block-scan.js";
import { type Block, blockKey } from "./blocks.js";
import type { ObjectIndex } from "./object-index.js";

/** In pixels of the mask's level 0; `to` is exclusive. */
interface ObjectBounds {
  from: Xyz;
  to: Xyz;
}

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
      survey.add(block, scanBlock(block, pixels), index);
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
    this.#merge(indices, new Float64Array(buffer, byteOffset, length / 8));
    for (const [at, block] of blocks.entries()) {
      const objects = wordsOf(inBlocks[at] as Uint8Array, 4).map((object) => indices[object] as number);
      this.#inBlock.set(blockKey(block), objects);
    }
  }

  #at(object: number, field: number): number {
    return this.#numbers[object * STRIDE + field] ?? 0;
  }

  add(block: Block, { values, numbers }: BlockScan, index: ObjectIndex): void {
    const objects = Uint32Array.from(values, (value) => index.indexOf(value));
    this.#merge(objects, numbers);
    this.#inBlock.set(blockKey(block), objects);
  }

  /** Adds more pixels of these objects. */
  #merge(objects: Uint32Array, more: Float64Array): void {
    const end = objects.reduce((a, b) => Math.max(a, b), 0) + 1;
    if (end * STRIDE > this.#numbers.length) {
      const grown = new Float64Array(
        Math.max(end, Math.ceil((1.5 * this.#numbers.length) / STRIDE)) * STRIDE,
      );
      grown.set(this.#numbers);
      this.#numbers = grown;
    }
    const all = this.#numbers;
    for (let at = 0; at < objects.length; at++) {
      const [from, to] = [at * STRIDE, (objects[at] as number) * STRIDE];
      if (!more[from + AREA]) continue;
      const isNew = all[to + AREA] === 0;
      if (isNew) this.#objectCount += 1;
      for (let field = 0; field < STRIDE; field++) {
        const known = all[to + field] as number;
        const found = more[from + field] as number;
        if (isNew) all[to + field] = found;
        else if (field < FROM_X) all[to + field] = known + found;
        else all[to + field] = field < TO_X ? Math.min(known, found) : Math.max(known, found);
      }
    }
  }
}
