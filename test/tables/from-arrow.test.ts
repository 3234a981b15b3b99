import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Binary, Int64, Table, tableFromArrays, tableFromIPC, vectorFromArray } from "apache-arrow";
import { afterAll, expect, test } from "vitest";
import { internals } from "../../src/common/internals.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { registryOn, tableOf } from "./engines.js";
import { everyType, valuesOf } from "./every-type.js";

const scratch = scratchFolders();
const tables = registryOn();
afterAll(() => tables.close());

test("pyarrow's types become columns without loss", async () => {
  const file = join(scratch(), "types.arrow");
  await python("tables/arrow_files.py", "write", file);
  const data = await (await tables.fromArrow("types", tableFromIPC(readFileSync(file)))).read();
  const values = valuesOf(data);
  expect(Object.fromEntries(data.columns.map(({ name, type }, at) => [name, [type, values[at]]]))).toEqual({
    int8: ["long", [-1n, 2n, 3n]],
    uint64: ["long", [0n, 2n ** 63n - 1n, 3n]],
    gaps: ["double", [1, NaN, 2 ** 53]],
    half: ["double", [0.5, NaN, -2]],
    single: ["double", [Math.fround(0.1), NaN, 2]],
    decimal: ["double", [-1.1, NaN, 0.07]],
    flag: ["bool", [true, false, true]],
    maybe: ["double", [1, NaN, 0]],
    text: ["string", ["a", "", "µ"]],
    large: ["string", ["a", "", "µ"]],
    view: ["string", ["a", "", "longer than twelve bytes"]],
    category: ["string", ["T", "", "T"]],
    cluster: ["long", [7n, 7n, 9n]],
    nothing: ["double", [NaN, NaN, NaN]],
    day: ["string", ["2020-02-29", "", "1969-12-31"]],
    time: ["string", ["1970-01-01T00:00:01.000000001Z", "", "1969-12-31T23:59:59Z"]],
    point: ["floatArray", [Float32Array.of(1.5, NaN), Float32Array.of(NaN, NaN), Float32Array.of(3, 4)]],
    box: ["longArray", [BigInt64Array.of(1n, 2n), BigInt64Array.of(3n, 4n), BigInt64Array.of(5n, 6n)]],
  });
});

test("what toArrow gives, also sliced, is stored again as it was", async () => {
  const table = await tableOf(tables, everyType());
  const { headers } = table[internals].current();
  const copy = await tables.fromArrow("copy", (await table.toArrow()).slice(1), { headers });
  expect((await copy.read()).columns).toStrictEqual((await table.read(undefined, 1)).columns);
});

test.each<[Table, RegExp]>([
  [
    new Table({ id: vectorFromArray([null, 2n ** 53n + 1n], new Int64()) }),
    /"id", row 1.*exactly.*missing values/,
  ],
  [tableFromArrays({ id: BigUint64Array.of(2n ** 63n) }), /"id", row 0.*does not fit/],
  [new Table({ blob: vectorFromArray([Uint8Array.of(1)], new Binary()) }), /"blob".*Binary/],
  [tableFromArrays({ __index: Int32Array.of(1) }), /reserved/],
])("what cannot be held exactly is refused, and no table is left (%#)", async (arrow, problem) => {
  await expect(tables.fromArrow("refused", arrow)).rejects.toThrow(problem);
  await expect(tables.open("refused")).rejects.toThrow(/no table/);
});

test("keeps headers, parent, link and metadata, and replaces only when asked", async () => {
  const table = await tables.fromArrow("cells", tableFromArrays({ Image: Float64Array.of(4, 5) }), {
    headers: [{ name: "Image", type: "image", description: "ids" }],
    parent: "dataset:1",
    link: { object: "id" },
    metadata: { source: "cells.csv" },
  });
  expect(table[internals]).toMatchObject({ parent: "dataset:1", link: { object: "id" } });
  expect(await table.getHeaders()).toMatchObject([{ type: "image", description: "ids" }]);
  expect(await table.getMetadata("source")).toBe("cells.csv");
  expect(await table.getWhereList("Image == 5")).toEqual([1]);

  const other = tableFromArrays({ Image: Int32Array.of(5, 6, 5) });
  await expect(tables.fromArrow("cells", other)).rejects.toThrow(/already a table/);
  expect(await tables.fromArrow("cells", other, { replace: true })).toBe(table);
  expect(await table.getWhereList("Image == 5")).toEqual([0, 2]);
  expect(await table.getMetadata("source")).toBeNull();
});
