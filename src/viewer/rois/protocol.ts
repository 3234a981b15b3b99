import type { Point } from "../../common/polygon.js";
import type { RoiInput, Shape } from "../../rois/shapes.js";
import type { ChannelStatistics } from "../../rois/statistics.js";
import type {
  Call,
  Description,
  Listing,
  Nothing,
  ObjectRef,
  Page,
  SeenPlane,
} from "../protocol/messages.js";
import type { RoiSettings } from "../state/settings.js";
import type { RoiPage } from "./page-format.js";

export interface RoiEntry {
  id: number;
  name: string;
  category: string;
  type: string;
  kind: string;
}

export interface RoiQueries {
  roiPage: Call<{ key: number }, RoiPage>;
  roiList: Call<Page, Listing<RoiEntry>>;
  describeRoi: Call<{ id: number }, Description>;
  /** Of the plane on screen, in writing. The shapes need not be stored, so that an edit can be followed live. */
  regionStatistics: Call<
    { shapes: readonly Shape[] },
    { channels: Partial<Record<keyof ChannelStatistics, string>>[] }
  >;
}

type On<T> = T & { seen: SeenPlane };

export interface RoiIntents {
  setRoiSettings: Call<Partial<RoiSettings>>;
  goToRoi: Call<{ id: number }>;
  addRoi: Call<On<{ shape: Shape }>>;
  updateRoi: Call<On<{ id: number; changes: Partial<Omit<RoiInput, "id">> }>>;
  /** For an ROI whose shapes the view has yet to get. Without an id, it is the one that was last drawn. */
  moveRoi: Call<On<{ id: number | undefined; by: Point }>>;
  deleteRoi: Call<On<{ id: number }>>;
  undoRoi: Call<Nothing>;
  redoRoi: Call<Nothing>;
  /** Writes the category and type that are set into an object's row. */
  labelObject: Call<On<ObjectRef>>;
  /** Writes an ROI's category and type into the rows of the objects in it. */
  labelObjectsIn: Call<On<{ id: number }>>;
  selectObjectsIn: Call<{ id: number }>;
}
