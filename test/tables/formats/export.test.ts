import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { setHost } from "../../../src/common/task.js";
import { type Column, DoubleColumn, LongColumn, StringColumn } from "../../../src/index.js";
import { open } from "../../catalog/support.js";
import { python } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";
import { everyType } from "../every-type.js";
import { readByPeer } from "./support.js";

const scratch = scratchFolders();
afterEach(() => setHost({}));

async function tableOf(columns: Column[]) {
  const ws = await open();
  const table = await ws.createTable("source");
  await table.initialize(columns);
  await table.addData(columns);
  return { ws, table, folder: scratch() };
}

test("Parquet and Arrow keep every type, and pyarrow reads both alike", async () => {
  const { ws, table, folder } = await tableOf(everyType());
  await table.setAllMetadata({ stain: "CD8", seed: 2n ** 60n });
  const paths = [join(folder, "a.parquet"), join(folder, "b.arrow")];
  for (const path of paths) {
    await table.export(path);
    const back = await ws.populate(path);
    expect((await back.read()).columns).toEqual(everyType());
    expect(await back.getAllMetadata()).toMatchObject({ stain: "CD8", seed: 2n ** 60n });
  }
  const [parquet, arrow] = await python<object[]>("tables/formats/peers.py", "rows", ...paths);
  expect(parquet).toEqual(arrow);
  expect(parquet).toMatchObject({ A: "[nan, -0.0, 5e-324]", longs: "[[1], [4611686018427387905], [-5]]" });
});

test("pandas reads back the same values, from any number of rows", async () => {
  const length = 300_000;
  const cycle = <T>(values: T[]) => Array.from({ length }, (_, row) => values[row % values.length] as T);
  const columns = [
    new DoubleColumn("x", "", cycle([0.1 + 0.2, -1e-300, NaN, -Infinity, -0, 0, 1e21])),
    new DoubleColumn("whole", "", cycle([38, -1])),
    new LongColumn(
      "id",
      "",
      Array.from({ length }, (_, row) => -(2n ** 62n) + BigInt(row)),
    ),
    new StringColumn("a, b", "", 9, cycle(['x "y"', "two\nlines", "", "µ;\t"])),
  ];
  const { table, folder } = await tableOf(columns);
  const jobs: [string, object][] = [
    [join(folder, "a.csv"), {}],
    [join(folder, "a.tsv.gz"), { sep: "\t" }],
    [join(folder, "a.parquet"), {}],
  ];
  for (const [path] of jobs) await table.export(path);
  for (const read of await readByPeer(jobs)) {
    const compared = read.map(({ name, type, values }, at) => ({
      name,
      type,
      rows: values.filter((value, row) => Object.is(value, columns[at]?.values[row])).length,
    }));
    expect(compared).toEqual(columns.map(({ name, type }) => ({ name, type, rows: length })));
  }
});

test.each(["csv", "parquet", "arrow"] as const)("a table without rows survives as %s", async (format) => {
  const { ws, table, folder } = await tableOf([new LongColumn("a"), new StringColumn("b", "", 3)]);
  await table.export(join(folder, "empty.out"), { format });
  const { columns, rowNumbers } = await (await ws.populate(join(folder, "empty.out"))).read();
  expect([columns.map(({ name }) => name), rowNumbers]).toEqual([["a", "b"], []]);
});

test("no text runs as a formula, and no number becomes text", async () => {
  const texts = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", "a;=1", "-2.5", "a-b"];
  const { table, folder } = await tableOf([
    new StringColumn("=name", "", 20, texts),
    new DoubleColumn(
      "n",
      "",
      texts.map(() => -1.5),
    ),
  ]);
  await table.export(join(folder, "a.csv"));
  const fields = ["'=1+1", "'+A1", "'-2+3", "'@SUM(A1)", "' =1", '"\'\tx"', '"a;=1"', "-2.5", "a-b"];
  expect(readFileSync(join(folder, "a.csv"), "utf8")).toBe(
    `'=name,n\n${fields.map((field) => `${field},-1.5\n`).join("")}`,
  );
});

test("a row of empty text is not lost", async () => {
  const { ws, table, folder } = await tableOf([new StringColumn("a", "", 1, ["x", "", "y"])]);
  await table.export(join(folder, "a.csv"));
  expect((await (await ws.populate(join(folder, "a.csv"))).read()).columns).toMatchObject([
    { values: ["x", "", "y"] },
  ]);
});

test("an export that fails leaves the old file", async () => {
  const { table, folder } = await tableOf(everyType());
  const path = join(folder, "a.csv");
  writeFileSync(path, "old");
  await expect(table.export(join(folder, "a.xlsx"))).rejects.toThrow("End it with .csv");
  const interrupt = new AbortController();
  setHost({
    signal: () => interrupt.signal,
    progress: () => ({ update: () => interrupt.abort(new Error("Stopped")), close() {} }),
  });
  await expect(table.export(path)).rejects.toThrow("Stopped");
  expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["a.csv"], "old"]);
});
