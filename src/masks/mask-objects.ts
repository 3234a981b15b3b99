import { LRUCache } from "lru-cache";
import { serialOf } from "../common/serial.js";
import { SharedCache } from "../common/shared-cache.js";
import type { Progress } from "../common/task.js";
import { halvingPyramid } from "../images/halving.js";
import type { PixelSource } from "../images/pixel-source.js";
import type { Pyramid } from "../images/pyramid.js";
import { MaskPass } from "./mask-pass.js";
import { ObjectIndex } from "./object-index.js";
import { overviewLevel } from "./overview.js";
import type { Survey } from "./survey.js";

const QUICK_PIXELS = 2 ** 21;

const passes = new SharedCache<{ data: MaskPass }>(256 * 2 ** 20);
const recent = new LRUCache<string, MaskObjects>({ max: 32 });

/** The objects of a mask at one of its timepoints. */
export class MaskObjects {
  readonly index: ObjectIndex;
  /** For this timepoint. Where the file has no small levels, they come from the pass that counts the objects. */
  readonly pyramid: Pyramid;
  #surveyed = false;

  private constructor(
    readonly source: PixelSource,
    readonly t: number,
    readonly fileName: string,
  ) {
    this.index = new ObjectIndex(fileName);
    const level = overviewLevel(source);
    const read: PixelSource["read"] = (region, signal) =>
      region.level < source.levels.length
        ? source.read(region, signal)
        : this.#withPass((pass) => pass.readOverview(region, signal), signal);
    const levels = level && [...source.levels, level];
    this.pyramid = halvingPyramid(levels ? { ...source, levels, read } : source, "nearest");
  }

  /** Viewers of one mask share its index, and the work of surveying it. */
  static of(source: PixelSource, t: number, fileName: string): MaskObjects {
    const key = `${serialOf(source)}/${t}`;
    const objects = recent.get(key) ?? new MaskObjects(source, t, fileName);
    recent.set(key, objects);
    return objects;
  }

  /** Whether a survey takes no time that could be noticed: the mask is small, or has been read before. */
  get quickToSurvey(): boolean {
    const { x, y, z } = this.source.size;
    return this.#surveyed || x * y * z <= QUICK_PIXELS;
  }

  /** Reads every pixel that has not been read. It stops once all who asked for it have given up. */
  survey(signal?: AbortSignal, progress?: Progress): Promise<Survey> {
    return this.#withPass(async (pass) => {
      if (!pass.isDone) await pass.finish(signal, progress);
      this.#surveyed = true;
      return pass.survey;
    }, signal);
  }

  async #withPass<T>(use: (pass: MaskPass) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const key = String(this.index.serial);
    const make = async () => ({ data: await MaskPass.of(this.source, this.t, this.index) });
    const { data } = await passes.get(key, make, signal);
    // It grows as it is used, so its size is taken again.
    return use(data).finally(() => passes.keep(key, { data }));
  }
}
