import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startKernel, type TestKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";

const scratch = scratchFolders();
let kernel: TestKernel;
beforeAll(async () => {
  kernel = await startKernel(scratch());
});
afterAll(() => kernel.stop());

test("half an emoji never reaches a notebook, which could not be saved with it", async () => {
  expect(
    await kernel.evaluate('({ [Symbol.for("nodejs.util.inspect.custom")]: () => "🔬🔬".slice(0, 3) })'),
  ).toBe("🔬\ufffd");
});

describe("the last value", () => {
  test.each([
    ["const n: number = await Promise.resolve(20); n + 1;", "21"],
    ['"text"', "'text'"],
    ["{ a: 1, b: 2 }", "{ a: 1, b: 2 }"],
    ["{ let inner = 1; }", undefined],
    ["undefined", undefined],
    ["null // nothing", "null"],
    ["", undefined],
    ["// only a comment", undefined],
    ["interface Point { x: number }", undefined],
    ["1, 2", "2"],
    ["Promise.resolve(5)", "5"],
    ["let later; later = new Promise(() => {})", expect.stringContaining("<pending>")],
    ["enum Kind { A, B }; Kind[1]", "'B'"],
    ["const r = early(); function early() { return 3 } r", "3"],
    ["function first() { return second() } first(); async function second() { await 0 }", undefined],
    ["const { a, b: [c, ...d] = [1, 2] } = { a: 0 } as any, e = 4; [a, c, d, e]", "[ 0, 1, [ 2 ], 4 ]"],
    ["export const shown = 1; export default function named() { return 2 }; shown + named()", "3"],
    ["const boxed = async () => ({ v: await 1 }); await boxed()", "{ v: 1 }"],
    ["const curried = async (x) => async (y) => await x + await y; await (await curried(1))(2)", "3"],
    ["let t = 0; outer: for (const i of [1, 2]) for (;;) { t += i; continue outer } t", "3"],
    ["let u = 0; do u++; while (u < 3); for await (const v of [1]) u += await v; u", "4"],
    ["for (var k = 0; k < 2; k++) var kept = k; for (var key in { z: 1 }); [k, kept, key]", "[ 2, 1, 'z' ]"],
    ["class Box { static { var hidden = 1 } async get() { return await 7 } } new Box().get()", "7"],
    ["new (await Promise.resolve(Map))().size", "0"],
    ["(await import('node:vm')).runInNewContext(String(() => { for (;;) return 2 }))()", "2"],
  ])("%s", async (code, expected) => {
    expect(await kernel.evaluate(code)).toEqual(expected);
  });
});

describe("variables", () => {
  test("any name can be declared again, in any way", async () => {
    const ways = ["const x = 1", "let x = 2", "class x {}", "function x() {}", "var x = 3", "let x"];
    const seen = [];
    for (const way of ways) {
      await kernel.evaluate(way);
      seen.push(await kernel.evaluate("typeof x"));
    }
    expect(seen.join(" ")).toBe("'number' 'number' 'function' 'function' 'number' 'undefined'");
  });

  test("functions see what later cells declare", async () => {
    await kernel.evaluate("function helper() { return 1 } const total = () => helper() + offset");
    await kernel.evaluate("function helper() { return 10 } const offset = 5");
    expect(await kernel.evaluate("total()")).toBe("15");
  });

  test("a cell's names hide Node's and the library's without harming them", async () => {
    await kernel.evaluate("const performance = 0.9, window = 5, FileError = 1");
    expect(await kernel.evaluate("[performance, window, FileError]")).toBe("[ 0.9, 5, 1 ]");
    expect(await kernel.evaluate("[typeof globalThis.performance.now, 'window' in globalThis]")).toBe(
      "[ 'function', false ]",
    );
    expect(await kernel.evaluate('import { FileError } from "cytolens"; FileError.name')).toBe("'FileError'");
  });

  test("a failing cell keeps what it had assigned, and the old values of the rest", async () => {
    await kernel.evaluate("const before = 1, after = 1");
    await kernel.run("const before = 2; const after = JSON.parse('{')");
    expect(await kernel.evaluate("[before, after]")).toBe("[ 2, 1 ]");
  });
});

describe("errors", () => {
  test("point at the cell's own line and column, though types are gone", async () => {
    const { error, reply } = await kernel.run(
      "type A = {\n  a: 1;\n};\nconst v: any = await null;\n  v.area;",
    );
    expect(error).toBe(
      [
        "TypeError: Cannot read properties of null (reading 'area')",
        `Cell In[${reply.execution_count}], line 5`,
        "   4 | const v: any = await null;",
        ">  5 |   v.area;",
        "     |     ^",
      ].join("\n"),
    );
  });

  test("lead through functions of earlier cells", async () => {
    const { reply } = await kernel.run(
      "1;\nasync function fails() {\n  await 0;\n  throw new Error('no');\n}",
    );
    const { error } = await kernel.run("\nawait fails()");
    expect(error).toContain(`Cell In[${reply.execution_count}], line 4, in fails`);
    expect(error).toContain(`Cell In[${reply.execution_count + 1}], line 2\n`);
    expect(error).not.toMatch(/kernel-bridge|node:/);
  });

  test.each([
    ["1;\nconst é = = 2", /^SyntaxError: Unexpected "="\n.*line 2\n.*\n.*\n {5}\| {11}\^$/],
    ["1;\nthrow 'plain'", /^Error: plain\n.*line 2/],
    ["1;\nthrow null", /^Error: null\n.*line 2/],
    ["const fixed = 1;\nfixed = 2", /"fixed".* constant\n.*line 2/],
    ["1;\nawait (await import('node:fs/promises')).readFile('absent')", /ENOENT.*\n.*line 2/],
    ["throw new Error('outer', { cause: new RangeError('inner') })", /Caused by RangeError: inner/],
    ["const deep = () => deep();\ndeep()", /^RangeError(.*\n){1,12}.*$/],
    ["throw Object.defineProperty(new Error(), 'name', { get() { throw 1 } })", /cannot be described/],
    ["({ [Symbol.for('Jupyter.display')]: () => ({ 'application/json': 1n }) })", /BigInt/],
  ])("%s", async (code, expected) => {
    expect((await kernel.run(code)).error).toMatch(expected);
  });

  test.each(["setTimeout(() => { throw new Error('late') })", "Promise.reject(new Error('late'))"])(
    "%s is shown in its cell, and the kernel lives",
    async (code) => {
      const id = kernel.start(`void ${code}`);
      await kernel.caused(id, "stream");
      expect((await kernel.result(id)).stderr).toMatch(/^Uncaught Error: late\nCell In/);
      expect(await kernel.evaluate("1")).toBe("1");
    },
  );

  test("skip the cells that were queued behind, unless asked not to", async () => {
    for (const [stop_on_error, expected] of [
      [true, "aborted"],
      [false, "ok"],
    ] as const) {
      const failing = kernel.start("await input(); throw new Error()", { stop_on_error });
      const queued = kernel.start("1");
      await kernel.caused(failing, "input_request");
      await kernel.request("comm_info_request");
      kernel.send("stdin", "input_reply", { value: "" });
      expect((await kernel.result(queued)).status).toBe(expected);
    }
  });
});

describe("printing", () => {
  test("a flood arrives whole, in few messages", async () => {
    const { stdout, stderr, outputs } = await kernel.run(
      "for (let i = 0; i < 10000; i++) { console.log(i); console.error(i) }",
    );
    const lines = Array.from({ length: 10000 }, (_, index) => `${index}\n`).join("");
    expect([stdout, stderr]).toEqual([lines, lines]);
    expect(outputs.length).toBeLessThan(3000);
  });

  test("no message is dropped past ZeroMQ's high-water mark", async () => {
    expect((await kernel.run("for (let i = 0; i < 5000; i++) display(i)")).outputs).toHaveLength(5000);
  });

  test("a callback prints in the cell that set it up", async () => {
    const first = kernel.start("let go; void new Promise((r) => { go = r }).then(() => console.log('mine'))");
    expect((await kernel.run("go()")).stdout).toBe("");
    expect((await kernel.caused(first, "stream")).content.text).toBe("mine\n");
  });

  test("a character split over two writes stays whole", async () => {
    const code = "for (const byte of Buffer.from('µm')) process.stdout.write(Uint8Array.of(byte))";
    expect((await kernel.run(code)).stdout).toBe("µm");
  });

  test("a silent request shows nothing and is not counted, but answers its expressions", async () => {
    const { reply: last } = await kernel.run("0");
    const options = { silent: true, user_expressions: { good: "6 * 7", bad: "absent" } };
    const { outputs, reply } = await kernel.run("console.log(1); 2", options);
    expect(outputs).toEqual([]);
    expect(reply).toMatchObject({
      execution_count: last.execution_count,
      user_expressions: { good: { data: { "text/plain": "42" } }, bad: { ename: "ReferenceError" } },
    });
  });
});

describe("input", () => {
  test.each(["prompt", "await input"])("%s gives what the user types", async (call) => {
    const id = kernel.start(`${call}("Key?", { password: true }) + "!"`);
    expect((await kernel.caused(id, "input_request")).content).toEqual({ prompt: "Key?", password: true });
    kernel.send("stdin", "input_reply", { value: "µ" });
    expect((await kernel.result(id)).text).toBe("'µ!'");
  });

  test("fails at once where nobody can answer", async () => {
    expect((await kernel.run("prompt()", { allow_stdin: false })).error).toContain("Nobody can answer");
  });
});

describe("completion and inspection", () => {
  beforeAll(() =>
    kernel.evaluate(`
      let calls = 0;
      const rows = [{ area: 1, "Cytokeratin 5": 2, pixels: new Uint8Array(5e7) }];
      function scaled(value: number, by = 2) { calls++; for (;;) return rows }`),
  );

  test.each([
    ["scal", ["scaled"]],
    ["[...scal", ["scaled"]],
    ["rows[0].", ["area", "pixels"]],
    ["f(rows[0]?.ar", ["area"]],
    ['rows[0]["Cy', ["Cytokeratin 5"]],
    ["rows[0].pixels.sub", ["subarray"]],
    ["const fresh = 1; fres", ["fresh"]],
    ["scaled().rows.len", []],
    ["absent.", []],
  ])("%s", async (code, matches) => {
    expect(await kernel.request("complete_request", { code, cursor_pos: code.length })).toMatchObject({
      matches,
    });
    expect(await kernel.evaluate("calls")).toBe("0");
  });

  test("positions count code points", async () => {
    const reply = await kernel.request("complete_request", { code: "'🔬'; scal + 1", cursor_pos: 9 });
    expect(reply).toMatchObject({ matches: ["scaled"], cursor_start: 5, cursor_end: 9 });
  });

  test("inspection finds the call around the cursor, and shows source as it was written", async () => {
    const inspect = async (code: string, detail_level: number) =>
      (await kernel.request("inspect_request", { code, cursor_pos: code.length, detail_level })).data[
        "text/plain"
      ];
    expect(await inspect("scaled(Math.abs(1), ", 0)).toBe("function scaled(value, by = 2)");
    expect(await inspect("scaled", 1)).toMatch(/^[^$]*calls\+\+[^$]*$/);
    expect(await inspect("rows[0].area", 0)).toBe("rows[0].area: 1");
    expect(await inspect("rows.absent", 0)).toBeUndefined();
  });
});
