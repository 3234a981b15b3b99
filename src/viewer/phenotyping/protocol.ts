import type { CellType, PhenotypeColumn, Threshold } from "../../tables/cell-workflows.js";
import type { Call, ItemRef, Nothing, Range } from "../protocol/messages.js";
import type { Category } from "../protocol/view-state.js";
import type { Axis, CompositionUnit } from "../state/settings.js";

export interface MarkerHistogram {
  image: number;
  axis: Axis;
  /** On the axis's scale. */
  domain: Range;
  ofImage: Uint32Array;
  ofStudy: Uint32Array;
  threshold: Pick<Threshold, "value" | "status"> | undefined;
}

export interface ThresholdGrid {
  markers: string[];
  /** Those around the one on screen. `number` is as in the toolbar. `statuses` has one for each marker, and null for an untouched one. */
  images: { id: number; name: string; number: number; statuses: (Threshold["status"] | null)[] }[];
}

export interface Heatmap {
  column: string;
  /** Both are ordered by similarity. */
  categories: Category[];
  markers: string[];
  /** By category and then by marker. */
  means: Float64Array;
  /** Each marker's means, from 0 at the lowest to 1 at the highest. */
  scaled: Float64Array;
}

export interface Composition {
  categories: Category[];
  /** `counts` has one for each category. */
  bars: { name: string; images: number[]; counts: number[] }[];
  /** How many bars were left out. */
  more: number;
}

export interface PhenotypeQueries {
  markerHistogram: Call<{ marker: string; bins: number }, MarkerHistogram>;
  /** The cells of the image on screen that are nearest to a value on each side, the nearest first. */
  nearThreshold: Call<
    { marker: string; value: number; count: number },
    { below: ItemRef[]; above: ItemRef[] }
  >;
  thresholdGrid: Call<Nothing, ThresholdGrid>;
  phenotypes: Call<Nothing, PhenotypeColumn[]>;
  heatmap: Call<{ column: string }, Heatmap>;
  composition: Call<{ column: string; by: CompositionUnit }, Composition>;
}

/** Each names its table, since the active layer may have changed by the time that the kernel gets it. */
export interface PhenotypeIntents {
  /** Goes to a marker and shows its channel. */
  showMarker: Call<{ marker: string }>;
  /** Selects the cells above a value, and stores nothing. */
  tryThreshold: Call<{ marker: string; value: number | null }>;
  setThreshold: Call<{ table: string; marker: string; image: number; value: number }>;
  suggestThresholds: Call<{ table: string; markers: string[] }>;
  /** Without types, it runs the column's last again. */
  phenotype: Call<{ table: string; column: string; types?: CellType[] }>;
  /** Selects a category, shows a marker's channel, and keeps to some images, of which it goes to the first. */
  showCategory: Call<{ column: string; value: string; marker?: string; images?: number[] }>;
  renameCategory: Call<{ table: string; column: string; from: string; to: string }>;
}
