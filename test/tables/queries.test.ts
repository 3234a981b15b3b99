import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Table as ArrowTable, tableFromArrays, tableFromJSON } from "apache-arrow";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { internals } from "../../src/common/internals.js";
import { setHost } from "../../src/common/task.js";
import { BoolColumn, DoubleColumn, ImageColumn, LongColumn, StringColumn } from "../../src/tables/columns.js";
import { joinSql, sql } from "../../src/tables/sql.js";
import { scratchFolders } from "../support/scratch.js";
import { onEachEngine, tableOf } from "./engines.js";
import { everyType, valuesOf } from "./every-type.js";

const scratch = scratchFolders();

const rowsOf = (table: ArrowTable) => table.toArray().map((row) => row.toJSON());
const cells = () => [
  new ImageColumn("Image", "", [1, 1, 2, 2]),
  new LongColumn("id", "", [1, 2, 1, 2n ** 53n + 1n]),
  new LongColumn("area", "", [10, 20, 30, 0]),
  new DoubleColumn("Area", "", [0.5, 1.5, NaN, 3.5]),
];

onEachEngine("queries", (tables) => {
  describe("sql", () => {
    beforeAll(async () => {
      await tableOf(tables, cells(), "cells");
      await tableOf(tables, everyType(), "every type");
    });

    test("joins stored tables with extra ones, which are made only when named", async () => {
      const unused = vi.fn();
      const tags = () =>
        tableFromJSON([
          { image: 1, tag: "good", note: null },
          { image: 2, tag: "good", note: "dim" },
        ]);
      const text =
        "SELECT note, sum(area) AS total FROM Cells JOIN tags USING (image) WHERE tag = ? GROUP BY 1 ORDER BY 1;";
      expect(rowsOf(await tables.sql(text, ["good"], { tags, images: unused }))).toEqual([
        { note: "dim", total: 30n },
        { note: null, total: 30n },
      ]);
      expect(unused).not.toHaveBeenCalled();
    });

    test("parameters are exact, and never become SQL", async () => {
      const values = [
        2n ** 63n - 1n,
        NaN,
        -Infinity,
        -0,
        0.1,
        "'); DROP TABLE cells; --\0*/ $1 ?",
        "",
        true,
        null,
        -3,
      ];
      const result = await tables.sql(`SELECT ${values.map((_, at) => `? AS v${at}`)}`, values);
      expect(Object.values(rowsOf(result)[0])).toEqual(values);
      const text = `SELECT '?$a' || $$?$$ || $a AS "?" /* ? /* ? */ $b */, 5-$n AS n, 2 IN $list AS found -- ?`;
      expect(rowsOf(await tables.sql(text, { a: "!", n: -1, list: [1, 2] }))).toEqual([
        { "?": "?$a?!", n: 6, found: true },
      ]);
      await expect(tables.sql("SELECT ?, ?", [1])).rejects.toThrow(/no value for its parameter \$2/);
      await expect(tables.sql("SELECT ?", [1, 2])).rejects.toThrow(/2 parameters, but uses 1/);
    });

    test("names that differ only in case stay apart", async () => {
      expect(rowsOf(await tables.sql('SELECT area, Area, "Area" * 2 AS twice FROM cells LIMIT 1'))).toEqual([
        { area: 10n, Area: 0.5, twice: 1 },
      ]);
    });

    test("* gives every column of every type, and a count needs none", async () => {
      const result = await tables.sql('FROM "every type"');
      const stored = await (await tables.open("every type")).toArrow();
      expect(result.schema.names).toEqual(stored.schema.names);
      const copy = await tables.fromArrow("copy", result, { headers: everyType() });
      expect((await copy.read()).columns).toEqual(everyType());
      expect(rowsOf(await tables.sql("SELECT count(*) AS n FROM cells"))).toEqual([{ n: 4n }]);
    });

    test("results hold plain numbers, lists, dates and nulls", async () => {
      const text = `SELECT 1.5 AS d, sum(id) AS s, max(NULL::DOUBLE) AS none, list(area ORDER BY area) AS l,
        DATE '1970-01-02' AS day, sum(9223372036854775807) AS huge FROM cells`;
      const [row] = rowsOf(await tables.sql(text));
      expect({ ...row, l: [...row.l] }).toEqual({
        d: 1.5,
        s: 2n ** 53n + 5n,
        none: null,
        l: [0n, 10n, 20n, 30n],
        day: 86_400_000,
        huge: 2 ** 65,
      });
      expect((await tables.sql("SELECT area FROM cells WHERE false")).schema.names).toEqual(["area"]);
    });

    test("cannot change data or settings, nor reach a file", async () => {
      const folder = scratch();
      writeFileSync(join(folder, "a.csv"), "a\n1\n");
      for (const text of [
        "DELETE FROM cells",
        "SELECT 1; DROP TABLE cells",
        "SET enable_external_access = true",
        `COPY cells TO '${folder}/out.csv'`,
      ]) {
        await expect(tables.sql(text), text).rejects.toThrow(/one SELECT/);
      }
      await expect(tables.sql("FROM read_csv(?)", [join(folder, "a.csv")])).rejects.toThrow(/disabled/);
      expect(existsSync(join(folder, "out.csv"))).toBe(false);
      expect((await tables.sql("FROM cells")).numRows).toBe(4);
    });

    test("suggests the nearest table or column", async () => {
      await expect(tables.sql("FROM cell")).rejects.toThrow(
        'There is no table "cell". Did you mean "cells"?',
      );
      await expect(tables.sql("SELECT imag FROM cells")).rejects.toThrow(/"imag" not found[\s\S]*"Image"/);
    });
  });

  test("a snapshot's query joins extra arrays by position, and follows a change to one", async () => {
    const snapshot = await (await tableOf(tables, cells()))[internals].snapshot();
    const picked = Uint8Array.of(0, 1, 1, 0);
    const ask = async () => {
      const result = await snapshot.query(
        ({ table, row, column, extra }) =>
          sql`SELECT ${joinSql([sql`${row} AS n`, sql`${column("area")} AS a`, sql`NOT isnan(${column("Area")}) AS c`])}
            FROM ${table} WHERE ${extra("picked")} = 1 ORDER BY n DESC`,
        { extra: { picked } },
      );
      return rowsOf(result);
    };
    await snapshot.where("area > 0");
    expect(await ask()).toEqual([
      { n: 2n, a: 30n, c: false },
      { n: 1n, a: 20n, c: true },
    ]);
    picked.set([1, 0, 0, 0]);
    expect(await ask()).toEqual([{ n: 0n, a: 10n, c: true }]);
  });

  test("text, booleans and columns loaded at different times line up over many rows", async () => {
    const rows = 300_000;
    const table = await tables.fromArrow(
      "long",
      tableFromArrays({ n: new Int32Array(rows).map((_, row) => row) }),
    );
    await table.addColumn("odd", "n % 2 == 1");
    await table.addColumn(
      "kind",
      Array.from({ length: rows }, (_, row) => `kind ${row % 300}`),
    );
    await table.addColumn(
      "name",
      Array.from({ length: rows }, (_, row) => `${"cell ".repeat(12)}${row}`),
    );
    const wanted = Array.from({ length: rows / 300 }, (_, at) => 300 * at + 299).filter((row) => row > 1000);
    for (let repeat = 0; repeat < 3; repeat++) {
      expect(
        await table.getWhereList('odd & (kind == "kind 299") & (n > 1000) & contains(name, "99")'),
      ).toEqual(wanted);
    }
    expect(await table.getWhereList("n in [299999, 5, 150000, 7, 9, 11, 13]")).toEqual([
      5, 7, 9, 11, 13, 150000, 299999,
    ]);
  });

  test("columns that share memory keep their values", async () => {
    const both = Float64Array.of(1, 2, 3, 4);
    const [low, high] = [both.subarray(0, 2), both.subarray(2)];
    const table = await tables.fromArrow("views", tableFromArrays({ a: high, b: low, c: low }));
    expect(await table.getWhereList("(c == 2) & (b == 2) & (a == 4)")).toEqual([1]);
  });

  test("addColumn takes an expression, values or a column", async () => {
    const table = await tableOf(tables, cells());
    await table.addColumn("density", "Area / area", { description: "per pixel" });
    await table.addColumn("next", "id + 1");
    await table.addColumn("size", 'where(area > 15, "large", "small")');
    await table.addColumn(new BoolColumn("ok", "", [true, true, false, false]));
    await table.addColumn("area", [1, 2, 3, 4.5], { replace: true });
    expect(valuesOf(await table.read([2, 4, 5, 6, 7]))).toEqual([
      [1, 2, 3, 4.5],
      [0.05, 0.075, NaN, Infinity],
      [2n, 3n, 2n, 2n ** 53n + 2n],
      ["small", "large", "large", "small"],
      [true, true, false, false],
    ]);
    await expect(table.addColumn("ok", "area > 1")).rejects.toThrow(/replace: true/);
    await expect(table.addColumn("short", [1])).rejects.toThrow(/1 value.*4 rows/);
    await expect(table.addColumn("z", "complex(area, 1)")).rejects.toThrow(/complex/);
  });

  test("join matches keys exactly, keeps the order of rows, and says what had no match", async () => {
    const warn = vi.fn();
    setHost({ warn });
    onTestFinished(() => setHost({}));
    const left = await tableOf(tables, cells(), "left");
    const right = await tableOf(
      tables,
      [
        new LongColumn("image", "", [2, 2, 1]),
        new DoubleColumn("label", "", [2 ** 53, 1, 1]),
        new StringColumn("kind", "", 4, ["near", "B", "T"]),
        new LongColumn("area", "", [7, 8, 9]),
      ],
      "types",
    );
    const on = { Image: "image", id: "label" };
    const joined = await left.join(right, { on });
    expect(joined.name).toBe("left_types");
    expect((await joined.getHeaders()).map(({ name, type }) => `${name} ${type}`).slice(3)).toEqual([
      "Area double",
      "kind string",
      "area_types double",
    ]);
    expect(valuesOf(await joined.read([2, 4, 5]))).toEqual([
      [10n, 20n, 30n, 0n],
      ["T", "", "B", ""],
      [9, NaN, 8, NaN],
    ]);
    expect(warn).toHaveBeenCalledWith(expect.stringMatching(/2 rows of "left" had no match/));

    const inner = await left.join(right, { on, how: "inner", name: "inner" });
    expect(valuesOf(await inner.read([2, 5]))).toEqual([
      [10n, 30n],
      [9n, 8n],
    ]);
    await expect(left.join(right, { on: { Image: "image" } })).rejects.toThrow(/Rows 0 and 1.*ambiguous/);
    await expect(left.join(right, { on: { id: "kind" } })).rejects.toThrow(/cannot be matched/);
    await expect(left.join(right, {} as never)).rejects.toThrow(/Both tables have "area"/);
  });
});
