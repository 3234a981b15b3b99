import { makeVector, vectorFromArray } from "apache-arrow";
import { afterAll, describe, expect, test } from "vitest";
import { internals } from "../../src/common/internals.js";
import { preview } from "../../src/common/preview.js";
import { memoryStore } from "../../src/storage/memory-store.js";
import * as c from "../../src/tables/columns.js";
import { registryOn, tableOf } from "./engines.js";
import { everyType, valuesOf } from "./every-type.js";

const tables = registryOn();
afterAll(() => tables.close());

const cells = (ids: unknown[] = [10, 11, 12, 13], kinds: unknown[] = ["a", "b", "c", "d"]) => [
  new c.LongColumn("id", "", ids as number[]),
  new c.StringColumn("kind", "", 3, kinds as string[]),
];
const ALL = [
  [10n, 11n, 12n, 13n],
  ["a", "b", "c", "d"],
];

describe("making a table", () => {
  test("every column type is read as it was written, and can be updated", async () => {
    const table = await tableOf(tables, everyType());
    const data = await table.read();
    expect(data.columns).toStrictEqual(everyType());
    await table.update({ ...data, rowNumbers: [2, 0, 1] });
    expect((await table.readCoordinates([2, 0, 1])).columns).toStrictEqual(everyType());
  });

  test("headers come without values, and can be filled for addData", async () => {
    const table = await tables.create("headers");
    await expect(table.getHeaders()).rejects.toThrow(/initialize/);
    await expect(table.setMetadata("a", 1)).rejects.toThrow(/initialize/);
    await table.initialize(cells());
    expect(await table.getNumberOfRows()).toBe(0);
    expect(valuesOf(await table.slice())).toEqual([[], []]);
    expect(await table.getWhereList("id > 1")).toEqual([]);
    expect(await table.getHeaders()).toStrictEqual(cells([], []));
    await expect(table.initialize(cells())).rejects.toThrow(/already initialized/);
    await expect(tables.create("headers")).rejects.toThrow(/already a table/);
    await expect(tables.open("header")).rejects.toThrow(/Did you mean "headers"/);
    expect(await tables.open("headers")).toBe(table);
  });

  test.each<[c.Column[], RegExp]>([
    [[], /at least one column/],
    [[new c.LongColumn("", "")], /needs a name/],
    [[new c.LongColumn("__proto__", "")], /reserved/],
    [[new c.LongColumn("a", ""), new c.BoolColumn("a", "")], /Two columns/],
    [[new c.StringColumn("a", "", 0)], /size of 1 or more/],
    [[new c.FloatArrayColumn("a", "", 1.5)], /size of 1 or more/],
    [[new c.LongColumn("a", [1, 2] as never)], /description/],
  ])("initialize refuses bad columns (%#)", async (columns, problem) => {
    await expect(
      (await tables.create(`bad ${problem} ${columns[0]?.type}`)).initialize(columns),
    ).rejects.toThrow(problem);
  });

  test("a deleted table is gone, and its name is free", async () => {
    const table = await tableOf(tables, cells(), "doomed");
    await table.delete();
    expect(await tables.list()).not.toContain(table);
    const next = await tableOf(tables, cells([1], ["z"]), "doomed");
    await expect(table.read()).rejects.toThrow(/deleted/);
    await expect(table.delete()).rejects.toThrow(/deleted/);
    expect(await next.getNumberOfRows()).toBe(1);
  });

  test("a workspace that allows no writes refuses a table", async () => {
    await expect(registryOn("wasm", memoryStore("read-annotate")).create("a")).rejects.toThrow(/read-write/);
  });

  test("shows its first rows and its size", async () => {
    const shown = await (await tableOf(tables, cells(), "shown"))[preview]();
    expect(shown.title).toBe('Table "shown": 4 rows, 2 columns');
    expect(shown.table?.rows[3]).toEqual([13n, "d"]);
  });
});

describe("reading", () => {
  test("read takes a half-open range, where 0 to 0 is everything", async () => {
    const table = await tableOf(tables, cells());
    expect(valuesOf(await table.read([0, 1], 0, 0))).toEqual(ALL);
    expect(valuesOf(await table.read([1, 0], 1, 3))).toEqual([
      ["b", "c"],
      [11n, 12n],
    ]);
    expect((await table.read([0], 2, 99)).rowNumbers).toEqual([2, 3]);
    expect((await table.read([0], 2, 0)).rowNumbers).toEqual([]);
    await expect(table.read([])).rejects.toThrow(/at least one column/);
    await expect(table.read([2])).rejects.toThrow(/no column 2/);
    await expect(table.read([0], -1)).rejects.toThrow(/start/);
  });

  test("readCoordinates and slice keep order and repeats", async () => {
    const table = await tableOf(tables, cells());
    expect(valuesOf(await table.readCoordinates([3, 0, 3, -2]))[1]).toEqual(["d", "a", "d", "c"]);
    expect(valuesOf(await table.slice([1, 1], [2]))).toEqual([["c"], ["c"]]);
    expect(valuesOf(await table.slice([], null))).toEqual(ALL);
    expect((await table.slice([], [1], { "omero.tables.include_row_numbers": "false" })).rowNumbers).toEqual(
      [],
    );
    await expect(table.readCoordinates([])).rejects.toThrow(/at least one row/);
    await expect(table.slice([], [4])).rejects.toThrow(/no row 4/);
  });

  test("changing what was given or read does not change the table", async () => {
    const ids = new BigInt64Array([3n, 2n, 1n]);
    const table = await tableOf(tables, [new c.LongColumn("id", "", ids)]);
    ids.fill(0n);
    ((await table.read()).columns[0] as c.LongColumn).values[0] = 9n;
    (await table.toArrow()).getChild("id")?.toArray().sort();
    expect(valuesOf(await table.read())).toEqual([[3n, 2n, 1n]]);
  });
});

describe("writing", () => {
  test.each<[c.Column[], RegExp]>([
    [cells([1, 2], ["a"]), /equally long/],
    [cells([1], ["µµ"]), /"kind", row 0.*4 bytes.*size is 3/],
    [cells([1, 1.5], ["a", "b"]), /"id", row 1.*not an integer/],
    [cells([2 ** 53], ["a"]), /bigint/],
    [cells([2n ** 63n], ["a"]), /does not fit/],
    [cells([null], ["a"]), /not an integer/],
    [cells([1], [1]), /not text/],
    [cells([1], ["\ud800"]), /Unicode/],
    [cells().reverse(), /in the place of/],
    [cells().slice(1), /2 columns/],
    [[new c.DoubleColumn("id", "", [1]), new c.StringColumn("kind", "", 3, ["a"])], /type long/],
    [[new c.LongColumn("id", "", [1]), new c.StringColumn("kind", "", 9, ["long"])], /size is 3/],
  ])("a refused addData changes nothing (%#)", async (columns, problem) => {
    const table = await tableOf(tables, cells());
    const before = await table.read();
    await expect(table.addData(columns)).rejects.toThrow(problem);
    expect(await table.read()).toEqual(before);
  });

  test("an array of the wrong length is refused", async () => {
    await expect(tableOf(tables, [new c.LongArrayColumn("a", "", 2, [[1, 2], [3]])])).rejects.toThrow(
      /row 1.*1 element/,
    );
  });

  test("update finds columns by name, and the last value of a repeated row wins", async () => {
    const table = await tableOf(tables, cells());
    const data = await table.slice([1], [2, 0, 2]);
    (data.columns[0] as c.StringColumn).values = ["x", "y", "z"];
    await table.update(data);
    expect(valuesOf(await table.read())).toEqual([ALL[0], ["y", "b", "z", "d"]]);
  });

  test("an update that is stale or partly wrong changes nothing", async () => {
    const table = await tableOf(tables, cells());
    const data = await table.readCoordinates([0]);
    await expect(table.update({ ...data, columns: cells([7], ["long"]) })).rejects.toThrow(/size is 3/);
    await expect(table.update({ ...data, rowNumbers: [4] })).rejects.toThrow(/no row 4/);
    await expect(table.update({ ...data, rowNumbers: [0, 1] })).rejects.toThrow(/1 value for 2 rows/);
    expect(valuesOf(await table.read())).toEqual(ALL);

    await table.setMetadata("note", "not data");
    await table.addData(cells([], []));
    const racing = await Promise.allSettled(
      [1, 2].map((id) => table.update({ ...data, columns: cells([id], ["a"]) })),
    );
    expect(racing).toMatchObject([
      { status: "fulfilled" },
      { reason: { message: expect.stringMatching(/stale/) } },
    ]);
    expect(valuesOf(await table.read([0], 0, 1))).toEqual([[1n]]);
  });

  test("setMetadata merges, setAllMetadata replaces, and values keep their type", async () => {
    const table = await tableOf(tables, cells());
    await table.setAllMetadata({ stain: "7", count: 2n ** 62n + 1n, cut: NaN });
    await table.setMetadata("constructor", 0.1);
    expect(await table.getAllMetadata()).toEqual({
      __version: "2",
      __initialized: expect.any(Number),
      stain: "7",
      count: 2n ** 62n + 1n,
      cut: NaN,
      constructor: 0.1,
    });
    await expect(table.setAllMetadata({ a: 1, __version: "3" })).rejects.toThrow(/reserved/);
    await expect(table.setMetadata("a", true as never)).rejects.toThrow(/text or a number/);
    await table.setAllMetadata({ only: 1 });
    expect(await Promise.all(["only", "stain", "toString"].map((key) => table.getMetadata(key)))).toEqual([
      1,
      null,
      null,
    ]);
  });
});

describe("snapshots", () => {
  test("stay as they were, and are the same object until the data changes", async () => {
    const table = await tableOf(tables, cells());
    const before = await table[internals].snapshot();
    await table.setMetadata("a", 1);
    expect(table[internals].current()).toBe(before);
    await table.update({ columns: cells([0], ["z"]), rowNumbers: [0] });
    expect([...(await table[internals].current().where("id == 0"))]).toEqual([0]);
    expect([...(await before.where("id == 0"))]).toEqual([]);
    expect([...(await before.column("kind"))]).toEqual(ALL[1]);
  });

  test("a column is put or dropped only if the rows are those that it was worked out from", async () => {
    const table = await tableOf(tables, cells());
    const stored = table[internals];
    const basis = await stored.snapshot();
    await stored.putColumn({ name: "kind" }, vectorFromArray(["T cell", "", "", "T cell"]), basis);
    await stored.putColumn({ name: "x" }, makeVector(new Float64Array(4)), basis);
    await stored.dropColumn("x", basis);
    expect(stored.current().headers.at(-1)).toEqual({
      name: "kind",
      description: "",
      type: "string",
      size: 6,
    });
    expect(await table.getWhereList('kind == "T cell"')).toEqual([0, 3]);

    await table.update({ columns: cells([0], ["z"]), rowNumbers: [0] });
    await expect(stored.putColumn({ name: "x" }, makeVector(new Float64Array(4)), basis)).rejects.toThrow(
      /changed/,
    );
    await expect(stored.dropColumn("kind", basis)).rejects.toThrow(/changed/);
  });
});
