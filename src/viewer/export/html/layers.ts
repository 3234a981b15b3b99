// What a page gets of each layer: its objects within the cutout, their rows, and a link that needs no evidence.
import type { LinkOptions } from "../../../catalog/workflows/link-options.js";
import type { ObjectId } from "../../../masks/id-map.js";
import { geometryText } from "../../../rois/sets/geojson.js";
import type { AnyId } from "../../../rois/sets/shape-set.js";
import { arrowTable, numberData } from "../../../tables/data/build.js";
import { ipcBytes } from "../../../tables/data/ipc.js";
import { textData } from "../../../tables/data/text.js";
import { rowsOfObject } from "../../layers/object-rows.js";
import type { LayerObjects } from "../../layers/objects.js";
import { PointObjects } from "../../layers/points/point-objects.js";
import { TableShapeObjects } from "../../layers/shapes/table-shapes.js";
import type { LayerFrame, LinkedLayer } from "../../state/layer-frame.js";
import { groundAt, openLayer } from "../../state/open-layer.js";
import type { LayerSettings } from "../../state/settings.js";
import { IMAGE_COLUMN, imageLabel, imageLink, maskNameOf, type PackedImage } from "./images.js";
import type { RoiNumbers } from "./rois.js";
import type { PackedTable, SharedTable } from "./tables.js";

interface Sharing {
  images: PackedImage[];
  rois: RoiNumbers;
  /** Gets a table for each layer of shapes. */
  geometries: PackedTable[];
  signal: AbortSignal | undefined;
}

/** A layer at one timepoint, with those of its objects that the page gets. */
interface Moment extends LinkedLayer {
  objects: LayerObjects;
  inside: number[];
}

/** A layer on one image of the page. */
interface Showing extends PackedImage {
  layer: LayerFrame;
  moments: Moment[];
}

async function momentsOf(
  { rois, signal }: Sharing,
  { frame, cutout, maskIds }: PackedImage,
  layer: LayerFrame,
): Promise<Moment[]> {
  const { region, zs, ts, whole } = cutout;
  const moments: Moment[] = [];
  for (const t of ts) {
    const opened = await openLayer(
      await groundAt(frame, frame.scene.image, t, signal),
      layer,
      "always",
      signal,
    );
    const { objects, rows } = opened;
    if (!objects) continue;
    const { has, bounds, centre } = await objects.extents(signal);
    const isInside = (object: number): boolean => {
      if (layer.settings.shapes === "rois") return rois.roiIds.has(objects.idOf(object) as number);
      if (layer.settings.kind === "mask")
        return maskIds.get(layer.settings.id)?.has(objects.idOf(object) as ObjectId) ?? false;
      const { left, top, right, bottom } = bounds(object);
      const isNear =
        whole ||
        (right >= region.x &&
          bottom >= region.y &&
          left <= region.x + region.width &&
          top <= region.y + region.height);
      return (
        isNear &&
        !(
          objects instanceof PointObjects &&
          objects.points.plane &&
          !zs.includes(Math.floor(centre(object).z))
        )
      );
    };
    moments.push({
      ...opened,
      objects,
      inside: [...Array(objects.end).keys()].filter((object) => has(object) && isInside(object)),
    });
    if (!objects.moves && (rows?.scene.timeless ?? true)) break;
  }
  return moments;
}

function shapesOf(showing: Showing) {
  const {
    cutout: { region, shrink, zs, ts },
    moments,
  } = showing;
  const place = (x: number, y: number): number[] => [(x - region.x) / shrink, (y - region.y) / shrink];
  return moments.flatMap(({ objects, inside, t }) => {
    const { shapes } = objects as TableShapeObjects;
    return inside.flatMap((object) =>
      (shapes.planeOf(object - 1) === undefined ? [undefined] : zs)
        .filter((z) => shapes.isOn(object - 1, z))
        .map((z) => ({
          id: String(objects.idOf(object)),
          image: imageLabel(showing),
          z: zs.indexOf(z ?? -1),
          t: ts.indexOf(t),
          text: geometryText(shapes.paths(object - 1, z), place),
        })),
    );
  });
}

async function shapesTable({ images }: Sharing, name: string, showings: Showing[]): Promise<PackedTable> {
  const parts = showings.flatMap(shapesOf);
  const numbers = (key: "z" | "t") => numberData(Float64Array.from(parts, (part) => part[key]));
  const columns = new Map([
    ["id", textData(parts.map(({ id }) => id))],
    ["geometry", textData(parts.map(({ text }) => text))],
    ...(parts.some(({ z }) => z >= 0) ? [["ZIndex", numbers("z")] as const] : []),
    ...(images.length > 1 ? [[IMAGE_COLUMN, textData(parts.map(({ image }) => image))] as const] : []),
    ...(showings.some(({ moments }) => moments[0]?.objects.moves) ? [["frame", numbers("t")] as const] : []),
  ]);
  const ipc = await ipcBytes(arrowTable([...columns.keys()], [...columns.values()], parts.length), "stream");
  return { name, headers: [...columns.keys()].map((each) => ({ name: each })), ipc };
}

function shareRoiIds({ rois }: Sharing, { link }: LayerFrame, table: SharedTable): void {
  const renumbered = (old: Float64Array, to: Map<number, number>) => (rows: number[]) =>
    numberData(BigInt64Array.from(rows, (row) => BigInt(to.get(old[row] as number) ?? -1)));
  const { roiIds, shapeIds, names = [], byName } = link?.rois ?? {};
  if (roiIds && byName) table.append("Roi", renumbered(roiIds, rois.roiIds), "roi");
  else if (roiIds) table.replace(names[0] as string, renumbered(roiIds, rois.roiIds), "roi");
  if (shapeIds) table.replace(names.at(-1) as string, renumbered(shapeIds, rois.shapeIds));
}

/** The rows that the page gets of a layer on one image. */
async function rowsOf({ frame: { scene }, cutout, layer, moments }: Showing) {
  const described = new Map<number, { id: AnyId | undefined; t: number }>();
  for (const { objects, rows, inside, t } of moments) {
    // Rows without an object belong to the report, where nothing is cut off.
    const isWhole = cutout.whole && cutout.zs.length === scene.image.size.z;
    for (const row of isWhole ? (rows?.scene.rows ?? []) : [])
      if (!described.has(row))
        described.set(row, { id: layer.settings.kind === "mask" ? rows?.scene.idAt(row) : undefined, t });
    for (const object of inside)
      for (const row of rowsOfObject(rows, object)) described.set(row, { id: objects.idOf(object), t });
  }
  const isLinked = moments.some(({ rows }) => rows);
  for (const t of isLinked || layer.link?.rois ? [] : cutout.ts)
    for (const row of (await layer.link?.places.rowsAt(scene.image, undefined, t))?.rows ?? [])
      described.set(row, { id: undefined, t });
  return described;
}

/** Adds a layer's rows to its table, and gives the link that ties them to its objects in the page. */
async function shareRows(sharing: Sharing, showings: Showing[], table: SharedTable): Promise<LinkOptions> {
  const link: LinkOptions = { object: null, ...imageLink(sharing.images), mask: null, time: null };
  const described: Awaited<ReturnType<typeof rowsOf>> = new Map();
  for (const showing of showings.toReversed()) {
    for (const [row, object] of await rowsOf(showing)) {
      described.set(row, object);
      table.add(row, imageLabel(showing));
    }
  }
  const linked = showings.find(({ moments }) => moments.some(({ rows }) => rows));
  const {
    layer,
    moments,
    frame: { scene },
  } = linked ?? (showings[0] as Showing);
  if (layer.settings.shapes === "rois") shareRoiIds(sharing, layer, table);
  if (!linked || layer.settings.shapes === "rois") return link;

  const { key, timeless } = moments[0]?.rows?.scene ?? {};
  const isPlain = key?.column && [...described].every(([row, { id }]) => key.column?.idAt(row) === id);
  const ids = (rows: number[]) => textData(rows.map((row) => String(described.get(row)?.id ?? "")));
  const own =
    layer.objects instanceof PointObjects ? key?.options.object : isPlain ? key.column?.name : undefined;
  link.object = own ?? table.append(`id in ${layer.settings.name}`, ids);
  if (showings.some(({ cutout }) => cutout.ts.length > 1) && !timeless) {
    const times = await layer.link?.places.timesOf(scene.image);
    link.time =
      times?.column ??
      table.append("timepoint", (rows) =>
        numberData(Float64Array.from(rows, (row) => described.get(row)?.t ?? Number.NaN)),
      );
    link.timeStart = times?.start ?? 0;
  }
  return link;
}

/** Other images may have another pixel size or cutout. Their points get the positions that the first one's transform needs. */
function sharePoints(
  showings: Showing[],
  settings: LayerSettings,
  table: SharedTable,
): Partial<LayerSettings> {
  const pointsOf = ({ layer }: Showing) => (layer.objects as PointObjects).points;
  const first = showings[0] as Showing;
  const { region, shrink } = first.cutout;
  const {
    toImage: [a, b, c, d, e, f],
    plane,
    scene: { options },
  } = pointsOf(first);
  const others = new Map(
    showings
      .slice(1)
      .flatMap((showing) =>
        showing.moments.flatMap(({ objects }) =>
          Array.from((objects as PointObjects).points.rows, (row) => [row, showing] as const),
        ),
      ),
  );
  const column = (name: string, numberOf: (row: number, showing: Showing) => number): string =>
    table.append(name, (rows) =>
      numberData(Float64Array.from(rows, (row) => numberOf(row, others.get(row) ?? first))),
    );
  const position = (axis: 0 | 1) => (row: number, showing: Showing) => {
    const [points, own] = [pointsOf(showing), showing.cutout];
    const across = ((points.x(row) - own.region.x) / own.shrink) * shrink + region.x - c;
    const down = ((points.y(row) - own.region.y) / own.shrink) * shrink + region.y - f;
    return (axis === 0 ? e * across - b * down : a * down - d * across) / (a * e - b * d);
  };
  const [x, y] =
    others.size > 0 ? [column("page x", position(0)), column("page y", position(1))] : [options.x, options.y];
  const z =
    plane && showings.some(({ cutout }) => cutout.zs.length > 1)
      ? column(
          "plane",
          (row, showing) => (pointsOf(showing).plane?.(row) ?? 0) - (showing.cutout.zs[0] as number),
        )
      : null;
  const { radius, radiusUnit } = settings.style;
  return {
    link: { ...settings.link, x, y, z },
    transform: [
      a / shrink,
      b / shrink,
      (c - region.x) / shrink - 0.5,
      d / shrink,
      e / shrink,
      (f - region.y) / shrink - 0.5,
    ],
    ...(radiusUnit === "px" &&
      typeof radius === "number" && { style: { ...settings.style, radius: radius / shrink } }),
  };
}

/** The settings in the page of the layer at `position`, but for its selection and its colours. */
export async function sharedLayer(
  sharing: Sharing,
  position: number,
  table: SharedTable | undefined,
): Promise<LayerSettings> {
  const { images } = sharing;
  const all = images.map((image) => ({ ...image, layer: image.frame.layers[position] as LayerFrame }));
  const { layer } = all.find((each) => each.layer.objects) ?? (all[0] as (typeof all)[number]);
  const { objects } = layer;
  const showings: Showing[] = [];
  for (const each of all.filter((other) => other.layer.settings.kind === layer.settings.kind))
    showings.push({ ...each, moments: await momentsOf(sharing, each, each.layer) });
  const link = table ? await shareRows(sharing, showings, table) : images.length > 1 ? imageLink(images) : {};
  const { transform: _, shapes, ...kept } = layer.settings;
  const settings = { ...kept, table: table?.name ?? null, link };
  if (objects instanceof PointObjects && table)
    return {
      ...settings,
      automatic: false,
      ...sharePoints(
        showings.filter((each) => each.layer.objects),
        settings,
        table,
      ),
    };
  if (objects instanceof TableShapeObjects) {
    const name = `shapes of layer ${settings.id}`;
    sharing.geometries.push(await shapesTable(sharing, name, showings));
    if (
      objects.read.geometryColumn !== undefined &&
      typeof shapes === "object" &&
      shapes.table === table?.name
    )
      table.leaveOut(objects.read.geometryColumn);
    return { ...settings, shapes: { table: name, id: "id", unit: "px" } };
  }
  return shapes === "rois"
    ? { ...settings, shapes }
    : { ...settings, kind: "mask", mask: maskNameOf(images, position) ?? null };
}
