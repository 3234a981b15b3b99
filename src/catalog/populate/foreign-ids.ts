// Parquet, Arrow and OMERO.tables files keep the ids of wherever they were written. Every workspace has an image 1.

import { inOtherFolder, NameIndex } from "../../common/file-names.js";
import { listed } from "../../common/words.js";
import { roiRecords } from "../../rois/records.js";
import { distinctOf } from "../../tables/column-views.js";
import type { LoadedColumn, LoadedTable } from "../../tables/formats/loaded-table.js";
import { isObjectKind, type ObjectKind } from "../../tables/formats/options.js";
import type { Catalog } from "../catalog.js";
import { objectRecord } from "../records.js";
import { type Named, namedOf } from "./finders.js";
import { idIn } from "./id-values.js";
import { objectColumns } from "./object-columns.js";

type LookUp = (id: number) => Named | undefined;

function objectsHere(catalog: Catalog, kind: ObjectKind): LookUp {
  const { store } = catalog;
  const rois = kind === "roi" ? catalog.images().flatMap(({ id }) => roiRecords(store, id)) : [];
  const byId = new Map(rois.map((roi) => [roi.id, roi]));
  return (id) => {
    const record = kind === "roi" ? byId.get(id) : objectRecord(store, kind, id);
    return record && namedOf(record);
  };
}

function fits(given: string, object: Named | undefined, kind: ObjectKind): boolean {
  if (!object || given === object.name) return object !== undefined;
  if (kind === "well") return given.toLowerCase() === object.name.toLowerCase();
  const inItsFolder = !inOtherFolder(given, object.path ?? "");
  return kind === "image" && inItsFolder && new NameIndex([object.name], String).find(given).length > 0;
}

/** Whether each id is that of an object here which has the name in its row. */
function namesAgree(ids: LoadedColumn, names: LoadedColumn, kind: ObjectKind, lookUp: LookUp): boolean {
  const numbers = distinctOf(ids.data, ids.header.name);
  const texts = distinctOf(names.data, names.header.name);
  const checked = new Int32Array(numbers.values.length).fill(-1);
  return numbers.codes.every((code, row) => {
    const text = texts.codes[row] as number;
    if (checked[code] === text) return true;
    checked[code] = text;
    const id = idIn(numbers.values[code] as string);
    return Number.isNaN(id) || fits(texts.values[text] as string, lookUp(id), kind);
  });
}

/**
 * For a table without a target, where nothing is resolved. If the names beside its ids show that it is from
 * elsewhere, the ids become plain numbers, and its rows are linked by name as those of a CSV are.
 */
export function disownForeignIds(table: LoadedTable, catalog: Catalog): void {
  const claims = table.columns.flatMap((ids) => {
    const kind = ids.header.type;
    if (!isObjectKind(kind) || ids.declared !== undefined) return [];
    return [
      { ids, kind, names: objectColumns(table.columns, kind)?.names, lookUp: objectsHere(catalog, kind) },
    ];
  });
  const headings = (some: typeof claims): string => listed(some.map(({ ids }) => ids.header.name));
  if (claims.some(({ ids, names, kind, lookUp }) => names && !namesAgree(ids, names, kind, lookUp))) {
    const linkedByName = claims.every(({ kind, names }) => kind === "image" && names);
    table[linkedByName ? "notes" : "warnings"].push(
      `The ids in ${headings(claims)} are not this workspace's, and became plain numbers. Give a target to look their names up.`,
    );
    for (const { ids } of claims) ids.header = { ...ids.header, type: "long" };
  } else if (claims.every(({ names }) => !names)) {
    const taken = claims.filter(({ ids, lookUp }) =>
      distinctOf(ids.data, ids.header.name).values.some((id) => lookUp(idIn(id)) !== undefined),
    );
    if (taken.length > 0)
      table.warnings.push(
        `The ids in ${headings(taken)} have no names to check them by, and are taken for this workspace's. If they are from elsewhere, declare them as "long" with the option types.`,
      );
  }
}
