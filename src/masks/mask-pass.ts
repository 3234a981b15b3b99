import { mapFew } from "../common/async.js";
import { newOwner } from "../common/serial.js";
import { SharedCache } from "../common/shared-cache.js";
import { atomically, breathe, type Progress } from "../common/task.js";
import { chunksAtOnce } from "../images/chunks.js";
import { bytesOf } from "../images/pixel-arrays.js";
import { ARRAY_OF, type PixelArray, type PixelSource, type Region } from "../images/pixel-source.js";
import { type Cache, cacheOf, isCacheable } from "../storage/cache.js";
import { scanBlock, scanElsewhere } from "./block-scan.js";
import { type Block, blockKey, blocksOf } from "./blocks.js";
import type { ObjectIndex } from "./object-index.js";
import { Overview, overviewLevel } from "./overview.js";
import { Survey } from "./survey.js";

/** Change it with anything that changes what an entry holds: the survey's numbers, the blocks or the overview. */
const ENTRY = "mask pass 2";

/** A smaller mask is read in about the time that it takes to start threads, or to find it in the cache. */
const isLarge = ({ size }: PixelSource): boolean => size.x * size.y * size.z > 2 ** 24;

/** It keeps nothing, and only lets a tile and a count share the reading of a block. */
const readings = new SharedCache<{ data: Uint8Array }>(1);

/**
 * One pass over the pixels of a mask's timepoint, which gives both its survey and its overview. Blocks are read in
 * the order in which they are needed, and each once, so that the part on screen comes first.
 */
export class MaskPass {
  readonly survey = new Survey();
  readonly #overview: Overview | undefined;
  readonly #blocks: Block[];
  readonly #owner = newOwner();
  /** Set while this pass has something new to give it. */
  #cache: Cache | undefined;

  private constructor(
    private readonly source: PixelSource,
    private readonly t: number,
    private readonly index: ObjectIndex,
  ) {
    const level = overviewLevel(source);
    this.#overview = level && new Overview(source.dtype, level);
    this.#blocks = [...blocksOf(source)];
  }

  /** It has read nothing yet, or else all, if an earlier pass over the same content is in the cache. */
  static async of(source: PixelSource, t: number, index: ObjectIndex): Promise<MaskPass> {
    const pass = new MaskPass(source, t, index);
    const cache = isLarge(source) ? await cacheOf(source) : undefined;
    const entry = await cache?.read(pass.#entryName);
    if (entry) atomically(() => pass.#restore(entry));
    else pass.#cache = cache;
    return pass;
  }

  get byteLength(): number {
    return this.survey.byteLength + (this.#overview?.pixels.byteLength ?? 0);
  }

  get isDone(): boolean {
    return this.survey.blockCount === this.#blocks.length;
  }

  finish(signal?: AbortSignal, progress?: Progress): Promise<void> {
    return this.#read(this.#blocks, signal, progress);
  }

  /** A region of `overviewLevel`. */
  async readOverview(region: Region, signal?: AbortSignal): Promise<PixelArray> {
    const overview = this.#overview as Overview;
    await this.#read(
      this.#blocks.filter((block) => overview.needs(region, block)),
      signal,
    );
    return overview.read(region);
  }

  get #entryName(): string {
    return `${ENTRY}/${this.t}`;
  }

  async #read(blocks: readonly Block[], signal?: AbortSignal, progress?: Progress): Promise<void> {
    const { source, t, survey } = this;
    // Another's reader may still need the arrays that it gave.
    const scan = (isLarge(source) && isCacheable(source) && scanElsewhere) || scanBlock;
    const add = async (block: Block, shared: AbortSignal) => {
      const pixels = await source.read({ level: 0, c: 0, t, ...block }, shared);
      this.#overview?.add(block, pixels);
      const found = await scan(block, pixels);
      atomically(() => survey.hasRead(block) || survey.add(block, found, this.index));
      return { data: new Uint8Array() };
    };
    const meet = async (block: Block): Promise<void> => {
      if (!survey.hasRead(block))
        await readings.get(this.#owner + blockKey(block), (shared) => add(block, shared), signal, false);
      progress?.update(survey.blockCount, this.#blocks.length);
      await breathe(signal);
    };
    await mapFew(blocks, meet, chunksAtOnce());
    const cache = this.isDone ? this.#cache : undefined;
    if (!cache) return;
    this.#cache = undefined;
    await cache.write(this.#entryName, this.#saved());
  }

  /** Ids are kept in the mask's own type, which holds each exactly. */
  #saved(): ArrayBufferView[] {
    const ids = new ARRAY_OF[this.source.dtype](this.index.ids.length);
    const convert = typeof ids[0] === "bigint" ? BigInt : Number;
    for (const [object, id] of this.index.ids.entries()) ids[object] = convert(id);
    return [ids, this.#overview?.pixels ?? new Uint8Array(), ...this.survey.saved(this.#blocks, ids.length)];
  }

  #restore([storedIds, overview, ...survey]: Uint8Array[]): void {
    const Ids = ARRAY_OF[this.source.dtype];
    const { buffer, byteOffset, length } = storedIds as Uint8Array<ArrayBuffer>;
    const ids = new Ids(buffer, byteOffset, length / Ids.BYTES_PER_ELEMENT);
    // Tiles may have been shown already, so the objects have other indices here.
    const indices = new Uint32Array(ids.length);
    for (let at = 1; at < ids.length; at++) indices[at] = this.index.indexOf(ids[at] as number);
    this.survey.restore(this.#blocks, survey, indices);
    if (this.#overview) bytesOf(this.#overview.pixels).set(overview as Uint8Array);
  }
}
