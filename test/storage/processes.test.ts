import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDiskStore } from "../../src/storage/disk-store.node.js";
import type { BlobRef, Collection } from "../../src/storage/store.js";
import { scratchFolders } from "../support/scratch.js";
import { root } from "../support/shared.js";

const scratch = scratchFolders();
const KILLS = Number(process.env.CYTOLENS_KILLS ?? 12);
const ENTRIES: Collection<{ id: number; name: string; data: BlobRef }> = { name: "entries" };
const TOTALS: Collection<number> = { name: "totals" };
const writer = (...args: string[]) => [process.execPath, join(root, "test/storage/writer.js"), ...args];

function start([command = "", ...args]: string[]) {
  const child = spawn(command, args);
  const text = { out: "", err: "" };
  child.stdout.on("data", (piece) => (text.out += piece));
  child.stderr.on("data", (piece) => (text.err += piece));
  const ended = once(child, "close").then(([code, signal]) => ({
    code,
    signal,
    errors: text.err,
    acknowledged: text.out.split("\n").slice(0, -1).map(Number),
  }));
  return { child, ended };
}

/** The entries, after checking that each commit from `from` on is there with all three of its parts. */
async function wholeEntries(folder: string, from = 0) {
  const store = await openDiskStore(folder, { access: "read-only" });
  const entries = store.list(ENTRIES, "");
  expect(entries.map(({ id }) => id)).toEqual(entries.map((_, index) => index + 1));
  expect(store.get(TOTALS, "", "count")).toBe(entries.length);
  for (const { id, data } of entries.slice(from)) expect((await store.readBlob(data)).at(-1)).toBe(id % 256);
  return entries;
}

test(`${KILLS} kills during writes lose no acknowledged commit and leave no partial one`, {
  timeout: 60_000 + KILLS * 10_000,
}, async () => {
  let [folder, known] = ["", 0];
  for (let round = 0; round < KILLS; round++) {
    // A young workspace compacts every few commits, so more kills land in a compaction.
    if (round % 10 === 0) [folder, known] = [scratch(), 0];
    const { child, ended } = start(writer(folder, `round ${round}`, "Infinity"));
    await Promise.race([once(child.stdout, "data"), ended]);
    setTimeout(() => child.kill("SIGKILL"), (round * 7) % 41);
    const { signal, errors, acknowledged } = await ended;
    expect({ signal, errors }).toEqual({ signal: "SIGKILL", errors: "" });
    const entries = await wholeEntries(folder, known);
    expect(acknowledged[0]).toBe(known + 1);
    expect([0, 1]).toContain(entries.length - known - acknowledged.length);
    for (const id of acknowledged) expect(entries[id - 1]?.name).toBe(`round ${round}`);
    known = entries.length;
  }
});

test("processes that create and write one workspace at once lose nothing, and a reader sees only whole commits", async () => {
  const folder = join(scratch(), "new");
  const names = ["a", "b", "c"];
  let running = true;
  const all = Promise.all(names.map((name) => start(writer(folder, name, "50", "100")).ended)).finally(() => {
    running = false;
  });
  const reader = await openDiskStore(folder);
  while (running) {
    await reader.refresh();
    expect(reader.list(ENTRIES, "")).toHaveLength(reader.get(TOTALS, "", "count") ?? 0);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  const entries = await wholeEntries(folder);
  expect(entries).toHaveLength(150);
  for (const [index, { code, errors, acknowledged }] of (await all).entries()) {
    expect({ code, errors }).toEqual({ code: 0, errors: "" });
    expect(entries.filter(({ name }) => name === names[index]).map(({ id }) => id)).toEqual(acknowledged);
  }
});

test.skipIf(process.platform === "win32")(
  "a write that the system cuts short leaves the last state whole",
  async () => {
    const folder = scratch();
    await start(writer(folder, "first", "2")).ended;
    const limited = [
      "sh",
      "-c",
      'ulimit -f 64 && exec "$@"',
      "sh",
      ...writer(folder, "second", "1", "1000000"),
    ];
    expect((await start(limited).ended).errors).toMatch(/WorkspaceError.*cannot be written \(EFBIG/);
    await start(writer(folder, "third", "1")).ended;
    expect((await wholeEntries(folder)).map(({ name }) => name)).toEqual(["first", "first", "third"]);
  },
);
