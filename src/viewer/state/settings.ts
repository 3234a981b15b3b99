import type { LinkOptions } from "../../catalog/workflows/link-options.js";
import type { Point } from "../../common/polygon.js";
import type { ShapeColumns } from "../../link/shapes-in-table.js";
import type { OBJECT_RULES } from "../../rois/objects-in.js";
import type { Transform } from "../../rois/shapes.js";
import type { PaneViewSettings } from "../panes/settings.js";

/** The part of the image that is in view, in its pixels. A view shows all of it, and more where its shape differs. */
export interface Camera {
  /** The left edge. */
  x: number;
  /** The top edge. */
  y: number;
  /** The least width in view. */
  width: number;
  /** The least height in view. */
  height: number;
}

/** How one channel is shown. */
export interface ChannelSettings {
  name: string;
  visible: boolean;
  /** `#rrggbb`. */
  color: string;
  /** The values shown as black and at full brightness. It is found when the channel is first shown. */
  contrast?: [number, number];
}

/** Viv binds one texture a channel, and this many at most. */
export const MAX_VISIBLE_CHANNELS = 10;

export const DRAWINGS = ["fill", "outline", "circles"] as const;
export const SELECTION_MODES = ["highlight", "fill", "isolate", "outline"] as const;

/** How objects are drawn. */
export interface MaskStyle {
  /** Whether the objects are drawn. */
  visible: boolean;
  /** `fill`, `outline`, or `circles` for a dot at each centroid. */
  draw: (typeof DRAWINGS)[number];
  /** Of the fill, from 0 to 1. */
  opacity: number;
  /** In screen pixels, inside each object; 0 for none. */
  outlineWidth: number;
  /**
   * `highlight` outlines the selected objects and dims the others a little; `fill` tints them too, and dims more.
   * `isolate` hides all but the selection, and `outline` only outlines it.
   */
  selection: (typeof SELECTION_MODES)[number];
}

export const RADIUS_UNITS = ["screen", "px", "um"] as const;

/** How a layer is drawn. */
export interface LayerStyle extends MaskStyle {
  /** One CSS colour for all objects, while no column colours them. With `null`, each has its own. */
  color?: string | null;
  /** Of points: a number, or a column. By default they are a few screen pixels, and shrink where they crowd. */
  radius?: number | string;
  /** By default `screen` for a number, and for a column the unit of the positions. */
  radiusUnit?: (typeof RADIUS_UNITS)[number];
}

export const SCALES = ["linear", "log", "arcsinh"] as const;
export type ScaleName = (typeof SCALES)[number];

/** A numeric column as an axis shows it. */
export interface Axis {
  column: string;
  scale?: ScaleName;
  /** The `c` of `arcsinh(value / c)`; 5 by default, as is usual in mass cytometry. */
  cofactor?: number;
}

export const COLORMAPS = ["viridis", "magma", "inferno", "plasma", "cividis", "blue-red", "gray"] as const;
export type ColormapName = (typeof COLORMAPS)[number];

/** The options of `colorBy`. */
export interface ColorOptions {
  /** Text and true/false columns are categories, as are whole numbers under a name such as `cluster`. */
  as?: "number" | "category";
  /** The colour map for numbers. */
  colormap?: ColormapName;
  /** The values at the two ends of the colour map; by default the 1st and 99th percentiles over all images. */
  range?: [number, number];
  /** `linear`, `log` or `arcsinh`. */
  scale?: ScaleName;
  /** The `c` of `arcsinh(value / c)`. */
  cofactor?: number;
  /** CSS colours by category. */
  colors?: Record<string, string>;
}

/** The column that colours a layer, and how. */
export interface ColorSettings extends ColorOptions {
  column: string;
}

/** A histogram of `x`, or with `y` a scatter plot. */
export interface PlotSettings {
  id: number;
  x: Axis;
  y?: Axis;
}

export const MAX_PLOTS = 12;

export interface Sorting {
  column: string;
  descending?: boolean;
}

export const PANEL_TABS = ["channels", "mask", "rois", "notes"] as const;
export type PanelTab = (typeof PANEL_TABS)[number];

export const DRAWER_TABS = [
  "plots",
  "rows",
  "gallery",
  "gating",
  "types",
  "images",
  "plate",
  "region",
] as const;
export type DrawerTab = (typeof DRAWER_TABS)[number];

export const AGGREGATES = ["mean", "median", "min", "max", "sum", "count"] as const;

export interface PlateColoring {
  aggregate: (typeof AGGREGATES)[number];
  /** Not needed for `count`. */
  column?: string;
}

export const COMPOSITION_UNITS = ["image", "tag"] as const;
export type CompositionUnit = (typeof COMPOSITION_UNITS)[number];

/** What is open around the image. */
export interface Layout {
  /** The side panel's tab, or `null` to close it. */
  panel: PanelTab | null;
  /** The drawer's page, or `null` to close it. */
  drawer: DrawerTab | null;
  /** The order of the rows and of the gallery. */
  sort: Sorting | null;
  /** What colours the wells of the plate map. */
  plate: PlateColoring;
  /** Of the whole viewer, in CSS pixels. By default it fits the window. */
  height?: number | null;
  /** The column that the gating page is about. */
  marker?: string | null;
  /** The column that the types page is about. */
  category?: string | null;
  /** What each bar of the types page stands for. */
  composition?: CompositionUnit;
  /** The drawer's height, in CSS pixels. */
  drawerHeight?: number | null;
  /** Whether the gallery has a column for each visible channel. */
  galleryChannels?: boolean;
}

/** How the viewer shows ROIs, and what it gives to new ones. */
export interface RoiSettings {
  /** Whether ROIs are drawn. */
  visible: boolean;
  /** The id of the ROI that is being edited and measured. */
  active: number | null;
  /** The category of the next ROI or clicked object, such as "qc". */
  category: string;
  /** Its value within that category, such as "good". */
  type: string;
  /** Which objects count as being in an ROI: by `centroid`, any `overlap`, or a `share` of their pixels. */
  rule: (typeof OBJECT_RULES)[number];
  /** For the rule `share`, the least part of an object that must be inside. */
  share: number;
}

/** Objects of one mask or layer at one timepoint. Ids beyond 2^53 are written in decimal. */
export interface ObjectSet {
  /** The id of the image. */
  image: number;
  /** The id of its mask. */
  mask?: number;
  /** For points and shapes, in place of a mask: their layer's name. */
  layer?: string;
  t: number;
  ids: (number | string)[];
}

/**
 * One thing that a selected cell must satisfy.
 *
 * Its `kind` says which other fields it has:
 *
 * - `condition`: `condition`.
 * - `ranges`: `ranges`, each with a `column`, `from` and `to`. Both ends are included.
 * - `polygon`: the axes `x` and `y`, and `points` in the columns' units.
 * - `categories`: `column`, and `values` as text.
 * - `objects`: `objects`, each with an `image`, a `mask`, a timepoint `t` and `ids`. With `inverted`, all but
 *   those.
 * - `rois`: the `ids` of ROIs, for a table of ROIs, and `inverted` likewise.
 * - `gate`: `clauses`, each with a `name`.
 */
export type Clause =
  | { kind: "condition"; condition: string }
  /** Both ends are included. */
  | { kind: "ranges"; ranges: { column: string; from: number; to: number }[] }
  /** `points` are in the columns' own units; the edges are straight on the axes' scales. */
  | { kind: "polygon"; x: Axis; y: Axis; points: Point[] }
  | { kind: "categories"; column: string; values: string[] }
  /** With `inverted`, all but these. */
  | { kind: "objects"; objects: ObjectSet[]; inverted?: boolean }
  /** The rows of these ROIs, in a table that has a `Roi` or `shape` column. */
  | { kind: "rois"; ids: number[]; inverted?: boolean }
  /** The rows of an image and a timepoint that have no object in a layer. */
  | { kind: "unmatched"; image: number; layer: string; t: number }
  | { kind: "gate"; clauses: NamedClause[] };

/** A clause with the name that it has in a selection. */
export type NamedClause = Clause & { name: string };

/** The clauses that the viewer's own controls set. */
export const FILTER = "filter";
export const IMAGES = "images";
export const THRESHOLD = "threshold";
export const LASSO = "lasso";
/** The objects that a synced viewer of another table has selected. */
export const SHARED = "shared";
export const LEGEND = "legend";
export const PICKED = "picked";
export const REGION = "region";
export const WITHIN = "within";
export const UNMATCHED = "unmatched";
export const plotClause = (plot: number): string => `plot ${plot}`;

export const LAYER_KINDS = ["mask", "points", "shapes"] as const;
export type LayerKindName = (typeof LAYER_KINDS)[number];

export interface ShapesSettings extends ShapeColumns {
  /** The name of the table that holds them. */
  table: string;
}

/** What the layers of one table have in common. */
export interface TableSettings {
  clauses: NamedClause[];
  plots: PlotSettings[];
  sort: Sorting | null;
  plate: PlateColoring;
}

/** One layer of a view. */
export interface LayerSettings extends TableSettings {
  /** Counts from 1 within its viewer. */
  id: number;
  name: string;
  kind: LayerKindName;
  /** Set where `view` made it for its `mask` and `table`. It then shows whichever mask an image has, or else the table's positions. */
  automatic?: boolean;
  /** Set where it came with its image, and gives way to the next image's own. */
  stored?: boolean;
  /** The name of its mask, on each image; `null` where none is wanted. */
  mask?: string | null;
  /** Where its shapes are. `"rois"` are the image's. */
  shapes?: ShapesSettings | "rois";
  /** The name of the table that describes its objects. Points are its rows. */
  table: string | null;
  link: LinkOptions;
  /** From the coordinates of its points or shapes to the image's pixels. */
  transform?: Transform;
  style: LayerStyle;
  color: ColorSettings | null;
}

/** Everything but the camera that makes up a view, as plain JSON. */
export interface Settings extends PaneViewSettings {
  image: number;
  z: number;
  t: number;
  channels: ChannelSettings[];
  rois: RoiSettings;
  layout: Omit<Layout, "sort" | "plate">;
  /** The lowest first. There is always one, though it may have nothing to show. */
  layers: LayerSettings[];
  /** The id of the layer that gestures, plots and rows follow. */
  activeLayer: number;
}

/** A view, with its active layer's settings at the top. */
export interface ViewSettings {
  image: number;
  mask: string | null;
  z: number;
  t: number;
  camera: Camera;
  channels: ChannelSettings[];
  maskStyle: MaskStyle;
  clauses: NamedClause[];
  color: ColorSettings | null;
  plots: PlotSettings[];
  rois: RoiSettings;
  layout: Layout;
  link: LinkOptions;
}

/** A view as `saveView` gives it. Its ids are those of one workspace. */
export interface SavedView extends ViewSettings, PaneViewSettings {
  imageName: string;
  /** `link` is restored only in a viewer of this table. */
  tableName: string | null;
  /** 2. A view without one is from before there were layers. */
  version?: number;
  /** The lowest first. What stands at the top of the view overrules the active one's. */
  layers?: LayerSettings[];
  /** The id of the active layer. */
  activeLayer?: number;
}
