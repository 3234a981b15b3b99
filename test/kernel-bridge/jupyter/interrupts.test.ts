import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { LongColumn } from "../../../src/index.js";
import { open } from "../../catalog/support.js";
import { startKernel, type TestKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";
import { importInner } from "./library-in-cells.js";

const folder = scratchFolders()();
let kernel: TestKernel;
beforeAll(async () => {
  // An imported file gets no interrupt checks, like a package or the library.
  writeFileSync(
    join(folder, "unchecked.mjs"),
    `export function spin() { for (;;); }
     export async function spinAwaiting() { for (;;) await 0; }
     export function spinFor(ms) { for (const end = Date.now() + ms; Date.now() < end; ); }
     export async function longCall(breathe) { for (;;) await breathe(); }`,
  );
  kernel = await startKernel(folder);
  await kernel.evaluate(`
    ${importInner("atomically, breathe, currentSignal, detached", "src/common/task.js")}
    import { setTimeout as sleep } from "node:timers/promises";
    import { longCall, spin, spinAwaiting, spinFor } from "./unchecked.mjs";
    const started = () => console.log("started");`);
});
afterAll(() => kernel.stop());

async function interrupted(code: string, interrupt: () => unknown = () => kernel.interrupt()) {
  const id = kernel.start(code);
  await kernel.caused(id, "stream");
  await interrupt();
  return kernel.result(id);
}

async function expectStopped(code: string, interrupt?: () => unknown) {
  const mark = Math.random();
  const { reply, error } = await interrupted(`const kept = ${mark};\n${code}\nkept2 = 0`, interrupt);
  expect(reply.ename).toBe("Interrupted");
  expect(error).toMatch(/Cell In\[\d+\], line 2/);
  // Timers, promises and the cell's context all have to be in working order afterwards.
  const after = await kernel.run("await sleep(1); console.log(kept, currentSignal().aborted)");
  expect([after.stdout, after.stderr]).toEqual([`${mark} false\n`, ""]);
}

describe("an interrupt stops", () => {
  test.each([
    "started(); while (true);",
    "await sleep(1); started(); for (let i = 0; ; i++) Math.sqrt(i);",
    "started(); for (let i = 0; i < 9; i *= 2) Math.sqrt(i);",
    "started(); while (true) await 0;",
    "started(); while (true) try { for (;;); } catch {}",
    "started(); while (true) try { await breathe() } catch {}",
    "started(); await new Promise(() => {});",
    "started(); await longCall(breathe);",
    "started(); await sleep(1e9, 0, { signal: currentSignal() });",
    "started(); prompt();",
    "started(); await input();",
    "started(); /^(a+)+$/.test('a'.repeat(99) + '!');",
    "await sleep(1); started(); spin();",
    "started(); await spinAwaiting();",
    "await new Promise(() => setTimeout(() => { started(); spin() }));",
  ])("%s", (code) => expectStopped(code));

  test
    .skipIf(process.platform === "win32")
    .each([
      "started(); while (true);",
      "await sleep(1); started(); while (true);",
      "started(); await longCall(breathe);",
    ])("%s, given as SIGINT to the process group", (code) =>
    expectStopped(code, () => process.kill(-Number(kernel.process.pid), "SIGINT")),
  );

  test("a loop that awaits, for good", async () => {
    await interrupted(`
      let turns = 0, release;
      async function work() { for (;;) { await new Promise((r) => { release = r; started() }); turns++ } }
      await work()`);
    expect(await kernel.evaluate("release(); await sleep(1); turns")).toBe("0");
  });

  test("a getter that hangs a completion, which still gets its reply", async () => {
    const setUp = kernel.start("const lazy = { get value() { started(); spin() } }");
    await kernel.result(setUp);
    const reply = kernel.request("complete_request", { code: "lazy.value.", cursor_pos: 11 });
    await kernel.caused(setUp, "stream");
    await kernel.interrupt();
    expect(await reply).toMatchObject({ status: "error" });
  });

  test("a promise callback that hangs just as its cell ends", async () => {
    await interrupted("void (async () => { await 0; await 0; await 0; await 0; started(); spin() })()");
    expect(await kernel.evaluate("1")).toBe("1");
  });

  test("a busy timer that an earlier cell left behind", async () => {
    await interrupted("void setTimeout(() => { started(); for (;;); })");
    expect(await kernel.evaluate("1")).toBe("1");
  });
});

describe("an interrupt spares", () => {
  test("finally blocks", async () => {
    const { stdout } = await interrupted("try { started(); for (;;); } finally { console.log('tidied') }");
    expect(stdout).toBe("started\ntidied\n");
  });

  test("an atomic section, however long", async () => {
    const { status } = await interrupted(`
      const halves = [];
      atomically(() => { halves.push(1); started(); spinFor(1600); for (const half of [2]) halves.push(half) });
      for (;;);`);
    expect([status, await kernel.evaluate("halves")]).toEqual(["error", "[ 1, 2 ]"]);
  });

  test("detached work", async () => {
    await interrupted(`
      let open;
      const shared = detached(async () => { await new Promise((r) => { open = r }); await breathe(); return 9 });
      started(); await shared`);
    expect(await kernel.evaluate("open(); shared")).toBe("9");
  });

  test("functions and timers that the cell defined", async () => {
    await interrupted(`
      async function sum() { let total = 0; for (const n of [1, 2]) total += await n; return total }
      let report;
      const timer = setInterval(async () => report?.(await sum()), 5);
      started(); for (;;);`);
    expect(await kernel.evaluate("[await sum(), await new Promise((r) => { report = r })]")).toBe("[ 3, 3 ]");
    await kernel.evaluate("clearInterval(timer)");
  });

  test("the next cell, when none was running", async () => {
    await kernel.interrupt();
    expect(await kernel.evaluate("for (let i = 0; i < 1e6; i++); await sleep(1, 'whole')")).toBe("'whole'");
  });
});

describe("an interrupt in the library", () => {
  test.each(["wasm", "native"])(
    "stops a long query of the %s engine, which works afterwards",
    async (engine) => {
      await kernel.evaluate(`
      const ws = await openWorkspace(undefined, { engine: "${engine}" });
      const count = async (rows) => (await ws.sql(\`SELECT count(*) FROM range(\${rows}) WHERE range % 7 = 3\`)).getChildAt(0).get(0);
      await count(1);`);
      // The query would take days. The timer only lets it get under way: an earlier interrupt must stop it too.
      await expectStopped("setTimeout(started, 300); await count(1e14);");
      expect(await kernel.evaluate("await count(700)")).toBe("100n");
      await kernel.evaluate("await ws.close()");
    },
  );

  test("leaves no half write in a workspace on disk", async () => {
    await kernel.evaluate(`
      const ws = await openWorkspace("study");
      const table = await ws.createTable("batches");
      const batch = (n) => ["a", "b"].map((name) => new LongColumn(name, "", Array(500).fill(n)));
      await table.initialize(batch(0));
      let written = 0;`);
    const reader = await open(join(folder, "study"));
    for (let round = 1; round <= 6; round++) {
      const { reply } = await interrupted(`
        for (let turn = 0; ; turn++) {
          const next = (await table.getNumberOfRows()) / 500;
          if (turn === ${round}) started();
          await table.addData(batch(next));
          written = next + 1;
        }`);
      expect(reply.ename).toBe("Interrupted");
      const written = Number(await kernel.evaluate("written"));
      // As another process sees it. The write that was under way is there whole, or not at all.
      const { columns } = await (await reader.table("batches")).read([0, 1]);
      const [a, b] = columns.map((column) => (column as LongColumn).values);
      expect([written * 500, (written + 1) * 500]).toContain(a?.length);
      expect(a).toEqual(
        BigInt64Array.from({ length: a?.length ?? 0 }, (_, row) => BigInt(Math.floor(row / 500))),
      );
      expect(b).toEqual(a);
    }
    await kernel.evaluate("await ws.close()");
  });
});

test("heartbeat and kernel info answer while a cell is busy", async () => {
  expect.assertions(3);
  await interrupted("started(); for (;;);", async () => {
    expect(await kernel.heartbeat("ping")).toBe("ping");
    for (const channel of ["control", "shell"] as const) {
      expect(await kernel.request("kernel_info_request", {}, channel)).toMatchObject({ status: "ok" });
    }
    await kernel.interrupt();
  });
});
