import { Vector } from "apache-arrow";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { suggestion } from "../../common/suggest.js";
import { distinctIn } from "../../tables/column-views.js";
import { dictionaryData, textData } from "../../tables/data/text.js";
import { columnNamed } from "../../tables/headers.js";
import { phenotypeRun } from "../../tables/stored/phenotype-records.js";
import type { StoredSnapshot } from "../../tables/stored/stored-snapshot.js";
import type { TableLink } from "../table-link.js";
import { unchangedSince } from "./assign-category.js";
import { checkKeepsLink } from "./guard.js";

/**
 * Gives categories new names, in one commit. Those that get one name are merged, and a column of cluster numbers
 * becomes text. Gives the function that takes it back.
 */
export async function renameCategories(
  link: TableLink,
  column: string,
  names: ReadonlyMap<string, string>,
): Promise<() => Promise<void>> {
  const [snapshot, stored] = [link.snapshot as StoredSnapshot, link.subject.table[internals]];
  stored.checkWritable();
  const header = columnNamed(snapshot.headers, column);
  const [original, before] = [await snapshot.column(column), await distinctIn(snapshot, column)];
  for (const [from, to] of names) {
    if (typeof to !== "string") throw new InputError(`The new name of "${from}" must be text.`);
    if (!before.values.includes(from))
      throw new InputError(`"${column}" has no category "${from}". ${suggestion(from, before.values)}`);
  }
  const renamed = (value: string): string => names.get(value) ?? value;
  const places = new Map([...new Set(before.values.map(renamed))].map((value, code) => [value, code]));
  const newCodes = before.values.map((value) => places.get(renamed(value)) as number);
  const after = { values: [...places.keys()], codes: before.codes.map((code) => newCodes[code] as number) };
  await checkKeepsLink(link, column, after);
  const run = phenotypeRun(stored.context.store, snapshot.layout, column);
  await stored.edit(async (edit) => {
    const vector = new Vector([dictionaryData(after.codes, textData(after.values))]);
    await stored.putColumnWithin(
      edit,
      { name: column, description: header.description, type: "string" },
      vector,
      snapshot,
    );
    if (!run) return;
    const labels = new Map(run.renamed);
    const types = ["", ...run.types.map(({ name }) => name)];
    edit.setPhenotypeRun(column, {
      ...run,
      renamed: types.map((name) => [name, renamed(labels.get(name) ?? name)]),
    });
  });
  return async () => {
    const now = await unchangedSince(stored, column, after);
    await stored.edit(async (edit) => {
      await stored.putColumnWithin(edit, header, original, now);
      if (run) edit.setPhenotypeRun(column, run);
    });
  };
}
