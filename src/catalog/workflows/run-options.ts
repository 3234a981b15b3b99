import type { ReadTableOptions } from "../../tables/formats/options.js";
import type { Table } from "../../tables/table.js";
import type { Image } from "../image.js";
import type { Mask } from "../mask.js";
import type { Roi } from "../rois/roi.js";
import type { ParameterValue } from "../runs.js";

/** One index, or those from one to another, both included. They count from 0. */
export type IndexRange = number | { from?: number; to?: number };

/** What a module accepts for a parameter. One without a default must be given. */
export interface ModuleParameter {
  /** By default that of `default`. A `file` is a path, and the module runs again when that file changes. */
  type?: "string" | "number" | "integer" | "boolean" | "file";
  default?: ParameterValue;
  min?: number;
  max?: number;
  choices?: readonly ParameterValue[];
  description?: string;
}

/** Text that a program writes. */
export interface TextOutput {
  /** A file, such as `{out}/cells.csv`, or `stdout`. */
  path: string;
  /** A regular expression. Each match is a record, and each named group a field. */
  pattern?: string;
}

/** A table that a program writes, and how to read it. */
export interface TableOutput
  extends TextOutput,
    Pick<ReadTableOptions, "types" | "delimiter" | "decimal" | "encoding" | "headerRow" | "dataRow"> {
  /** The column that holds each row's value in the mask, unless it has a usual name such as `label`. */
  object?: string;
}

/** What both a module and a call of `run` can set. The call overrules the module. */
interface RunSettings {
  /** Names the results. Another name keeps those of other parameters beside them. */
  name?: string;
  /** By name or by index, in the order in which the program gets them. By default all. */
  channels?: readonly (string | number)[];
  /** By default all planes. */
  z?: IndexRange;
  /** By default all timepoints. */
  t?: IndexRange;
  /** The names of the mask that `{mask}` stands for, and of the table that `{table}` does. */
  inputs?: { mask?: string; table?: string };
  /** The seconds after which one run of the program is ended. By default there is no limit. */
  timeout?: number;
}

/** How to call an outside program, and where it leaves its results. */
export interface Module extends RunSettings {
  name: string;
  description?: string;
  /** Recorded with the results. A new one makes the module run again. */
  version?: string;
  /**
   * The program and its arguments, with placeholders such as `{image}` and `{out}`. No shell reads them.
   *
   * - `{image}` is an uncompressed OME-TIFF of the chosen pixels, with the axes t, z, c, y, x, and `{path}` is the
   *   image's own file.
   * - `{mask}` is a mask on the pixels of `{image}`, and `{table}` a CSV of the image's rows. `inputs` names them.
   * - `{out}` is an empty folder for results, and `{module}` the folder in which the program runs.
   * - `{name}`, `{stem}` and `{id}` are the image's name, a form of it for file names, and its id.
   * - `{sizeX}` to `{sizeT}`, `{dtype}` and `{pixelSizeX}` to `{pixelSizeZ}` describe `{image}`.
   * - `{x}`, `{y}`, `{z}` and `{t}` say where `{image}` starts, and `{c}` and `{channel}` give its channels'
   *   indices and names.
   * - `{roi}` is the ROI as GeoJSON on the pixels of `{image}`, with `{roiId}` and `{roiName}`.
   * - Double the braces to write them as they are.
   */
  command: readonly string[];
  /**
   * What the program is run once for. By default each image.
   *
   * `plane` is each channel, z and t, and `roi` is each ROI's bounding box. `dataset` is each dataset or plate: an
   * argument with an image's placeholder is then repeated for each image, and one image's results have `{stem}` in
   * their paths.
   *
   * The masks of several planes or ROIs are joined, with their ids moved apart in the mask and in the rows alike.
   * Where boxes overlap, the first keeps the pixel. ROIs are moved to where the pixels came from, but positions in
   * rows stay as the program wrote them.
   */
  per?: "dataset" | "image" | "plane" | "roi";
  /** Each is a placeholder too. A plain value is a default. */
  parameters?: Record<string, ParameterValue | ModuleParameter>;
  /** Text with placeholders. A file's placeholder alone, such as `{table}`, sends that file. */
  stdin?: string;
  /** More environment variables, with placeholders. */
  env?: Record<string, string>;
  /** The label image that the program writes, such as `{out}/mask.tif`. */
  mask?: string;
  /** A new image that it writes, which goes into a dataset with the module's name. */
  image?: string;
  /** Its file of ROIs, or `stdout`. */
  rois?: string;
  /** Its key-value pairs, as lines of `key=value` or as a JSON object: a file, or `stdout`. */
  keyValues?: string | TextOutput;
  /**
   * Its rows: a table file, or `stdout`.
   *
   * All images' rows make one table, named like `tonsil_bytes`, or `tonsil_nuclei_rows` beside a mask. Rows gain
   * columns for their image, plane, ROI and mask, so they link with no option. The table's property `run` says how
   * it came about.
   */
  table?: string | TableOutput;
}

/** The options of `run`. */
export interface RunOptions extends RunSettings {
  /** Values for the module's parameters. */
  parameters?: Record<string, ParameterValue>;
  /** How many programs run at once. By default one a core. */
  workers?: number;
  /** Also runs what has been done before. */
  force?: boolean;
}

/** A run of the program that gave no result. */
export interface RunFailure {
  /** The image or the container, as in `image:7`. */
  object: string;
  /** Its name, with the plane or the ROI. */
  name: string;
  reason: string;
  /** Set where the program ended by itself. */
  exitStatus?: number;
  /** Set where a signal ended it. */
  signal?: string;
  /** The last 16 KiB. */
  stderr: string;
}

/** A module's results, whether they are new or from an earlier call. */
export interface RunReport {
  /** The rows of all images. */
  table: Table | undefined;
  masks: Mask[];
  images: Image[];
  rois: Roi[];
  failures: RunFailure[];
  /** How many jobs were tried in this call. */
  ran: number;
  /** How many had been done before. */
  reused: number;
}
