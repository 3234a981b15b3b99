import type { Image } from "../image.js";

/**
 * Which columns tie a table's rows to objects. What is left out is detected; `null` says that there is none.
 *
 * Columns are first taken by their names, in any case and spelling. The image is in one that `populate` resolved,
 * `Image`, `Image Name`, `FileName_*` or CellProfiler's `ImageNumber`; without one, all rows are of the image that
 * the table is attached to, named for or opened with. The mask is in `mask` or `mask_name`; without one, a row
 * describes its id in whichever mask is shown. The timepoint is in `frame` or `timepoint`; without one, a row holds
 * for all.
 *
 * Any other column is taken by its values, which may be a part of a file's name or hold all of it: `fov0`, `2` for
 * `F002`, or a well with a field. Rows link to ROIs by a `Roi` or `shape` column, by QuPath's `Object ID` or by
 * Fiji's `Label`.
 *
 * What you give is obeyed, with a warning if the evidence is against it.
 */
export interface LinkOptions {
  /** Holds each row's value in the mask, written as `12`, `12.0` or `cell_12`. */
  object?: string | null;
  /** What to add to an id to get the mask's value: 1 where the table counts from 0. */
  offset?: number;
  /** `"position"` gives each row the object that lies at its `x` and `y`, whatever its id. */
  by?: "id" | "position";
  /** Holds each row's x, with the centre of the first pixel at 0. */
  x?: string;
  /** Holds each row's y. */
  y?: string;
  /** Holds each row's z, for points in a stack. */
  z?: string | null;
  /** Of `x`, `y` and `z`: the image's pixels, or micrometres. */
  unit?: "px" | "um";
  /** Names each row's image. The values of several columns are joined with `_`, as in `B3_2`. */
  image?: string | readonly string[] | null;
  /** Names each row's mask, where the table describes several. */
  mask?: string | null;
  /** Holds each row's timepoint. */
  time?: string | null;
  /**
   * The value of the time column that means the image's first timepoint.
   *
   * By default frames count from 0, unless no row has 0 and some row has the number of timepoints.
   */
  timeStart?: number;
  /** From values of the image column to images, their names or their ids. */
  imageNames?: Record<string, Image | string | number> | Map<string, Image | string | number>;
}
