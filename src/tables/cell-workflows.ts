// Thresholds, phenotypes and neighbours need to know each row's image, so the workspace wires them into its tables.
import type { Outline } from "./referenced/records.js";
import type { TableSnapshot } from "./snapshot.js";
import type { Table } from "./table.js";

/** An `Image`, which this folder may not import. */
export interface ImageHandle {
  readonly type: "image";
  readonly id: number;
}

/** A `Roi`, likewise. */
export interface RoiHandle {
  readonly id: number;
  readonly image: ImageHandle;
}

/** An image, or its name or id. Where the table's images are not in the workspace, its value in the table. */
export type ImageChoice = string | number | ImageHandle;

/** Which columns say where a row is, where they are not detected. They mean what they do in a viewer's `link`. */
export interface RowPlaceOptions {
  image?: string | string[] | null;
  imageNames?: Record<string, string | number>;
  mask?: string | null;
  time?: string | null;
  x?: string;
  y?: string;
  z?: string | null;
  unit?: "px" | "um";
}

/** Where a marker turns positive in one image. */
export interface Threshold {
  marker: string;
  /** The image's name. With `null`, it is for all images that have none of their own. */
  image: string | null;
  /** In the column's units. It is `null` where only one population was found. */
  value: number | null;
  status: "confirmed" | "suggested" | "one population";
}

/** The options of `setThresholds`. */
export interface ThresholdOptions {
  /** Without it, the thresholds are for all images that have none of their own. */
  image?: ImageChoice;
  /** The column that names each row's image, where it is not detected. */
  link?: RowPlaceOptions;
}

/** The options of `importThresholds` and `exportThresholds`. */
export interface ThresholdFileOptions {
  /** Whether the file holds log1p values, as scimap's do. By default it does. */
  log?: boolean;
  /** The column that names each row's image, where it is not detected. */
  link?: RowPlaceOptions;
}

/** A cell type. Of those with one parent, a cell gets the first that it fits. */
export interface CellType {
  name: string;
  /** A condition, such as `"positive(CD8)"`. */
  where: string;
  /** The type that it divides. */
  parent?: string | null;
}

/** What a run of `phenotype` found. */
export interface PhenotypeReport {
  column: string;
  /** The cells of each type, without those of its subtypes. */
  counts: Record<string, number>;
  /** Cells that fit no type. Their value is empty. */
  unassigned: number;
  /** Cells that fit several types of one parent, and got the first. */
  ambiguous: number;
  /** Which types those were, the commonest first. */
  overlaps: { types: string[]; count: number }[];
}

/** A column that `phenotype` wrote. */
export interface PhenotypeColumn extends PhenotypeReport {
  types: CellType[];
  /** Whether thresholds that it used, or the table's rows, have changed since. */
  outOfDate: boolean;
}

export interface DistanceOptions {
  /** By default micrometres where there is a pixel size, and else pixels. */
  unit?: "px" | "um";
  /** The columns of positions and images, where they are not detected. */
  link?: RowPlaceOptions;
  /** Overwrites a column of that name. */
  replace?: boolean;
}

/** The options of `addNearest`. */
export interface NeighborOptions extends DistanceOptions {
  /** The condition that a neighbour must satisfy. Without it, every other cell counts. */
  where?: string;
}

/** The options of `addCountWithin`. */
export interface CountWithinOptions extends NeighborOptions {
  /** In the `unit`. */
  radius: number;
}

/** The options of `addRoiDistance`. */
export interface RoiDistanceOptions extends DistanceOptions {
  /** ROIs, or the type or name that they have on each image. */
  rois: string | RoiHandle | readonly RoiHandle[];
}

/** A column of distances or of neighbours that was added. */
export interface DistanceReport {
  column: string;
  /** Of the distances, or of the radius. */
  unit: "px" | "um";
}

export interface CellWorkflows {
  /** One byte a row: 1 above the threshold of the row's image. */
  positives(table: string, snapshot: TableSnapshot, marker: string): Promise<Uint8Array>;
  /** The same for a table by reference: the threshold of each set of an outline. */
  thresholdsBySet(
    table: string,
    snapshot: TableSnapshot,
    marker: string,
  ): Promise<{ outline: Outline; limits: number[] }>;
  setThresholds(
    table: Table,
    values: Record<string, number | null>,
    options: ThresholdOptions,
  ): Promise<void>;
  suggestThresholds(
    table: Table,
    markers: readonly string[],
    options: { link?: RowPlaceOptions },
  ): Promise<Threshold[]>;
  thresholds(table: Table): Promise<Threshold[]>;
  importThresholds(table: Table, path: string, options: ThresholdFileOptions): Promise<void>;
  exportThresholds(table: Table, path: string, options: ThresholdFileOptions): Promise<void>;
  phenotype(
    table: Table,
    types: readonly CellType[] | string | null | undefined,
    options: { column?: string; replace?: boolean },
  ): Promise<PhenotypeReport>;
  addNearest(table: Table, column: string, options: NeighborOptions): Promise<DistanceReport>;
  addCountWithin(table: Table, column: string, options: CountWithinOptions): Promise<DistanceReport>;
  addRoiDistance(table: Table, column: string, options: RoiDistanceOptions): Promise<DistanceReport>;
}
