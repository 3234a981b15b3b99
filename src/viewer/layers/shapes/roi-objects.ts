import type { Image } from "../../../catalog/image.js";
import { InputError } from "../../../common/errors.js";
import type { Point, Ring } from "../../../common/polygon.js";
import { ringContains } from "../../../common/polygon.js";
import { directRows } from "../../../link/scene-rows.js";
import type { TableLink } from "../../../link/table-link.js";
import { outlineOf } from "../../../rois/outline.js";
import { imageOfRoi, imageOfShape, roiRecords } from "../../../rois/records.js";
import { HOLE, LINE, OUTLINE, POINT, ShapeSetBuilder } from "../../../rois/sets/shape-set.js";
import { isArea, isOnPlane, type RoiRecord, type Shape } from "../../../rois/shapes.js";
import { readRois } from "../../../rois/stored/read.js";
import type { ImageRois } from "../../rois/image-rois.js";
import type { Scene } from "../../state/scene.js";
import { NO_ROW, type ObjectRows } from "../object-rows.js";
import type { LayerObjects } from "../objects.js";
import { type Coloring, colorsOfObjects } from "../paint/coloring.js";
import { typeColors } from "../paint/palettes.js";
import { RoiRows } from "./roi-rows.js";
import { ShapeObjects } from "./shape-objects.js";

/** An ROI, or where a table has a row for each shape, one of its shapes. */
interface Part {
  id: number;
  shape: number | undefined;
}

function addShape(builder: ShapeSetBuilder, shape: Shape): void {
  const paths = outlineOf(shape);
  // A bitmap's rings come in no order, so the holes are those that lie inside an odd number of others.
  const depth = (ring: Ring): number =>
    paths.filter((other) => other !== ring && ringContains(other, ...(ring[0] as Point))).length;
  for (const [at, path] of paths.entries()) {
    const isHole = shape.kind === "mask" ? depth(path) % 2 === 1 : at > 0;
    builder.path(isArea(shape) ? (isHole ? HOLE : OUTLINE) : path.length > 1 ? LINE : POINT, shape.z);
    for (const [x, y] of path) builder.corner(x, y);
  }
}

/** The image's ROIs as a layer. Those of other timepoints count, and have nothing to draw. */
class RoiObjects extends ShapeObjects {
  override readonly noun = "ROI";
  override readonly ownColors: Coloring;
  readonly place = undefined;
  readonly moves = false;
  readonly #parts: Part[];

  constructor(
    private readonly rois: ImageRois,
    private readonly scene: Scene,
    byShape: boolean,
  ) {
    const builder = new ShapeSetBuilder();
    const [parts, looks]: [Part[], { type: string; color: string | undefined }[]] = [[], []];
    for (const stored of rois.pages.flatMap((page) => page.rois)) {
      const { id, type, shapes } = stored.read();
      for (const some of byShape ? shapes.map((shape) => [shape]) : [shapes]) {
        builder.shape(id);
        parts.push({ id, shape: byShape ? some[0]?.id : undefined });
        looks.push({ type, color: some[0]?.strokeColor?.slice(0, 7) });
        for (const shape of some) if (isOnPlane(shape, { t: scene.t })) addShape(builder, shape);
      }
    }
    super(builder.finish(), scene.pixels.size.z);
    this.#parts = parts;
    const colors = typeColors(looks.map(({ type }) => type));
    this.ownColors = colorsOfObjects(looks.map(({ type, color }) => color ?? (colors.get(type) as string)));
  }

  override describe(object: number): ReturnType<LayerObjects["describe"]> {
    const { id, name, category, type } = (this.rois.find(this.idOf(object) as number)?.read() ??
      {}) as Partial<RoiRecord>;
    return { title: name || `ROI ${id}`, fields: type ? [[category || "type", type]] : [], always: true };
  }

  protected async linkTo(link: TableLink): Promise<ObjectRows | undefined> {
    if (!link.rois) return undefined;
    const byRoi = new RoiRows(link, link.rois, this.rois);
    const [firstRows, repeats] = [new Int32Array(this.end).fill(NO_ROW), new Map<number, number[]>()];
    for (const [at, { id, shape }] of this.#parts.entries()) {
      const [first = NO_ROW, ...others] = byRoi.rowsOfShape(id, shape ?? -1);
      firstRows[at + 1] = first;
      if (others.length > 0) repeats.set(first, others);
    }
    const placed = {
      image: this.scene.image,
      rows: byRoi.rows,
      ofImage: byRoi.rows,
      timeless: true,
      warnings: [],
      adopted: [],
      guessed: [],
    };
    const [column = ""] = link.rois.names;
    const scene = directRows(link, placed, { object: column }, () => undefined, [
      `"${column}" names each row's ROI.`,
    ]);
    return { link, scene, firstRows: () => firstRows, repeats, backgroundCount: 0, report: byRoi.report };
  }
}

const opened = new WeakMap<ImageRois, { key: string; objects: RoiObjects }>();

export function roiObjects(rois: ImageRois, scene: Scene, link: TableLink | undefined): RoiObjects {
  const byShape = link?.rois?.shapeIds !== undefined;
  const key = `${scene.t}/${byShape}`;
  const known = opened.get(rois);
  const objects = known?.key === key ? known.objects : new RoiObjects(rois, scene, byShape);
  opened.set(rois, { key, objects });
  return objects;
}

/** The image and timepoint of a row's ROI, wherever that is. */
export async function placeOfRoiRow(
  link: TableLink,
  row: number,
): Promise<{ image: Image; t: number | undefined }> {
  const { catalog } = link.subject;
  const { store } = catalog;
  const [roiId = -1, shapeId = -1] = [link.rois?.roiIds?.[row], link.rois?.shapeIds?.[row]];
  const image = catalog.image((shapeId >= 1 ? imageOfShape(store, shapeId) : imageOfRoi(store, roiId)) ?? -1);
  const isOwn = ({ id }: { id: number }): boolean => shapeId < 1 || id === shapeId;
  const owner =
    image && shapeId >= 1 ? roiRecords(store, image.id).find(({ shapes }) => shapes.some(isOwn))?.id : roiId;
  const [stored] = image && owner !== undefined ? await readRois(store, image.id, [owner]) : [];
  if (!image || !stored) throw new InputError(`Row ${row} names no ROI of this workspace.`);
  return { image, t: stored.read().shapes.find(isOwn)?.t };
}
