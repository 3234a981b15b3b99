import { Vector } from "apache-arrow";
import type { Catalog } from "../../catalog/catalog.js";
import { ConditionError, InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkOptions, suggestion } from "../../common/suggest.js";
import { checkKeepsLink } from "../../link/write/guard.js";
import type { CellType, PhenotypeReport } from "../../tables/cell-workflows.js";
import { countCodes } from "../../tables/column-views.js";
import { dictionaryData, textData } from "../../tables/data/text.js";
import { checkName, checkUnreserved } from "../../tables/headers.js";
import {
  PHENOTYPE_DESCRIPTION,
  phenotypeRun,
  thresholdValues,
} from "../../tables/stored/phenotype-records.js";
import type { StoredSnapshot } from "../../tables/stored/stored-snapshot.js";
import type { Table } from "../../tables/table.js";
import { checkColumnIsFree } from "../../tables/writes.js";
import { readCellTypes } from "./scimap.js";
import { thresholdGroups, thresholdsOf } from "./thresholds.js";

const MOST_TYPES = 500;
const MOST_OVERLAPS = 20;

function checkTypes(given: readonly CellType[]): CellType[] {
  if (!Array.isArray(given) || given.length === 0 || given.length > MOST_TYPES)
    throw new InputError(
      `Give from 1 to ${MOST_TYPES} cell types, as in [{ name: "CD8 T", where: "positive(CD8)" }].`,
    );
  const types = given.map((type: CellType): CellType => {
    checkOptions("A cell type", type, ["name", "where", "parent"]);
    const { name, where, parent } = type;
    if (typeof where !== "string" || !where.trim())
      throw new InputError(`The cell type "${name}" needs a condition as its where.`);
    return { name: checkName("A cell type", name), where, ...(parent && { parent }) };
  });
  const names = types.map(({ name }) => name);
  const checkAbove = (name: string, below: string[]): void => {
    if (below.includes(name)) throw new InputError(`The cell type "${name}" is among its own parents.`);
    for (const { parent } of types.filter((type) => type.name === name)) {
      if (parent && !names.includes(parent))
        throw new InputError(
          `"${name}" has the parent "${parent}", which is not among the types. ${suggestion(parent, names)}`,
        );
      if (parent && !sound.has(parent)) checkAbove(parent, [...below, name]);
    }
    sound.add(name);
  };
  const sound = new Set<string>();
  for (const name of names) checkAbove(name, []);
  return types;
}

/** For each type, one byte a row; and the markers whose thresholds they use. */
async function fitsOf(snapshot: StoredSnapshot, types: readonly CellType[]) {
  const [fits, markers]: [Uint8Array[], Set<string>] = [[], new Set()];
  for (const { name, where } of types) {
    const marks = new Uint8Array(snapshot.rowCount);
    const rows = await snapshot
      .filter(where, { onPositive: (marker) => markers.add(marker) })
      .catch((error) => {
        throw error instanceof ConditionError
          ? new InputError(`The cell type "${name}": ${error.message}`)
          : error;
      });
    for (const row of rows) marks[row] = 1;
    fits.push(marks);
  }
  return { fits, markers };
}

/** Each row's position in `names`, whose first is the empty one. */
function classified(
  types: readonly CellType[],
  fits: readonly Uint8Array[],
  names: readonly string[],
  cells: readonly Uint32Array[],
) {
  const codeOf = types.map(({ name }) => names.indexOf(name));
  const children = names.map((name) => [...types.keys()].filter((at) => (types[at]?.parent ?? "") === name));
  const codes = new Int32Array(fits[0]?.length ?? 0);
  const overlaps = new Map<number, number>();
  let ambiguous = 0;
  for (const rows of cells) {
    for (const row of rows) {
      let isAmbiguous = false;
      for (let next = 0; next >= 0; ) {
        const code = next;
        codes[row] = code;
        next = -1;
        for (const type of children[code] as number[]) {
          const other = codeOf[type] as number;
          if (!fits[type]?.[row] || other === next) continue;
          if (next < 0) next = other;
          else {
            isAmbiguous = true;
            overlaps.set(next * names.length + other, (overlaps.get(next * names.length + other) ?? 0) + 1);
          }
        }
      }
      ambiguous += Number(isAmbiguous);
    }
  }
  const pairs = [...overlaps].sort((a, b) => b[1] - a[1]).slice(0, MOST_OVERLAPS);
  const pairOf = (key: number): string[] =>
    [Math.floor(key / names.length), key % names.length].map((code) => names[code] as string);
  return { codes, ambiguous, overlaps: pairs.map(([key, count]) => ({ types: pairOf(key), count })) };
}

export async function phenotype(
  catalog: Catalog,
  table: Table,
  given: readonly CellType[] | string | null | undefined,
  options: { column?: string; replace?: boolean },
): Promise<PhenotypeReport> {
  checkOptions("phenotype", options, ["column", "replace"]);
  const { store } = catalog;
  const stored = table[internals];
  stored.checkWritable();
  const { link, groups } = await thresholdGroups(catalog, table);
  store.require("write");
  const snapshot = link.snapshot as StoredSnapshot;
  const column = checkUnreserved("A column", options.column ?? "phenotype");
  const last = phenotypeRun(store, snapshot.layout, column);
  if (!last) checkColumnIsFree(table.name, snapshot.headers, column, options);
  const wanted = typeof given === "string" ? await readCellTypes(catalog, given) : (given ?? last?.types);
  if (!wanted)
    throw new InputError(`phenotype has not written a column "${column}", so it needs the cell types.`);
  const types = checkTypes(wanted);
  // Read first, so that a threshold that changes meanwhile leaves the column out of date.
  const before = thresholdsOf(store, table).map(({ marker }): [string, string] => [
    marker,
    thresholdValues(store, stored.id, marker),
  ]);
  const { fits, markers } = await fitsOf(snapshot, types);
  const names = ["", ...new Set(types.map(({ name }) => name))];
  const { codes, ...doubts } = classified(
    types,
    fits,
    names,
    groups.map(({ rows }) => rows),
  );
  const [none = 0, ...counts] = countCodes({ values: names, codes });
  const report = {
    column,
    counts: Object.fromEntries(counts.map((count, at) => [names[at + 1], count])),
    unassigned: none - link.backgroundRows.length,
    ...doubts,
  };
  const renamed = last?.renamed?.filter(([from]) => names.includes(from)) ?? [];
  const labels = names.map((name) => renamed.find(([from]) => from === name)?.[1] ?? name);
  const values = [...new Set(labels)];
  const places = labels.map((label) => values.indexOf(label));
  const written = { values, codes: codes.map((code) => places[code] as number) };
  await checkKeepsLink(link, column, written);
  await stored.edit(async (edit) => {
    const vector = new Vector([dictionaryData(written.codes, textData(values))]);
    await stored.putColumnWithin(
      edit,
      { name: column, description: PHENOTYPE_DESCRIPTION, type: "string" },
      vector,
      snapshot,
    );
    const basis = before.filter(([marker]) => markers.has(marker));
    edit.setPhenotypeRun(column, {
      types,
      report,
      basis,
      rowsChanged: snapshot.layout.state.rowsChanged,
      renamed,
    });
  });
  return structuredClone(report);
}
