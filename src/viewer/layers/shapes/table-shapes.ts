import { LRUCache } from "lru-cache";
import { internals } from "../../../common/internals.js";
import { serialOf } from "../../../common/serial.js";
import { warn, withProgress } from "../../../common/task.js";
import { narrowed } from "../../../link/parts.js";
import { RowPlaces } from "../../../link/row-places.js";
import { rowsOfShapes } from "../../../link/rows-of-shapes.js";
import { directRows } from "../../../link/scene-rows.js";
import { shapesInTable, type TableShapes } from "../../../link/shapes-in-table.js";
import type { TableLink } from "../../../link/table-link.js";
import type { TableSnapshot } from "../../../tables/snapshot.js";
import type { StoredSnapshot } from "../../../tables/stored/stored-snapshot.js";
import type { Table } from "../../../tables/table.js";
import type { Scene } from "../../state/scene.js";
import type { ShapesSettings } from "../../state/settings.js";
import { type ObjectRows, RowsById, rowsInOrder } from "../object-rows.js";
import type { LayerContext, Place } from "../objects.js";
import { ShapeObjects } from "./shape-objects.js";

/** Shapes that a table holds. Their measurements may be in the same table, or in another. */
export class TableShapeObjects extends ShapeObjects {
  constructor(
    readonly place: Place,
    readonly moves: boolean,
    private readonly source: Table,
    readonly read: TableShapes,
    private readonly scene: Scene,
  ) {
    super(read.shapes, scene.pixels.size.z);
  }

  protected async linkTo(link: TableLink): Promise<ObjectRows> {
    const { source, read, scene } = this;
    if (link.subject.table === source && read.rowPerShape) {
      const placed = await link.places.rowsAt(scene.image, undefined, scene.t);
      const key = read.idColumn === undefined ? {} : { object: read.idColumn };
      return rowsInOrder(
        link,
        directRows(link, placed, key, () => undefined, ["Each row holds its shape."]),
        read.rows,
      );
    }
    const { scene: rows, ids } = await rowsOfShapes(link, read, { ...scene, name: `"${source.name}"` });
    return new RowsById(link, rows, [0, ...ids], false);
  }
}

const places = new WeakMap<TableSnapshot, LRUCache<string, RowPlaces>>();
const opened = new WeakMap<Table, LRUCache<string, TableShapeObjects>>();

function cacheIn<K extends object, V extends {}>(
  caches: WeakMap<K, LRUCache<string, V>>,
  key: K,
): LRUCache<string, V> {
  const cache = caches.get(key) ?? new LRUCache<string, V>({ max: 4 });
  caches.set(key, cache);
  return cache;
}

export async function tableShapes(
  context: LayerContext,
  { table: name, ...given }: ShapesSettings,
): Promise<TableShapeObjects | undefined> {
  const { catalog, scene, settings, link } = context;
  const table = (await catalog.tables.list()).find((each) => each.name === name);
  if (!table) return undefined;
  const whole = table[internals].current();
  const has = (column: unknown): boolean =>
    [column].flat().every((each) => whole.headers.some((header) => header.name === each));
  // What the layer's link says of images, timepoints and units holds for its shapes too, where they have those columns.
  const { image, imageNames, time, timeStart, x, y, unit } = settings.link;
  const options = {
    ...((image === null || has(image)) && { image }),
    imageNames,
    ...(has(time) && { time, timeStart }),
    object: given.id,
  };
  const isOwn = link?.subject.table === table;
  const columns = {
    unit,
    ...(has([x, y]) && { x, y }),
    ...(isOwn && { id: settings.link.object }),
    ...given,
  };

  const subject = await narrowed(
    { catalog, table, snapshot: whole, options, shownWith: context.shownWith },
    scene.image,
  );
  const snapshot = subject.snapshot as StoredSnapshot;
  const placesKey = JSON.stringify([options, context.shownWith.id, context.catalogVersion]);
  const cache = cacheIn(places, snapshot);
  const rowPlaces = cache.get(placesKey) ?? (await RowPlaces.of(subject));
  cache.set(placesKey, rowPlaces);
  const times = await rowPlaces.timesOf(scene.image);
  // A column that is written, such as a category, leaves the shapes as they are.
  const { rowsChanged } = snapshot.layout.state;
  const key = JSON.stringify([
    settings.name,
    scene.image.id,
    serialOf(scene.pixels),
    (times || !isOwn) && scene.t,
    columns,
    options,
    settings.transform,
    isOwn ? rowsChanged : serialOf(snapshot),
  ]);
  const known = cacheIn(opened, table).get(key);
  if (known) return known;

  const { rows, warnings } = await rowPlaces.rowsAt(scene.image, undefined, scene.t);
  const read = await withProgress(`Reading the shapes of ${name}`, () =>
    shapesInTable({
      table: name,
      snapshot,
      rows,
      columns,
      transform: settings.transform,
      image: scene.pixels,
    }),
  );
  for (const warning of [isOwn ? [] : warnings, read.placement.guess ?? []].flat()) warn(warning);
  const objects = new TableShapeObjects(
    { image: scene.image.id, layer: settings.name },
    times !== undefined,
    table,
    read,
    scene,
  );
  cacheIn(opened, table).set(key, objects);
  return objects;
}
