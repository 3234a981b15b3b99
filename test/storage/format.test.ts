import { expect, test } from "vitest";
import { DoubleColumn, LongColumn, openWorkspace, StringColumn } from "../../src/index.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();

test("pyarrow reads a table as the manual says, after appends, an update and a compaction", async () => {
  const folder = scratch();
  const ws = await openWorkspace(folder);
  const table = await ws.createTable("cells");
  const columns = (ids: number[]) => [
    new LongColumn("id", "", ids),
    new DoubleColumn(
      "area",
      "",
      ids.map((id) => id / 2),
    ),
    new StringColumn(
      "kind",
      "",
      8,
      ids.map((id) => (id % 2 ? "T µ" : "B")),
    ),
  ];
  const ids = Array.from({ length: 40 }, (_, index) => index);
  await table.initialize(columns([]));
  await table.addData(columns(ids.slice(0, 30)));
  const dataset = await ws.createDataset("busy");
  for (let count = 0; count < 260; count++) await dataset.addTag(`tag ${count}`);
  await table.addData(columns(ids.slice(30)));
  const data = await table.readCoordinates([3, 35]);
  await table.update({ ...data, columns: columns([100, 101]) });
  await ws.close();

  const expected = columns(ids.with(3, 100).with(35, 101)).map(({ name, values }) => [name, values]);
  expect(await python("storage/read_documented.py", folder, "cells")).toEqual(Object.fromEntries(expected));
});
