import type { Annotation } from "../../catalog/annotations/records.js";
import type { LinkOptions } from "../../catalog/workflows/link-options.js";
import type { Point } from "../../common/polygon.js";
import type { Projection } from "../../images/projection.js";
import type { TileAddress } from "../../images/pyramid.js";
import type { RowsAbout } from "../../link/rows-about.js";
import type { PaneIntents } from "../panes/protocol.js";
import type { Section, SeenSection } from "../panes/section-grid.js";
import type { PhenotypeIntents, PhenotypeQueries } from "../phenotyping/protocol.js";
import type { RoiIntents, RoiQueries } from "../rois/protocol.js";
import type { Extent } from "../state/camera.js";
import type {
  Axis,
  Camera,
  ChannelSettings,
  Clause,
  ColorOptions,
  LayerStyle,
  Layout,
  PlateColoring,
  PlotSettings,
} from "../state/settings.js";
import type { DensityPicture, RasterAddress, RasterTile, VectorAddress, VectorTile } from "./geometry.js";
import type { Tally, ViewState } from "./view-state.js";

/** One call that a view can make. `undefined` as a result means that only the state changes. */
export interface Call<Args, Result = undefined> {
  args: Args;
  result: Result;
}

export type Nothing = Record<string, never>;
/** How picked objects combine with those that are selected. */
export type Combining = "replace" | "add" | "subtract";
export type Range = [number, number];

/** An object as the page knows it: by its index in one numbering. */
export interface ObjectRef extends Numbering {
  index: number;
}

export interface Numbering {
  objectsKey: number;
  /** Set in a pane of another image than the viewer's own. */
  image?: number | undefined;
}

/**
 * What was on screen when a gesture was made. A busy kernel gets the gesture later, perhaps after a cell has
 * moved on, and must then refuse it. For the same reason, what acts on the selection names its version.
 */
export interface SeenPlane {
  scene: number;
  z: number;
  /** The active layer and its mask. */
  target: string;
}

/** A line of the rows or a crop of the gallery: a row's number, or without a table an object on screen. */
export type ItemRef = { row: number; tableVersion: number } | ObjectRef;

export interface Page {
  offset: number;
  limit: number;
}

export interface Listing<T> {
  total: number;
  offset: number;
  items: T[];
}

/** What a tooltip says of an object or an ROI. */
export interface Description {
  title: string;
  /** Absent where no table could have rows for it. */
  rowCount?: number | undefined;
  fields: [string, string][];
  /** How many fields were left out. */
  more: number;
}

export interface Picture extends Extent {
  /** A PNG file. */
  png: Uint8Array;
}

export interface Bins {
  /** As they were asked for. */
  axes: Axis[];
  /** On the axis's scale. */
  domain: Range;
  /** All rows, and those that the other clauses let through. */
  all: Uint32Array;
  selected: Uint32Array;
  /** Rows whose value is missing, or has no place on the scale. */
  hidden: number;
}

export interface ImageEntry {
  id: number;
  name: string;
  tags: string[];
  rows?: Tally;
}

export interface PlateMap {
  name: string;
  rows: string[];
  columns: string[];
  wells: { row: number; column: number; name: string; image?: number; value?: number; current: boolean }[];
}

export interface LayerQueries {
  rasterTile: Call<RasterAddress & Numbering & { layer?: number; section?: Section | undefined }, RasterTile>;
  vectorTile: Call<VectorAddress & Numbering & { layer: number; version: string }, VectorTile>;
  densityPicture: Call<Numbering & { layer: number }, DensityPicture>;
  describeObject: Call<ObjectRef, Description>;
}

/** Those that name no layer are about the active one. */
export interface LayerIntents {
  setActiveLayer: Call<{ layer: number }>;
  addLayer: Call<{ mask: string } | { shapes: "rois" }>;
  removeLayer: Call<{ layer: number }>;
  moveLayer: Call<{ layer: number; position: number }>;
  setMask: Call<{ layer: number; name: string }>;
  /** `without` goes back to what is automatic. */
  setStyle: Call<{ layer: number; style: Partial<LayerStyle>; without?: (keyof LayerStyle)[] }>;
  /** Carries that layer's selection over. */
  selectWithin: Call<{ layer: number; seen: SeenPlane }>;
  setLink: Call<LinkOptions>;
  /** Selects the objects without a row and goes to them, or lists the rows without an object. */
  showUnmatched: Call<{ what: "objects" | "rows"; seen: SeenPlane }>;
  setClause: Call<{ name: string; clause: Clause | null }>;
  clearSelection: Call<Nothing>;
  /** Index 0, the background, drops the picked cells. */
  pick: Call<ObjectRef & { toggle: boolean; seen: SeenPlane }>;
  selectRegion: Call<{
    outline: Point[];
    combine: Combining;
    image?: number | undefined;
    layer?: number;
    /** Where it was drawn in one. The outline's z then counts planes. */
    section?: SeenSection | undefined;
    seen: SeenPlane;
  }>;
  setColor: Call<{ column: string | null }>;
  adjustColor: Call<{ options: ColorOptions; automaticRange: boolean }>;
  setCategoryColor: Call<{ layer: number; value: string; color: string }>;
  toggleCategory: Call<{ layer: number; column: string; value: string }>;
}

/** What a view reads. Typed arrays anywhere in a result travel as binary buffers. */
export interface Queries extends RoiQueries, LayerQueries, PhenotypeQueries {
  /** The whole state, as of the update numbered `sequence`. */
  hello: Call<Nothing, Update>;
  /** Tells a busy kernel from a slow request, and which of the requests `waiting` it is not working on. */
  ping: Call<{ waiting: string[] }, { unknown: string[] }>;
  imageTile: Call<
    TileAddress & {
      image: number;
      pack: boolean;
      projection?: Projection | null;
      section?: Section | undefined;
    },
    Extent & { pixels: Uint8Array; packed: boolean }
  >;
  /** Fails as the active layer's filter would for a mistake in it, but does not run it. */
  checkFilter: Call<{ condition: string }>;
  channelHistogram: Call<{ c: number }, { domain: Range; counts: Uint32Array }>;
  /** `z` is given in a section. */
  pixelValues: Call<
    { x: number; y: number; z?: number | undefined; pane?: number },
    { channel: string; value: string }[]
  >;
  histogram: Call<{ plot: number; x: Axis; bins: number }, Bins>;
  /** `all` and `selected` are grids of `width` × `height`, from the lowest `y` up. */
  density: Call<{ plot: number; x: Axis; y: Axis } & Extent, Bins & { domainY: Range }>;
  /** `batch` is an Arrow IPC stream. */
  rows: Call<
    Page & { columns: string[] },
    Omit<Listing<number>, "items"> & { rows: number[]; tableVersion: number; batch: Uint8Array }
  >;
  galleryItems: Call<Page, Listing<ItemRef>>;
  /** The caption is the row's value in `column`, or else in the one that is sorted by. */
  crop: Call<
    { item: ItemRef; size: number; column?: string | undefined; channels?: string[] | undefined },
    { png?: Uint8Array; byChannel?: Uint8Array[]; title: string; caption: string }
  >;
  images: Call<Page & { search: string }, Listing<ImageEntry>>;
  thumbnail: Call<{ image: number; size: number }, Picture>;
  plateMap: Call<PlateColoring, PlateMap>;
  annotations: Call<
    { image: number },
    { image: number; author: string; annotations: Annotation[]; locked: Annotation["id"][] }
  >;
  imageRows: Call<{ image: number }, RowsAbout[]>;
  attachment: Call<{ image: number; id: number }, { bytes: Uint8Array }>;
  exportPng: Call<Extent, Picture>;
  exportCsv: Call<{ selection: number }, { csv: Uint8Array }>;
}

/** What a view asks the kernel to change. The new state arrives before the reply. */
export interface Intents extends RoiIntents, LayerIntents, PaneIntents, PhenotypeIntents {
  setCamera: Call<Camera>;
  setPlane: Call<{ z?: number; t?: number }>;
  /** A `contrast` of null asks for the automatic one. */
  setChannel: Call<
    { c: number } & Partial<Omit<ChannelSettings, "name" | "contrast">> & { contrast?: Range | null }
  >;
  setLayout: Call<Partial<Layout>>;
  setPlots: Call<{ plots: PlotSettings[] }>;
  showImage: Call<{ id: number } | { step: number }>;
  goTo: Call<ItemRef>;
  zoomToSelection: Call<Nothing>;
  saveGate: Call<{ name: string; selection: number }>;
  applyGate: Call<{ name: string }>;
  deleteGate: Call<{ name: string }>;
  assign: Call<{ column: string; value: string; selection: number }>;
  undo: Call<Nothing>;
  saveView: Call<{ name: string }>;
  restoreView: Call<{ name: string }>;
  addTag: Call<{ image: number; text: string }>;
  addComment: Call<{ image: number; text: string }>;
  addKeyValue: Call<{ image: number; key: string; value: string; namespace: string }>;
  setRating: Call<{ image: number; rating: number | null }>;
  attachFile: Call<{ image: number; name: string; bytes: Uint8Array }>;
  editComment: Call<{ image: number; id: number; text: string }>;
  /** One pair and not all, since the view may not have heard of the edit before. */
  editKeyValue: Call<{ image: number; id: number; at: number; key: string; value: string }>;
  removeAnnotation: Call<{ image: number; id: number | string }>;
  tagLikeThis: Call<{ tag: string; having: string; selection: number }, { tagged: number }>;
  runAction: Call<{ id: number; selection: number }>;
}

export interface Calls extends Queries, Intents {}
export type Method = keyof Calls;
export type Args<M extends Method> = Calls[M]["args"];
export type Result<M extends Method> = Calls[M]["result"];

/** What answers some of the calls in the kernel. */
export type Handlers<Some> = {
  [M in keyof Some & Method]: (
    args: Args<M>,
    signal: AbortSignal,
  ) => Promise<Result<M> extends undefined ? unknown : Result<M>>;
};

/** Values for the objects from index `from` on, which replace all earlier ones when `from` is 0. */
export interface Patch<T> {
  from: number;
  to: number;
  values: T;
}

export interface ObjectPatches {
  /** Set for another image than the viewer's own. */
  image?: number | undefined;
  layer: number;
  /** One bit an object, lowest bit first; `from` is a multiple of 8. */
  selected?: Patch<Uint8Array> | undefined;
  /** One colour code an object, or none at all while objects are not coloured. */
  codes?: Patch<Uint16Array> | undefined;
}

/** Goes to every view. One that misses a number asks for everything again. */
export interface Update {
  sequence: number;
  state: Partial<ViewState>;
  objects: ObjectPatches[];
  /** The keys of tiles whose pixels have changed since they were sent. */
  outdated?: string[] | "all";
}

export interface Failure {
  message: string;
  /** For a condition: what is wrong with it, and where. */
  problem?: string;
  position?: number;
  /** The request was about something that is no longer on screen, or was cancelled. Nothing went wrong. */
  outdated?: boolean;
}

/** Every view hears every reply, so a request's id begins with a name that its view chose at random. */
export type ToKernel = { id: string; method: Method; args: unknown } | { cancel: string };

export type Reply = { id: string; result?: unknown } | { id: string; failure: Failure };

/** A reply names the last update before it, so that a view also notices when that one was lost. */
export type ToView = (Reply & { after: number }) | Update;
