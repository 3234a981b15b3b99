import type { ZarrVersion } from "../../images/write-zarr.js";
import type { LABEL_SHAPES } from "../../rois/from-labels.js";
import type { ObjectRule } from "../../rois/objects-in.js";
import type { OVERLAPS } from "../../rois/to-labels.js";
import type { Table } from "../../tables/table.js";
import type { Mask } from "../mask.js";
import type { RoiChoice } from "../rois/image-rois.js";
import type { StatisticsOptions } from "../rois/regions.js";
import type { Roi } from "../rois/roi.js";
import type { LinkOptions } from "./link-options.js";

/** The options of `importRois`. */
export interface RoiImportOptions {
  /** For a changed file: whether its ROIs replace the earlier ones, edits included, or join them. */
  replace?: boolean;
  /** Names the table of the ROIs' measurements; `false` makes none. */
  table?: string | false;
  /** The image to take from OME-XML with several, by name or from 0. */
  series?: number | string;
  /** For text that is neither Unicode nor Western European, such as "windows-1251". */
  encoding?: string;
}

/** The ROIs of a file, whether new or known. */
export interface ImportedRois extends Array<Roi> {
  /** It has a row for each, if they came with measurements. */
  readonly table: Table | undefined;
}

/** The options of `roisFromMask`. */
export interface MaskRoiOptions {
  /** `polygon`, the default, follows the pixels' edges; `mask` keeps a bitmap. */
  shape?: (typeof LABEL_SHAPES)[number];
  /** Traces the mask again, in place of the ROIs that were made of it before. */
  replace?: boolean;
}

/** A channel to show, as `viewer.channels()` gives them, or its name or position. */
export type ShownChannel =
  | string
  | number
  | { name?: string; index?: number; color?: string; contrast?: [number, number] | null; visible?: boolean };

export interface ZarrOptions {
  /** What becomes of a pixel in two ROIs: an `error`, the default, or the type's greatest value, which no ROI has. */
  overlaps?: (typeof OVERLAPS)[number];
  /** Of a new store; 0.4 by default. Labels inside an image's store take that store's. */
  version?: ZarrVersion;
}

/** The options of `exportRois`. */
export interface RoiExportOptions extends ObjectRule, ZarrOptions, Omit<StatisticsOptions, "channels"> {
  /**
   * By default it follows from the path. Each is written whole or not at all.
   *
   * - `geojson` (`.geojson`, `.json`) has QuPath's form, with classes, holes, nuclei and measurements. Transforms
   *   are applied, rectangles and masks become polygons, and a label becomes a point. An ROI on several planes, or
   *   of areas and points at once, becomes several features. Overlapping shapes are not merged.
   * - `ome-xml` (`.xml`, `.ome`) follows the 2016-06 schema, and keeps all that an ROI holds. A polygon with holes
   *   is one even-odd outline, and category, type, properties and measurements are map annotations.
   * - `region-csv` (`regions.csv`) has rakaia's `ROI`, `mask_name`, `cell_id`, `annotation_col` and `annotation`.
   * - `point-csv` (`points.csv`) has `ROI`, `x`, `y`, `annotation_col`, `annotation` and `MASK_cell_id`.
   * - `statistics-csv` (`stats.csv`) has rakaia's columns, unrounded, and then `Area`, `Roi` and `Roi Name`.
   * - `label-zip` (`.zip`) has a float32 TIFF of one plane for each category, of up to 2^28 pixels, and JSON that
   *   maps types to values. The later ROI wins, and a point paints the whole object under it.
   * - `pdf` has a page for each region, up to 2,000, with a thumbnail, bounds, legend and description.
   * - `ome-zarr` (`.zarr`, `labels/NAME`) is a label image with a pyramid. Labels run from 1 in the order of the
   *   ROIs' ids, for shapes with an area, in the smallest signed type whose greatest value is no label. A path such
   *   as `image.zarr/labels/rois` adds them to that store. A folder is replaced only if it is empty or holds labels
   *   that Cytolens wrote.
   */
  format?:
    | "geojson"
    | "ome-xml"
    | "region-csv"
    | "point-csv"
    | "statistics-csv"
    | "label-zip"
    | "pdf"
    | "ome-zarr";
  /** By default all of the image's. */
  rois?: RoiChoice;
  /** By default the image's first. `null` leaves objects out of the point CSV and the label TIFFs. */
  mask?: Mask | string | null;
  /** The channels to show in the PDF, or to measure. */
  channels?: readonly ShownChannel[];
  /** A font file for the PDF, for scripts that DejaVu Sans lacks, such as Chinese. */
  font?: string;
}

/** The options of `annotateObjects`. */
export interface AnnotateOptions extends ObjectRule {
  /** By default all of the image's. */
  rois?: RoiChoice;
  /** By default the one that the table names, or else the image's first. */
  mask?: Mask | string;
  /** By default each ROI's category. */
  column?: string;
  /** By default each ROI's type, or else its name. */
  value?: string;
  /** By default every timepoint. */
  t?: number;
  /** Which columns tie the table's rows to objects, where they are not detected. */
  link?: LinkOptions;
}

/** What `annotateObjects` wrote. */
export interface AnnotateReport {
  columns: string[];
  /** How many rows got a value. */
  rows: number;
  /** How many objects in the ROIs have no row. */
  objectsWithoutRow: number;
}
