import type { Catalog } from "../../catalog/catalog.js";
import { childrenOf, parentsOf } from "../../catalog/containment.js";
import type { Image } from "../../catalog/image.js";
import type { ObjectRef } from "../../catalog/records.js";
import { wellsOf } from "../../catalog/wells.js";
import { InputError } from "../../common/errors.js";
import { checkChoice } from "../../common/suggest.js";
import type { TableLink } from "../../link/table-link.js";
import { checkNumeric, distinctIn } from "../../tables/column-views.js";
import type { QueryScope } from "../../tables/snapshot.js";
import { type Sql, sql, sqlName } from "../../tables/sql.js";
import type { PlateMap } from "../protocol/messages.js";
import type { Frame } from "../state/frame.js";
import { AGGREGATES, type PlateColoring } from "../state/settings.js";
import { queryCells } from "./plots.js";
import { aggregateStudy } from "./study-groups.js";

export function wellOf({ store }: Catalog, image: Image): ObjectRef | undefined {
  return parentsOf(store, image).find(({ type }) => type === "well");
}

/** Each row's well, from the table's own column of wells or else through its image; -1 for none. */
async function rowWells(catalog: Catalog, link: TableLink): Promise<Int32Array> {
  const column = link.snapshot.headers.find(({ type }) => type === "well")?.name;
  if (column === undefined) {
    const wells = link.places.images.images.map((image) => (image && wellOf(catalog, image)?.id) ?? -1);
    return link.places.images.codes.map((code) => wells[code] as number);
  }
  const { values, codes } = await distinctIn(link.snapshot, column);
  const wells = values.map(Number);
  return codes.map((code) => wells[code] as number);
}

/** By well id, over the selected rows, or all while nothing is selected. Missing values are left out. */
async function aggregateByWell(
  catalog: Catalog,
  frame: Frame,
  { aggregate, column = "" }: PlateColoring,
  signal?: AbortSignal,
): Promise<Map<number, number>> {
  const { link, selection } = frame.active;
  if (!link) return new Map();
  if (checkChoice("aggregate", aggregate, AGGREGATES) !== "count") checkNumeric(link.snapshot, column);
  const statistics = aggregate === "count" ? [] : [{ aggregate, column }];
  const study = await aggregateStudy(frame.active, (image) => wellOf(catalog, image)?.id, statistics, signal);
  if (study) {
    const [values = study.count] = study.statistics;
    const isShown = (at: number) => Number.isFinite(values[at]) && (aggregate === "count" || study.count[at]);
    return new Map(study.keys.flatMap((well, at) => (isShown(at) ? [[well, values[at] as number]] : [])));
  }
  const select = (scope: QueryScope, from: Sql): Sql => {
    const value = aggregate === "count" ? sql`1` : sql`CAST(${scope.column(column)} AS DOUBLE)`;
    const counts = sql`NOT isnan(${value}) AND ${selection.rows ? sql`${scope.extra("chosen")} = 1` : true}`;
    return sql`SELECT ${scope.extra("well")}, CAST(${sqlName(aggregate)}(${value}) FILTER (WHERE ${counts}) AS DOUBLE) FROM ${from} GROUP BY 1`;
  };
  const extra = { well: await rowWells(catalog, link), ...(selection.rows && { chosen: selection.rows }) };
  const result = await queryCells(link, extra, select, signal);
  const [wells = [], values = []] = [0, 1].map((at) => [...(result.getChildAt(at) ?? [])]);
  return new Map(wells.flatMap((well, at) => (Number.isFinite(values[at]) ? [[well, values[at]]] : [])));
}

/** The plate of the image on screen. */
export async function plateMap(
  catalog: Catalog,
  frame: Frame,
  coloring: PlateColoring,
  signal?: AbortSignal,
): Promise<PlateMap> {
  const { store } = catalog;
  const own = wellOf(catalog, frame.scene.image);
  const [holder] = own ? parentsOf(store, own) : [];
  if (!holder) throw new InputError(`"${frame.scene.image.name}" is on no plate.`);
  const plate = catalog.get("plate", holder.id);
  const values = await aggregateByWell(catalog, frame, coloring, signal);
  const wells = wellsOf(store, plate).map(({ id, row, column, name }) => {
    const image = childrenOf(store, { type: "well", id })[0]?.id;
    return { row, column, name, image, value: values.get(id), current: id === own?.id };
  });
  return { name: plate.name, rows: plate.rows, columns: plate.columns, wells };
}
