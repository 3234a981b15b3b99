import type { LinkOptions } from "../../catalog/workflows/link-options.js";
import type { ImageSize, PixelType } from "../../images/pixel-source.js";
import type { RoiRecord } from "../../rois/shapes.js";
import type { PaneSections } from "../panes/protocol.js";
import type { Extent } from "../state/camera.js";
import type {
  Camera,
  Clause,
  ColormapName,
  LayerSettings,
  NamedClause,
  ScaleName,
  ViewSettings,
} from "../state/settings.js";
import type { Geometry } from "./geometry.js";

/**
 * What a view draws. The kernel sends the sections that changed, so each is kept small or changes rarely:
 * a new filter must not bring the list of 2,000 columns with it.
 */
export interface ViewState
  extends PaneSections,
    Pick<ViewSettings, "camera" | "channels" | "plots" | "layout" | "z"> {
  image: ImageState;
  /** `target` changes when gestures would land on other objects. */
  scene: { key: number; t: number; target: string };
  /** The lowest first. They change together with the timepoint, so that no frame is drawn with another's highlights. */
  layers: LayerState[];
  /** The id of the layer that `table`, `selection`, `link`, `plots` and the order of rows are of. */
  activeLayer: number;
  /** By layer, for those that have objects here. */
  geometries: Record<number, Geometry>;
  colorings: Record<number, ColoringState>;
  /** The scene's t again, for controls to run ahead of and step from. Nothing is drawn by it. */
  wantedT: number;
  table: TableState | null;
  selection: SelectionState;
  link: LinkState;
  rois: ViewSettings["rois"];
  /** The image's ROIs, as the keys of pages that a view fetches. */
  roiPages: { count: number; pages: number[] };
  activeRoi: RoiRecord | null;
  roiHistory: { canUndo: boolean; canRedo: boolean };
  actions: { id: number; label: string }[];
  /** What is kept in the workspace, and what may be changed in it. */
  saved: { gates: string[]; views: string[]; undo: string | null; canWrite: boolean; canAnnotate: boolean };
  /** What may be done to the image and to its active ROI. `origin` says whose it is on an OMERO server. */
  rights: { annotate: boolean; editRoi: boolean; origin?: string | undefined };
  /** The active table's columns of cell types whose thresholds have changed since. */
  outOfDate: string[];
  /** Goes up when images, tags or annotations change. */
  catalogVersion: number;
}

export interface ImageState {
  id: number;
  /** Changes whenever the pixels might. */
  pixelsKey: number;
  name: string;
  size: ImageSize;
  dtype: PixelType;
  /** In micrometres. */
  pixelSize?: number;
  /** The distance between planes, in pixels. */
  zStep?: number | undefined;
  levels: readonly Extent[];
  /** Set where there is no image, but only layers. */
  blank?: boolean;
  /** All that there is to see. */
  home: Camera;
  masks: string[];
  /** Its place among the images that can be browsed, from 0. */
  position: number;
  imageCount: number;
  onPlate: boolean;
}

export interface LayerState extends Pick<LayerSettings, "id" | "name" | "kind" | "style"> {
  /** What one of its objects is called. Absent where it has none on this image. */
  noun?: string | undefined;
  /** False for one that only holds a table. */
  listed: boolean;
  mask?: string | undefined;
  showsRois: boolean;
  /** The column that colours it. */
  column?: string | undefined;
  hasSelection: boolean;
  chosenInLegend: string[];
  /** Changes with its selection and its colours. */
  paintVersion: string;
}

export type ColumnKind = "number" | "category" | "other";

export interface TableState {
  name: string;
  version: number;
  columns: { name: string; kind: ColumnKind }[];
  /** The columns that identify a row, which make dull plots. */
  keys: string[];
}

export interface Tally {
  selected: number;
  total: number;
}

/** A clause without its ids, which may be millions. */
export interface Chip {
  name: string;
  label: string;
  /** Set aside for as long as cells are picked. */
  paused: boolean;
  /** Why its condition may not mean what it seems to. */
  warning?: string;
  clause?: Exclude<NamedClause, { kind: "objects" | "rois" | "gate" }>;
}

export interface SelectionState {
  version: number;
  chips: Chip[];
  /** Only a view's guess has it: the clauses that it has asked for, to build the next gesture on. */
  asked?: Record<string, Clause | null>;
  /** Over all images; absent without a table. */
  rows?: Tally;
  /** In the mask on screen, or among the ROIs that a table describes; absent until it has been counted. */
  objects?: Tally;
}

export interface Category {
  /** As text; empty for rows without a value. */
  value: string;
  color: string;
  count: number;
}

export type Legend =
  | { as: "category"; column: string; categories: Category[] }
  | {
      as: "number";
      column: string;
      colormap: ColormapName;
      range: [number, number];
      scale: ScaleName;
      cofactor: number;
      /** Rows without a value that the scale can show. */
      missing: number;
    };

/** A mask's own colours have a palette and no legend. */
export interface ColoringState {
  palette: string[];
  /** Set where the colours only tell objects apart. */
  arbitrary?: boolean;
  legend?: Legend;
}

/** How the table's rows for the image on screen match its mask. */
export interface LinkReport {
  /** Objects that have a row. */
  matched: number;
  rowsWithoutObject: number;
  objectsWithoutRow: number;
  /** Rows that repeat another's key. Only present when there are any, as are the next two. */
  duplicateRows?: number;
  /** Rows with id 0. They describe the background, and are never selected. */
  backgroundRows?: number;
  /** Reasons to doubt that table and mask belong together. */
  warnings?: string[];
  /** The rows are shown to be of other objects, so nothing is highlighted or written. The first warning says why. */
  refused?: true;
  /** The `link` that is in use. Present where the evidence chose it, or with `explain`. */
  key?: LinkOptions;
  /** What speaks for that key, in sentences. */
  evidence?: string[];
}

export type LinkState =
  | { status: "none" }
  | { status: "counting"; percent?: number }
  /** `chosen` says that the evidence, and not the user or a name, decided the key. */
  | { status: "counted"; report: LinkReport; chosen?: boolean; given?: LinkOptions }
  | { status: "failed"; message: string };
