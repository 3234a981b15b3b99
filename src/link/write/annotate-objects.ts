import { Vector } from "apache-arrow";
import type { Image } from "../../catalog/image.js";
import { neededMask } from "../../catalog/mask-choice.js";
import { classOf } from "../../catalog/rois/classes.js";
import { chosenRois } from "../../catalog/rois/image-rois.js";
import { checkRule, maskAt, planeIndex } from "../../catalog/rois/regions.js";
import type { AnnotateOptions, AnnotateReport } from "../../catalog/workflows/roi-options.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkOptions } from "../../common/suggest.js";
import { currentSignal, warn, withProgress } from "../../common/task.js";
import type { ObjectId } from "../../masks/id-map.js";
import { objectsIn } from "../../rois/objects-in.js";
import { isOnPlane } from "../../rois/shapes.js";
import { type Distinct, distinctIn } from "../../tables/column-views.js";
import { dictionaryData, textData } from "../../tables/data/text.js";
import { checkUnreserved } from "../../tables/headers.js";
import type { TableSnapshot } from "../../tables/snapshot.js";
import { Table } from "../../tables/table.js";
import { noObjectColumn } from "../object-column.js";
import { checkNotRefused } from "../scene-rows.js";
import { TableLink } from "../table-link.js";
import { checkKeepsLink } from "./guard.js";

async function categoriesIn(snapshot: TableSnapshot, column: string): Promise<Distinct> {
  const header = snapshot.headers.find(({ name }) => name === checkUnreserved("A column", column));
  if (!header) return { values: [""], codes: new Int32Array(snapshot.rowCount) };
  if (header.type !== "string")
    throw new InputError(
      `Column "${column}" is of type ${header.type}. Give a text column, or a new one, as { column }.`,
    );
  const { values, codes } = await distinctIn(snapshot, column);
  return { values: [...values], codes: codes.slice() };
}

/** All columns change in one commit. Where ROIs share an object, the later one decides. */
export async function annotateObjects(
  image: Image,
  table: Table,
  options: AnnotateOptions,
): Promise<AnnotateReport> {
  checkOptions("annotateObjects", options, ["rois", "mask", "column", "value", "t", "link", "rule", "share"]);
  const { catalog } = image[internals];
  if (!(table instanceof Table) || table[internals].context.store !== catalog.store)
    throw new InputError("annotateObjects takes a table of this workspace, as ws.table(name) gives it.");
  if (options.value !== undefined && typeof options.value !== "string")
    throw new InputError('value is text, such as "tumour".');
  catalog.store.require("write");
  table[internals].checkWritable();
  const [rule, only] = [checkRule(options), planeIndex(image, "t", options.t)];
  const rois = (await chosenRois(image, options.rois)).map((roi) => roi.read());
  const snapshot = await table[internals].initialized();
  const link = await TableLink.of({
    catalog,
    table,
    snapshot,
    options: options.link ?? {},
    shownWith: image,
  });
  if (!link.describesObjects) throw noObjectColumn(snapshot, table.name);
  const mask = await neededMask(image, options.mask ?? (await link.places.maskOf(image)));

  const columns = new Map<string, Distinct & { codeOf: Map<string, number> }>();
  const marks: { codes: Int32Array; code: number }[] = [];
  for (const roi of rois) {
    const [name, value] = [options.column ?? classOf(roi).category, options.value ?? classOf(roi).type];
    if (!columns.has(name)) {
      const before = await categoriesIn(snapshot, name);
      columns.set(name, { ...before, codeOf: new Map(before.values.map((each, code) => [each, code])) });
    }
    const { codes, codeOf } = columns.get(name) as NonNullable<ReturnType<typeof columns.get>>;
    marks.push({ codes, code: codeOf.get(value) ?? codeOf.set(value, codeOf.size).size - 1 });
  }

  const times = only === undefined ? [...Array(image.size.t).keys()] : [only];
  const rowsByRoi = rois.map((): number[] => []);
  const [unmatched, warnings] = [new Set<string>(), new Set<string>()];
  await withProgress("Finding the objects", async (progress) => {
    for (const [done, t] of times.entries()) {
      const scene = await link.rowsOf(image, mask, t, "always");
      checkNotRefused(scene);
      for (const warning of scene.warnings) warnings.add(warning);
      const rowsOf = new Map<ObjectId | undefined, number[]>();
      for (const row of scene.rows)
        rowsOf.get(scene.idAt(row))?.push(row) ?? rowsOf.set(scene.idAt(row), [row]);
      const repeats = [...rowsOf].some(([id, rows]) => id && rows.length > 1);
      if (repeats && scene.warnings.length === 0)
        warnings.add(scene.ifRepeated ?? "Several rows have one key. Each of them gets its object's value.");
      const objects = await maskAt(mask, t);
      for (const [at, { shapes }] of rois.entries()) {
        for (const id of await objectsIn(
          objects,
          shapes.filter((shape) => isOnPlane(shape, { t })),
          rule,
          currentSignal(),
        )) {
          for (const row of rowsOf.get(id) ?? []) rowsByRoi[at]?.push(row);
          if (!rowsOf.has(id)) unmatched.add(scene.timeless ? String(id) : `${t}/${id}`);
        }
        progress.update(done * rois.length + at + 1, times.length * rois.length);
      }
    }
  });
  for (const warning of warnings) warn(warning);
  for (const [at, { codes, code }] of marks.entries())
    for (const row of rowsByRoi[at] ?? []) codes[row] = code;
  for (const [name, { codes, codeOf }] of columns)
    await checkKeepsLink(link, name, { values: [...codeOf.keys()], codes });
  await table[internals].edit(async (edit) => {
    for (const [name, { codes, codeOf }] of columns) {
      const description = snapshot.headers.find((header) => header.name === name)?.description ?? "";
      const vector = new Vector([dictionaryData(codes, textData([...codeOf.keys()]))]);
      await table[internals].putColumnWithin(edit, { name, description, type: "string" }, vector, snapshot);
    }
  });
  return {
    columns: [...columns.keys()],
    rows: new Set(rowsByRoi.flat()).size,
    objectsWithoutRow: unmatched.size,
  };
}
