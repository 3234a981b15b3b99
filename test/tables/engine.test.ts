import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { tableFromArrays } from "apache-arrow";
import { expect, onTestFinished, test, vi } from "vitest";
import { internals } from "../../src/common/internals.js";
import { disk } from "../../src/storage/disk.node.js";
import { memoryStore } from "../../src/storage/memory-store.js";
import {
  type Connection,
  ENGINE_NAMES,
  type Engine,
  type EngineName,
} from "../../src/tables/engine/engine.js";
import { engineNamed } from "../../src/tables/engines.node.js";
import { TableRegistry } from "../../src/tables/registry.js";
import { type Sql, sql } from "../../src/tables/sql.js";
import { root } from "../support/shared.js";

/** A real engine whose connections can be watched, with a table of four columns. */
async function watched(name: EngineName, overrides: Partial<Engine> = {}) {
  const real = engineNamed(name);
  const connections: Connection[] = [];
  const loaded: number[] = [];
  const connect = async () => {
    const connection = await real.connect();
    const insert = connection.insert.bind(connection);
    connection.insert = (table, rows, create) => {
      loaded.push(rows.numCols);
      return insert(table, rows, create);
    };
    connections.push(connection);
    return connection;
  };
  const tables = new TableRegistry({
    store: memoryStore(),
    files: disk,
    engine: { ...real, connect, ...overrides },
  });
  onTestFinished(() => tables.close());
  const values = Float64Array.of(1, 2, 3);
  const table = await tables.fromArrow("t", tableFromArrays({ a: values, b: values, c: values, d: values }));
  return { tables, table, connections, loaded };
}

/** Interrupts a query as soon as the engine has been given it. */
async function interrupt({ table, connections }: Awaited<ReturnType<typeof watched>>, endless: Sql) {
  const controller = new AbortController();
  const connection = connections.at(-1) as Connection;
  const run = connection.run.bind(connection);
  connection.run = (query, signal) => {
    const running = run(query, signal);
    if (query === endless) setImmediate(() => controller.abort(new Error("interrupted")));
    return running;
  };
  const query = table[internals].current().query(() => endless, { signal: controller.signal });
  await expect(query).rejects.toThrow("interrupted");
}

test.each(ENGINE_NAMES)(
  "%s starts on first use, loads only what is needed, and works after an interrupt",
  async (name) => {
    const setup = await watched(name);
    const { tables, table, connections, loaded } = setup;
    await table.read();
    expect(connections).toHaveLength(0);
    await table.getWhereList("a < b");
    await tables.sql("SELECT max(a), max(c) FROM t");
    expect(loaded).toEqual([2, 1]);

    await interrupt(setup, sql`SELECT sum(hash(range)) FROM range(10000000000000)`);
    expect(await table.getWhereList("2 * a > 2")).toEqual([1, 2]);

    await tables.close();
    await expect(table.getWhereList("2 * a > 2")).rejects.toThrow(/closed/);
  },
);

test("a query that ignores an interrupt costs the worker, and the next one starts another", async () => {
  const setup = await watched("wasm");
  await setup.tables.warmUp();
  await interrupt(setup, sql`SELECT levenshtein(repeat('a', 3000000), repeat('b', 3000000))`);
  expect(await setup.table.getWhereList("2 * a > 2")).toEqual([1, 2]);
  expect(setup.connections.map(({ alive }) => alive)).toEqual([false, true]);
});

test("a closed engine leaves nothing to the next, which may get its worker", async () => {
  const first = await engineNamed("wasm").connect();
  await first.insert("left", tableFromArrays({ a: Float64Array.of(1) }), true);
  await Promise.all([first.close(), first.close()]);
  await expect(first.run(sql`SELECT 1`)).rejects.toThrow("has stopped");
  const second = await engineNamed("wasm").connect();
  onTestFinished(() => second.close());
  expect((await second.run(sql`SELECT table_name FROM duckdb_tables()`)).numRows).toBe(0);
  await expect(second.run(sql`SET enable_external_access = true`)).rejects.toThrow("locked");
});

test("columns leave the engine when its budget is spent, and come back when needed", async () => {
  const { table, loaded } = await watched("native", { budget: 2 ** 19 });
  for (const name of "abacab") expect(await table.getWhereList(`2 * ${name} > 2`)).toEqual([1, 2]);
  expect(loaded).toHaveLength(4);
});

test("running out of memory on WASM says how to switch", async () => {
  const { tables, table } = await watched("wasm");
  await expect(tables.sql("SELECT length(repeat('x', 4000000000))")).rejects.toThrow(
    /out of memory.*engine: "native"/,
  );
  expect(await table.getWhereList("2 * a > 2")).toEqual([1, 2]);
});

test("a failure to start is reported, and the next query tries again", async () => {
  const connect = vi.fn(engineNamed("native").connect).mockRejectedValueOnce(new Error("no threads"));
  const { table } = await watched("native", { connect });
  await expect(table.getWhereList("2 * a > 2")).rejects.toThrow(/no threads/);
  expect(await table.getWhereList("2 * a > 2")).toEqual([1, 2]);
});

test.each(ENGINE_NAMES)("%s keeps a process alive during a query, and not after it", async (name) => {
  const script = `
    import { memoryStore } from "./dist/src/storage/memory-store.js";
    import { engineNamed } from "./dist/src/tables/engines.node.js";
    import { TableRegistry } from "./dist/src/tables/registry.js";
    const tables = new TableRegistry({ store: memoryStore(), engine: engineNamed("${name}") });
    console.log(String((await tables.sql("SELECT 6 * 7")).getChildAt(0).get(0)));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], {
    cwd: root,
  });
  expect(stdout).toBe("42\n");
});

test("an unknown engine is refused by name", () => {
  expect(() => engineNamed("nativ" as EngineName)).toThrow(/Did you mean "native"/);
});
