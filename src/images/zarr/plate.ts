import { mapFew } from "../../common/async.js";
import { listOf, objectOf, textOf } from "../../common/json.js";
import { counted } from "../../common/words.js";
import type { PlateLayout } from "../reader.js";
import { childGroup, type Group, numberedChildren } from "./group.js";
import type { Warn } from "./multiscale.js";

function pathsIn(entries: unknown): string[] {
  return [...new Set(listOf(entries).flatMap((entry) => textOf(objectOf(entry).path) ?? []))];
}

export function fieldsOf(well: Group): string[] {
  return pathsIn(objectOf(well.ome.well).images);
}

/** The plate's wells, with the path of each field as its series key. */
export async function plateOf(group: Group, warn: Warn): Promise<PlateLayout> {
  const plate = objectOf(group.ome.plate);
  const namesIn = (entries: unknown): string[] =>
    listOf(entries).map((entry, index) => textOf(objectOf(entry).name ?? entry) ?? String(index + 1));
  const [rows, columns] = [namesIn(plate.rows), namesIn(plate.columns)];

  /** The path decides, as it is what people see; before 0.4 there was no index. */
  function place(names: string[], name: string, index: unknown): number {
    const found = names.indexOf(name);
    if (found >= 0 && (index ?? found) === found) return found;
    warn("The path of a well does not agree with the plate's rows and columns.");
    if (found >= 0) return found;
    return typeof index === "number" && names[index] !== undefined ? index : names.push(name) - 1;
  }

  const stated = new Map(listOf(plate.wells).map((well) => [textOf(objectOf(well).path), objectOf(well)]));
  const paths = pathsIn(plate.wells);
  const fieldNames = await mapFew(paths, async (path) => {
    const well = await childGroup(group, path);
    if (well && "well" in well.ome) return fieldsOf(well);
    const numbered = await numberedChildren(group, path);
    if (numbered.length > 0) warn("A well does not list its fields; those numbered from 0 are read.");
    return numbered;
  });
  const wells = paths.flatMap((path, index) => {
    const fields = fieldNames[index]?.map((field) => `${path}/${field}`) ?? [];
    if (fields.length === 0) return [];
    const [row = "", column = ""] = path.split("/");
    const { rowIndex, columnIndex } = stated.get(path) ?? {};
    return { row: place(rows, row, rowIndex), column: place(columns, column, columnIndex), fields };
  });
  if (wells.length < paths.length)
    warn(`The plate lists ${counted(paths.length - wells.length, "well")} without any image.`);
  wells.sort((a, b) => a.row - b.row || a.column - b.column);
  return { name: textOf(plate.name), rows, columns, wells };
}
