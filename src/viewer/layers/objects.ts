// What every kind of layer offers. All else in the viewer knows layers only through this.

import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import type { Point } from "../../common/polygon.js";
import type { Progress } from "../../common/task.js";
import type { Xyz } from "../../images/pixel-source.js";
import type { Patience } from "../../link/keys/inquire.js";
import type { TableLink } from "../../link/table-link.js";
import type { ObjectRule } from "../../rois/objects-in.js";
import type { Bounds } from "../../rois/outline.js";
import type { Raster } from "../../rois/sets/rasterize.js";
import type { AnyId } from "../../rois/sets/shape-set.js";
import type { Shape } from "../../rois/shapes.js";
import type {
  DensityPicture,
  Geometry,
  RasterAddress,
  RasterTile,
  VectorAddress,
  VectorTile,
} from "../protocol/geometry.js";
import type { ImageRois } from "../rois/image-rois.js";
import type { LayerFrame } from "../state/layer-frame.js";
import type { Scene } from "../state/scene.js";
import type { LayerSettings, LayerStyle, ObjectSet } from "../state/settings.js";
import type { Depth } from "./depth.js";
import type { ObjectRows } from "./object-rows.js";
import type { Coloring } from "./paint/coloring.js";

/** Where objects are, in the image's pixels. */
export interface Extents {
  count: number;
  /** False for a number that stands for no object. */
  has(object: number): boolean;
  bounds(object: number): Bounds;
  /** Its z counts planes, with the middle of the first at 0.5. It is NaN for an object that lies on all. */
  centre(object: number): Xyz;
}

/** Where picked objects are filed. ROIs need no place, since their ids hold throughout a workspace. */
export type Place = Omit<ObjectSet, "ids" | "t"> | undefined;

/** The objects of one layer, on one image at one timepoint. They are numbered from 1, and 0 is the background. */
export interface LayerObjects {
  /** Tells this numbering from every other. */
  readonly key: number;
  /** What one is called, as in "point". */
  readonly noun: string;
  readonly place: Place;
  /** One more than the highest number so far. A mask gives out numbers as it is read. */
  readonly end: number;
  /** Whether there are other objects at other timepoints. */
  readonly moves: boolean;
  /** Whether `extents` takes no time that could be noticed. */
  readonly quick: boolean;
  /** The colours that they have while no column gives them any. Without, all have the layer's. */
  readonly ownColors?: Coloring | undefined;
  /** Where the page numbers them in another way: the object for each of its numbers so far. */
  readonly sent?: ArrayLike<number> | undefined;
  /** With `sent`: the page's number for an object, which is given out if it is new. */
  send?(object: number): number;

  idOf(object: number): AnyId;
  /** 0 for an id that is not there, or not known yet. */
  find(id: AnyId): number;
  extents(signal?: AbortSignal, progress?: Progress): Promise<Extents>;
  /** Nothing where the table does not describe them. The same object for as long as nothing changes. */
  rowsIn(link: TableLink, wait: Patience): Promise<ObjectRows | undefined>;
  /** What a tooltip says of one. Its `fields` show where it has no row, or with `always` also beside one. */
  describe(object: number): { title: string; fields?: [string, unknown][]; always?: boolean };

  /** Those that a lasso takes, on one plane or in a projection. */
  inOutline(outline: readonly Point[], z: Depth, signal?: AbortSignal): Promise<Iterable<number>>;
  inRegion(shapes: readonly Shape[], rule: ObjectRule, signal?: AbortSignal): Promise<Iterable<number>>;
  /** Calls back for each object that holds one of these points. Absent where objects have no inside. */
  holding?(
    points: readonly Xyz[],
    visit: (point: number, object: number) => void,
    signal?: AbortSignal,
  ): Promise<void>;

  /** What the page may fetch to draw one plane, or a projection. */
  geometry(z: Depth, style: LayerStyle): Promise<Geometry>;
  /** `over` is as a `Raster` has it, and is given for a projection. */
  rasterTile?(address: RasterAddress, signal?: AbortSignal, over?: Raster["over"]): Promise<RasterTile>;
  vectorTile(address: VectorAddress, style: LayerStyle, signal?: AbortSignal): Promise<VectorTile>;
  density?(z: Depth, layer: LayerFrame): DensityPicture;
  /** Draws them, or only one, as the page would. `pixelRatio` is the raster's pixels to one of a screen. */
  rasterize(
    raster: Raster,
    z: Depth,
    style: LayerStyle,
    options: {
      pixelRatio: number;
      only?: number | undefined;
      signal?: AbortSignal | undefined;
    },
  ): Promise<void>;
}

export interface LayerContext {
  catalog: Catalog;
  scene: Scene;
  settings: LayerSettings;
  link: TableLink | undefined;
  /** The image that a table describes if it names none. */
  shownWith: Image;
  /** Goes up when images, masks or containers change. */
  catalogVersion: number;
  rois: ImageRois;
  signal?: AbortSignal | undefined;
}

export interface LayerKind {
  defaultStyle: LayerStyle;
  /** Nothing where this image has none of them. The same object for as long as nothing changes. */
  open(context: LayerContext): Promise<LayerObjects | undefined>;
  /** Where a row's object is, if the table's columns for images and timepoints do not say so. */
  placeOfRow?(
    link: TableLink,
    settings: LayerSettings,
    row: number,
  ): Promise<{ image: Image; t?: number | undefined } | undefined>;
}
