// Links a table's rows to shapes that come from another file.
import type { Image } from "../catalog/image.js";
import type { PixelSource } from "../images/pixel-source.js";
import type { ObjectId } from "../masks/id-map.js";
import type { AnyId } from "../rois/sets/shape-set.js";
import { shapesTarget } from "./evidence/shapes-target.js";
import { ownIdsIn, plainId } from "./own-ids.js";
import { searchedColumns, spreadOver, valuesAt } from "./samples.js";
import { directRows, type SceneRows } from "./scene-rows.js";
import type { TableShapes } from "./shapes-in-table.js";
import type { TableLink } from "./table-link.js";

/** `scene.idAt` gives one of `ids`, which has one for each shape. */
interface ShapeRows {
  scene: SceneRows;
  ids: readonly ObjectId[];
}

/** The text column whose values are most often ids of these shapes. Such ids do not agree by chance, as numbers do. */
async function columnWithIds(
  { snapshot, subject }: TableLink,
  rows: Uint32Array,
  shapeOf: Map<AnyId, number>,
) {
  if (typeof subject.options.object === "string") return subject.options.object;
  const sample = await valuesAt(snapshot, spreadOver(rows, 200), searchedColumns(snapshot, ["string"]));
  const counts = [...sample].map(([name, values]) => ({
    name,
    count: new Set(values.map(plainId).filter((id) => typeof id === "string" && shapeOf.has(id))).size,
  }));
  return counts.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count)[0]?.name;
}

export async function rowsOfShapes(
  link: TableLink,
  { shapes, idColumn }: TableShapes,
  where: { name: string; image: Image; pixels: PixelSource; t: number },
): Promise<ShapeRows> {
  const { name, image, pixels, t } = where;
  const areNumbers = shapes.ids.every((id) => typeof id !== "string");
  // Row numbers are no ids, unless the user says which column holds them.
  const isGiven = idColumn !== undefined || typeof link.subject.options.object === "string";
  // Like text, ids of 18 digits do not agree by chance.
  const areLong =
    typeof link.subject.options.object === "string" && shapes.ids.every((id) => typeof id === "bigint");
  const isDirect = (!areNumbers || areLong) && link.subject.options.by !== "position";
  const ids = areNumbers && isGiven && !isDirect ? (shapes.ids as ObjectId[]) : [...shapes.ids.keys()];
  if (isDirect) {
    const placed = await link.places.rowsAt(image, undefined, t);
    const shapeOf = new Map(shapes.ids.map((id, shape) => [id, shape]));
    const column = await columnWithIds(link, placed.rows, shapeOf);
    if (column !== undefined) {
      const idAt = await ownIdsIn(link.snapshot, column);
      const evidence = `"${column}" holds the ids of the shapes of ${name}.`;
      return {
        ids,
        scene: directRows(link, placed, { object: column }, (row) => shapeOf.get(idAt(row) ?? ""), [
          evidence,
        ]),
      };
    }
  }
  const target = link.subject.checked ? undefined : shapesTarget(name, shapes, ids, pixels);
  return { ids, scene: await link.rowsOn(image, undefined, t, target, "always") };
}
