import { DataType, makeVector, tableFromArrays } from "apache-arrow";
import { expect, onTestFinished, test, vi } from "vitest";
import { internals } from "../../src/common/internals.js";
import { openDiskStore } from "../../src/storage/disk-store.node.js";
import { memoryStore } from "../../src/storage/memory-store.js";
import type { Store } from "../../src/storage/store.js";
import { BoolColumn, type Column, DoubleColumn, LongColumn, StringColumn } from "../../src/tables/columns.js";
import type { EngineName } from "../../src/tables/engine/engine.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { registryOn, seeded, tableOf } from "./engines.js";
import { everyType, valuesOf } from "./every-type.js";

const scratch = scratchFolders();

function over(store: Store, engine?: EngineName) {
  const tables = registryOn(engine, store);
  const close = () => tables.close().then(() => store.close());
  onTestFinished(close);
  return { store, tables, close };
}

const total = (sizes: number[]) => sizes.reduce((sum, size) => sum + size, 0);

test("a table survives closing and reopening bit for bit, on the other engine too", async () => {
  const folder = scratch();
  const first = over(await openDiskStore(folder), "native");
  const written = await tableOf(first.tables, everyType(), "all");
  await written.setAllMetadata({ big: 2n ** 60n, zero: -0 });
  const metadata = await written.getAllMetadata();
  await first.close();

  const table = await over(await openDiskStore(folder), "wasm").tables.open("all");
  const { columns } = await table.read();
  const bits = (all: Column[]) =>
    new BigUint64Array(((all[8] as DoubleColumn).values as Float64Array).buffer);
  expect(columns).toStrictEqual(everyType());
  expect(bits(columns)).toEqual(bits(everyType()));
  expect(await table.getAllMetadata()).toEqual(metadata);
  expect(await table.getWhereList("(a > 0) & (A > 0)")).toEqual([2]);
});

test("pyarrow reads the files, with their real names and repeated text as a dictionary", async () => {
  const folder = scratch();
  const { tables } = over(await openDiskStore(folder));
  await tableOf(tables, everyType());
  await tableOf(tables, [new StringColumn("cell type", "", 1, [..."TB".repeat(50)])]);
  expect(await python("tables/arrow_files.py", "read", folder)).toMatchObject({
    a: ["int64", "[9223372036854775807, -9223372036854775808, 9007199254740993]"],
    A: ["double", "[nan, -0.0, 5e-324]"],
    ok: ["bool", "[True, False, True]"],
    longs: ["fixed_size_list<item: int64>[1]", "[[1], [4611686018427387905], [-5]]"],
    "cell type": [expect.stringMatching(/^dictionary/), "['T', 'B', 'T']"],
  });
});

test("a second notebook sees changes, and its stale update is refused", async () => {
  const folder = scratch();
  const mine = await tableOf(
    over(await openDiskStore(folder)).tables,
    [new LongColumn("n", "", [1])],
    "shared",
  );
  const theirs = await over(await openDiskStore(folder)).tables.open("shared");
  const read = await theirs.read();
  await Promise.all([mine, theirs].map((table, at) => table.addData([new LongColumn("n", "", [2 + at])])));
  expect(valuesOf(await mine.read())[0]?.sort()).toEqual([1n, 2n, 3n]);
  await expect(theirs.update(read)).rejects.toThrow(/stale/);
});

test("a filter reads only its columns, and small writes cost their own size", async () => {
  const rows = 2 ** 20 + 1000;
  const store = memoryStore();
  const numbers = (factor: number) => new Float64Array(rows).map((_, row) => row * factor);
  await over(store).tables.fromArrow(
    "large",
    tableFromArrays({ a: numbers(1), b: numbers(2), c: numbers(3), d: numbers(4) }),
  );

  const table = await over(store).tables.open("large");
  const reads = vi.spyOn(store, "readBlob");
  const writes = vi.spyOn(store, "writeBlob");
  expect(await table.getWhereList("(a >= 1048575) & (c < 3145732)")).toEqual([1048575, 1048576, 1048577]);
  expect(total(reads.mock.calls.map(([{ bytes }]) => bytes))).toBeLessThan(2.1 * 8 * rows);

  await table.addData([..."abcd"].map((name) => new DoubleColumn(name, "", [-1])));
  await table.update({ columns: [new DoubleColumn("a", "", [-1])], rowNumbers: [7] });
  expect(total(writes.mock.calls.map(([bytes]) => bytes.length))).toBeLessThan(4000);
  expect(await table.getWhereList("a < 0")).toEqual([7, rows]);

  await table[internals].putColumn({ name: "e" }, makeVector(new Float64Array(rows + 1)));
  expect(total(writes.mock.calls.map(([bytes]) => bytes.length))).toBeLessThan(1.1 * 8 * rows);
});

test("through hundreds of appends, updates and new columns it equals a plain model, in few files", async () => {
  const random = seeded(7);
  const below = (limit: number) => Math.floor(random() * limit);
  const make = (length: number) => [
    Array.from({ length }, () => BigInt(below(1e9))),
    Array.from({ length }, () => ["T", "B", "µ"][below(3)] ?? ""),
    Array.from({ length }, () => `cell ${below(1e6)}`),
    Array.from({ length }, () => random() < 0.5),
  ];
  const asColumns = ([ids, kinds, names, flags]: unknown[][]) => [
    new LongColumn("id", "", ids as bigint[]),
    new StringColumn("kind", "", 2, kinds as string[]),
    new StringColumn("name", "", 20, names as string[]),
    new BoolColumn("ok", "", flags as boolean[]),
  ];
  const store = memoryStore();
  const model: unknown[][] = make(50);
  const table = await tableOf(over(store).tables, asColumns(model), "busy");

  for (let step = 1; step <= 500; step++) {
    const count = model[0]?.length ?? 0;
    const fresh = make(1 + below(step % 50 === 1 ? 300 : 4));
    const rows = fresh[0]?.map(() => below(count)) ?? [];
    if (step % 97 === 0) {
      model[3] = make(count)[3] as boolean[];
      await table.addColumn("ok", model[3] as boolean[], { replace: true });
    } else if (random() < 0.6) {
      await table.addData(asColumns(fresh));
      for (const [at, values] of fresh.entries()) model[at]?.push(...values);
    } else {
      const first = below(4);
      await table.update({ columns: asColumns(fresh).slice(first), rowNumbers: rows });
      for (let at = first; at < 4; at++) {
        for (const [place, row] of rows.entries()) (model[at] as unknown[])[row] = fresh[at]?.[place];
      }
    }
    expect(valuesOf(await table.readCoordinates(rows))).toEqual(
      model.map((values) => rows.map((row) => values[row])),
    );
    if (step % 100 === 0) {
      const wanted = model[1]?.flatMap((kind, row) => (kind === "µ" && model[3]?.[row] ? row : []));
      expect(await table.getWhereList("ok & (kind == 'µ')")).toEqual(wanted);
    }
  }

  const reopened = await over(store).tables.open("busy");
  const snapshot = await reopened[internals].snapshot();
  expect(valuesOf(await reopened.read())).toEqual(model);
  expect(DataType.isDictionary((await snapshot.column("kind")).type)).toBe(true);
  expect(snapshot.layout.pieces.length).toBeLessThan(90);
});
