import { Window } from "happy-dom";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startKernel, type TestKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";
import { importInner } from "./library-in-cells.js";

const { document } = new Window();
const scratch = scratchFolders();
let kernel: TestKernel;
beforeAll(async () => {
  kernel = await startKernel(scratch());
  await kernel.evaluate(`
    ${importInner("preview", "src/common/preview.js")}
    ${importInner("warn, withProgress", "src/common/task.js")}
    import * as arrow from "apache-arrow";
    const handle = (title) => ({ async [preview]() { await new Promise(setImmediate); return { title, notes: ["n"] } } });`);
});
afterAll(() => kernel.stop());

function cellsOf(html: string): (string | null)[][] {
  document.body.innerHTML = html;
  return [...document.querySelectorAll("tbody tr")].map((row) =>
    [...row.children].map((cell) => cell.textContent),
  );
}

test("an Arrow table shows its first rows, with ids exact and text as text", async () => {
  const { data, text } = await kernel.run(`arrow.tableFromArrays({
    id: BigInt64Array.from({ length: 1200 }, (_, i) => 2n ** 53n + BigInt(i)),
    "<i>mean": new Float32Array(1200).fill(0.1),
    note: Array(1200).fill(null).fill("<img src=x> & co", 1),
  })`);
  const rows = cellsOf(data["text/html"]);
  expect(rows).toHaveLength(10);
  expect(rows.slice(0, 2)).toEqual([
    ["9007199254740992", "0.1", "null"],
    ["9007199254740993", "0.1", "<img src=x> & co"],
  ]);
  expect(document.querySelector("img, i")).toBeNull();
  expect(text).toMatch(/^1,200 rows × 3 columns\n +id +<i>mean +note\n +int64 +float32 +string\n/);
  expect(text).toMatch(/Showing 10 of 1,200 rows$/);
});

test("dates, decimals and lists read as such", async () => {
  const { data } = await kernel.run(`new arrow.Table({
    day: arrow.vectorFromArray([new Date("2020-02-03")], new arrow.DateDay()),
    price: arrow.makeVector(arrow.makeData({ type: new arrow.Decimal(3, 9), length: 1, data: Uint32Array.of(15, 0, 0, 0) })),
    list: arrow.vectorFromArray([[1, 2]]),
  })`);
  expect(cellsOf(data["text/html"])).toEqual([["2020-02-03T00:00:00.000Z", "0.015", "[1, 2]"]]);
});

test("an array of handles is one table", async () => {
  const { data } = await kernel.run("[handle('a'), handle('b')]");
  expect(cellsOf(data["text/html"])).toEqual([
    ["0", "a", "n"],
    ["1", "b", "n"],
  ]);
});

test("displays keep their place among printed lines, even those that take time", async () => {
  const { outputs } = await kernel.run("console.log(1); display(handle('2')); console.log(3); display(4); 5");
  const texts = outputs.map(({ content }) => content.text ?? content.data["text/plain"]);
  expect(texts).toEqual(["1\n", "2\nn", "3\n", "4", "5"]);
});

test("a value may give its own bundle", async () => {
  const { data } = await kernel.run(
    '({ [Symbol.for("Jupyter.display")]: async () => ({ "image/png": Uint8Array.of(77, 97, 110) }) })',
  );
  expect(data).toEqual({ "image/png": "TWFu", "text/plain": expect.any(String) });
  expect((await kernel.run("display('<b>', { raw: true })")).error).toContain("MIME types as keys");
});

test("a warning goes to the cell's stderr", async () => {
  expect((await kernel.run("warn('3 rows match nothing')")).stderr).toBe("Warning: 3 rows match nothing\n");
});

test("brief work shows no bar", async () => {
  expect((await kernel.run("await withProgress('Quick', async (bar) => bar.update(1, 2))")).outputs).toEqual(
    [],
  );
});

test("lasting work shows one bar that updates in place and leaves nothing", async () => {
  const id = kernel.start(`await withProgress("<Slow>", async (bar) => {
    for (const done of [1, 3]) { bar.update(done, 4); await input() }
  })`);
  for (const text of ["<Slow>: 25%", "<Slow>: 75%"]) {
    await kernel.waitFor(({ content }) => content.data?.["text/plain"] === text);
    kernel.send("stdin", "input_reply", { value: "" });
  }
  const { outputs } = await kernel.result(id);
  expect(outputs.map(({ header }) => header.msg_type)).toEqual([
    "display_data",
    "update_display_data",
    "update_display_data",
  ]);
  expect(new Set(outputs.map(({ content }) => content.transient.display_id)).size).toBe(1);
  expect(outputs[0]?.content.data["text/html"]).not.toContain("<Slow>");
  expect(outputs[2]?.content.data).toEqual({ "text/plain": "", "text/html": "" });
});
