import { FileError, InputError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import type { ImageSize } from "../../images/pixel-source.js";
import { checkRoi } from "../check.js";
import type { RoiData } from "../shapes.js";

/** The image that a file's ROIs are meant for. */
interface RoiTarget {
  size: ImageSize;
  /** The names by which a file that describes several images may know it. */
  names: readonly string[];
  /** Which of such a file's images it is, by position or name, where that is known. */
  series?: number | string | undefined;
}

/** One reading of a file. */
export class Reading {
  readonly #losses = new Map<string, number>();

  constructor(
    readonly path: string,
    readonly target: RoiTarget,
  ) {}

  /** Notes what could not be kept of one ROI, as the end of a sentence about it. */
  lose(what: string): void {
    this.#losses.set(what, (this.#losses.get(what) ?? 0) + 1);
  }

  get warnings(): string[] {
    return [...this.#losses].map(([what, count]) => `${counted(count, "ROI")} ${what}`);
  }

  /** Checks what `make` gives, if anything. A fault becomes an error that names the file and the place in it. */
  roi(place: string, make: () => object | undefined, line?: () => number): RoiData | undefined {
    try {
      const made = make();
      return made && checkRoi(made);
    } catch (cause) {
      if (!(cause instanceof InputError)) throw cause;
      throw new FileError(this.path, `${place} cannot be read. ${cause.message}`, { cause, line: line?.() });
    }
  }
}

export const NO_SHAPE = "had no shape, and could not be imported.";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Text that is plainly a number, as that number. All else stays, for the validator to name. */
export function numeric(value: unknown): unknown {
  return typeof value === "string" && DECIMAL.test(value.trim()) ? Number(value) : value;
}

/** From red, green, blue and alpha, with red in the highest byte. */
export function rgbaHex(rgba: number): string {
  return `#${(rgba >>> 0).toString(16).padStart(8, "0")}`;
}

/** Red, green, blue and alpha of a stored colour, from 0 to 255. */
export function rgbaOf(hex: string): number[] {
  return [1, 3, 5, 7].map((at) => Number.parseInt(hex.slice(at, at + 2) || "ff", 16));
}

const NOT_FINITE = /^\s*([+-]?inf(inity)?|nan|n\/?a|null|)\s*$/i;

/** Files spell a missing measurement in many ways. */
export function measurementOf(value: unknown): unknown {
  return typeof value === "string" && NOT_FINITE.test(value) ? null : numeric(value);
}
