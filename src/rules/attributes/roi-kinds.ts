import type { Image } from "../../catalog/image.js";
import { roiHandle } from "../../catalog/rois/image-rois.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { type RoiSummary, roiCount, roiRecords } from "../../rois/records.js";
import { describeRoi, type Shape } from "../../rois/shapes.js";
import { readRois, type StoredRoi, wholeRoi } from "../../rois/stored/read.js";
import { type Attribute, colorNumber, type Kind, numeric, type Reading, textual } from "./kind.js";

/** An ROI by its summary, so that counting and names need no file to be read. */
export class RoiItem {
  readonly type = "roi";
  readonly id: number;
  readonly name: string;

  private constructor(
    readonly image: Image,
    readonly summary: RoiSummary,
    private readonly siblings: () => Promise<Map<number, StoredRoi>>,
  ) {
    this.id = summary.id;
    this.name = summary.name;
  }

  static allOf(image: Image): RoiItem[] {
    const { store } = image[internals].catalog;
    let read: Promise<Map<number, StoredRoi>> | undefined;
    const siblings = () => {
      read ??= readRois(store, image.id).then((rois) => new Map(rois.map((roi) => [roi.id, roi])));
      return read;
    };
    return roiRecords(store, image.id).map((summary) => new RoiItem(image, summary, siblings));
  }

  async stored(): Promise<StoredRoi> {
    const stored = (await this.siblings()).get(this.id);
    if (stored) return stored;
    throw new InputError(`${describeRoi(this)} was deleted while the rules ran. Run them again.`);
  }
}

interface ShapeItem {
  type: "shape";
  roi: RoiItem;
  id: number;
}

const shapesOf = (roi: RoiItem): ShapeItem[] =>
  roi.summary.shapes.map(({ id }) => ({ type: "shape", roi, id }));

const shapeOf = async ({ roi, id }: ShapeItem): Promise<Shape | undefined> =>
  (await roi.stored()).read().shapes.find((shape) => shape.id === id);

function roiText(field: "description" | "category" | "type"): Attribute<RoiItem> {
  return { ...textual(async (roi) => (await roi.stored()).read()[field]), costly: true };
}

function lookingUp(what: "measurements" | "properties", holds: "number" | "text"): Attribute<RoiItem> {
  return {
    holds,
    costly: true,
    argument: { what: "name", required: true },
    read: async (roi, _, name = "") =>
      new Map<string, Reading>(Object.entries(wholeRoi(await roi.stored())[what] ?? {})).get(name),
  };
}

export const ROIS_OF_IMAGE: Kind<Image> = {
  attributes: { roicount: numeric(({ id }, { catalog }) => roiCount(catalog.store, id)) },
  steps: {
    roi: { to: ["roi"], follow: RoiItem.allOf },
    shape: { to: ["shape"], follow: (image) => RoiItem.allOf(image).flatMap(shapesOf) },
  },
};

export const ROI: Kind<RoiItem> = {
  attributes: {
    description: roiText("description"),
    category: roiText("category"),
    type: roiText("type"),
    measurement: lookingUp("measurements", "number"),
    property: lookingUp("properties", "text"),
  },
  steps: {
    shape: { to: ["shape"], follow: shapesOf },
    child: { to: ["shape"], follow: shapesOf },
    image: { to: ["image"], follow: ({ image }) => [image] },
    parent: { to: ["image"], follow: ({ image }) => [image] },
  },
  handle: async (roi) => roiHandle(roi.image, await roi.stored()),
};

/** Attributes under OME's names, each from a field of the shape. */
function fields(
  holds: Attribute["holds"],
  byName: Record<string, string>,
): Record<string, Attribute<ShapeItem>> {
  const attribute = (field: string): Attribute<ShapeItem> => ({
    ...(holds && { holds }),
    costly: true,
    async read(item) {
      const value = ((await shapeOf(item)) as Record<string, Reading> | undefined)?.[field];
      return holds === "color" && typeof value === "string" ? colorNumber(value) : value;
    },
  });
  return Object.fromEntries(Object.entries(byName).map(([name, field]) => [name, attribute(field)]));
}

const own = (names: string): Record<string, string> =>
  Object.fromEntries(names.split(" ").map((name) => [name.toLowerCase(), name]));

export const SHAPE: Kind<ShapeItem> = {
  attributes: {
    id: numeric(({ id }) => id),
    ...fields("text", {
      name: "text",
      textvalue: "text",
      ...own("text kind fillRule fontFamily fontStyle markerStart markerEnd"),
    }),
    ...fields("color", own("strokeColor fillColor")),
    ...fields("number", { thez: "z", thet: "t", thec: "c" }),
    ...fields("number", own("z t c x y width height radiusX radiusY x1 y1 x2 y2 strokeWidth fontSize")),
    ...fields(undefined, own("locked")),
  },
  steps: {
    roi: { to: ["roi"], follow: ({ roi }) => [roi] },
    parent: { to: ["roi"], follow: ({ roi }) => [roi] },
  },
  handle: async (item) => structuredClone(await shapeOf(item)),
};
