// scimap's two files: gates, with a row for each marker and a column for each image, and its table of phenotypes.
import type { Catalog } from "../../catalog/catalog.js";
import { FileError, InputError } from "../../common/errors.js";
import { checkOptions, suggestion } from "../../common/suggest.js";
import { warn } from "../../common/task.js";
import { listed } from "../../common/words.js";
import { type CellGroup, type CellGroups, groupName } from "../../link/cell-groups.js";
import type { CellType, ThresholdFileOptions } from "../../tables/cell-workflows.js";
import { distinctOf } from "../../tables/column-views.js";
import { writtenName } from "../../tables/conditions/index.js";
import { arrowTable, numberData } from "../../tables/data/build.js";
import { textData } from "../../tables/data/text.js";
import { readTable, writeTable } from "../../tables/formats/index.js";
import type { Table } from "../../tables/table.js";
import {
  confirmed,
  entryFor,
  storeThresholds,
  type ThresholdChange,
  thresholdGroups,
  thresholdsOf,
} from "./thresholds.js";

/** No camera counts to e^25. */
const MOST_LOG = 25;

async function readColumns(catalog: Catalog, path: string): Promise<{ name: string; cells: string[] }[]> {
  if (typeof path !== "string") throw new InputError('Give the path of a CSV file, such as "gates.csv".');
  const { columns, warnings } = await readTable(catalog.sources.resolve(path), catalog.files);
  for (const warning of warnings) warn(warning);
  return columns.map(({ header: { name }, data }) => {
    const { values, codes } = distinctOf(data, name);
    return { name, cells: Array.from(codes, (code) => (values[code] as string).trim()) };
  });
}

/** Such ids mean nothing outside the workspace, so a file names the images in their place. */
function namesImagesById({ snapshot, places }: CellGroups["link"]): boolean {
  return snapshot.headers.some(({ name, type }) => type === "image" && places.columns.includes(name));
}

function groupsNamed({ link, groups }: CellGroups, names: readonly string[]): (CellGroup | undefined)[] {
  const { images } = link.places.names.resolve(names);
  const isOfImages = namesImagesById(link);
  return names.map(
    (name, at) =>
      groups.find((group) => !isOfImages && group.name === name) ??
      groups.find(({ image }) => image && image === images[at]),
  );
}

export async function importThresholds(
  catalog: Catalog,
  table: Table,
  path: string,
  options: ThresholdFileOptions,
): Promise<void> {
  checkOptions("importThresholds", options, ["log", "link"]);
  const { log = true } = options;
  const cells = await thresholdGroups(catalog, table, options.link);
  const read = await readColumns(catalog, path);
  const known = (cells.outlined?.table ?? cells.link.snapshot).headers.map(({ name }) => name);
  // pandas writes its row numbers first, unless it is told not to.
  const filled = read.filter(
    ({ cells }, at) => cells.some(Boolean) && !(at === 0 && cells.every((cell, row) => cell === String(row))),
  );
  const markers = filled.find(({ cells }) => cells.some((cell) => known.includes(cell))) ?? filled[0];
  const columns = read.filter(
    (column, at) =>
      column !== markers && (filled.includes(column) || (at > 0 && groupsNamed(cells, [column.name])[0])),
  );
  if (!markers || columns.length === 0)
    throw new FileError(path, "needs a column of markers, and one of gates for each image.");
  const groups = groupsNamed(
    cells,
    columns.map(({ name }) => name),
  );
  const unknown = columns.filter((_, at) => !groups[at]).map(({ name }) => name);
  if (columns.length > 1 && unknown.length === columns.length)
    throw new FileError(
      path,
      `names none of the table's images. It has ${listed(unknown, 4)}, and the table ${listed(cells.groups.map(groupName), 4)}.`,
    );
  if (columns.length > 1 && unknown.length > 0)
    warn(`${path}: left out ${listed(unknown)}, of which the table has no rows.`);
  if (
    columns.length === 1 &&
    unknown.length === 1 &&
    !/gate|threshold/i.test(unknown.join()) &&
    cells.groups.length > 1
  )
    warn(`${path}: "${unknown}" names none of the table's images, so its gates are taken for all of them.`);
  const changes = markers.cells.flatMap((marker, row) =>
    columns.flatMap(({ name, cells: gates }, at): ThresholdChange[] => {
      const [text = "", place] = [gates[row], { column: name }];
      if (text === "" || (columns.length > 1 && !groups[at])) return [];
      if (!known.includes(marker))
        throw new FileError(
          path,
          `has a gate for "${marker}", which is no column of the table. ${suggestion(marker, known)}`,
        );
      if (markers.cells.indexOf(marker) !== row) throw new FileError(path, `has two rows for "${marker}".`);
      if (!Number.isFinite(Number(text)))
        throw new FileError(path, `has "${text}" for ${marker}, which is no number.`, place);
      if (log && Number(text) > MOST_LOG)
        throw new FileError(
          path,
          `has ${text} for ${marker}, which is too large for a log1p value. For raw values, give log: false.`,
          place,
        );
      // The rounding takes back what log1p and expm1 lose, so that a cell right on a threshold stays negative.
      const value = log ? Number(Math.expm1(Number(text)).toPrecision(14)) : Number(text);
      return [{ marker, group: groups[at], to: confirmed(marker, value) }];
    }),
  );
  await storeThresholds(cells, changes);
}

export async function exportThresholds(
  catalog: Catalog,
  table: Table,
  path: string,
  options: ThresholdFileOptions,
): Promise<void> {
  checkOptions("exportThresholds", options, ["log", "link"]);
  const { log = true } = options;
  const { groups, link } = await thresholdGroups(catalog, table, options.link);
  const records = thresholdsOf(catalog.store, table).filter(({ entries }) => entries.length > 0);
  const gates = groups.map((group) =>
    Float64Array.from(records, ({ marker, entries }) => {
      const value = entryFor(entries, group)?.value ?? Number.NaN;
      if (log && value <= -1)
        throw new InputError(`The threshold of ${marker} is ${value}, which has no log1p. Give log: false.`);
      return log ? Math.log1p(value) : value;
    }),
  );
  const isOfImages = namesImagesById(link);
  const names = groups.map((group) => (isOfImages ? groupName(group) : group.name) || "gate");
  const columns = [textData(records.map(({ marker }) => marker)), ...gates.map(numberData)];
  await writeTable(arrowTable(["markers", ...names], columns, records.length), path, catalog.files);
}

const SIGNS = ["pos", "allpos", "neg", "allneg", "anypos", "anyneg"];

/** A row for each type: its parent or "all", its name, and what each marker must be. */
export async function readCellTypes(catalog: Catalog, path: string): Promise<CellType[]> {
  const [parents, names, ...markers] = await readColumns(catalog, path);
  if (!parents || !names || markers.length === 0)
    throw new FileError(path, "needs a column of parents, one of cell types, and one for each marker.");
  return names.cells.map((name, row) => {
    const signed = markers
      .map(({ name: marker, cells }) => ({
        marker,
        sign: (cells[row] as string).toLowerCase().replace(/[\s_]/g, ""),
      }))
      .filter(({ sign }) => sign !== "");
    const wrong = signed.find(({ sign }) => !SIGNS.includes(sign));
    if (wrong)
      throw new FileError(path, `has "${wrong.sign}" for "${name}". Write one of ${listed(SIGNS)}.`, {
        column: wrong.marker,
      });
    if (signed.length === 0) throw new FileError(path, `names no marker for "${name}".`);
    const tests = (wanted: (sign: string) => boolean): string[] =>
      signed
        .filter(({ sign }) => wanted(sign))
        .map(({ marker, sign }) => `${sign.endsWith("neg") ? "~" : ""}positive(${writtenName(marker)})`);
    const alternatives = ["anypos", "anyneg"]
      .map((any) => tests((sign) => sign === any))
      .filter(({ length }) => length > 0);
    const where = [
      ...tests((sign) => !sign.startsWith("any")),
      ...alternatives.map((some) => `(${some.join(" | ")})`),
    ].join(" & ");
    // "T cells-rest" are those that fit none of the types listed before, which the order says already.
    const parent = (parents.cells[row] as string).replace(/-rest$/, "");
    return { name, where, ...(parent !== "" && parent.toLowerCase() !== "all" && { parent }) };
  });
}
