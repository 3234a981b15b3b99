import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import * as fs from "node:fs/promises";
import { dirname, join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { setHost } from "../../src/common/task.js";
import { openDiskStore } from "../../src/storage/disk-store.node.js";
import type { BlobRef, Collection, Store } from "../../src/storage/store.js";
import { scratchFolders } from "../support/scratch.js";

vi.mock("node:fs/promises", { spy: true });
const real = await vi.importActual<typeof fs>("node:fs/promises");

const scratch = scratchFolders();
const NOTES: Collection<unknown> = { name: "notes" };
const put = (store: Store, key: string, value: unknown = key) =>
  store.commit("write", (tx) => tx.put(NOTES, "", key, value));
const notesIn = async (folder: string) =>
  (await openDiskStore(folder, { access: "read-only" })).list(NOTES, "");
const filesIn = (folder: string, ending: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => join(folder, name));
const systemError = (code: string) => Object.assign(new Error(code), { code, syscall: "write" });
const range = (count: number) => Array.from({ length: count }, (_, index) => `n${index}`);

afterEach(() => {
  vi.resetAllMocks();
  setHost({});
});

test("records, their order and their sequences survive compaction and reopening", async () => {
  const folder = scratch();
  const store = await openDiskStore(folder, { compactAfter: 4 });
  await put(store, "odd", "line\nbreak \u2028 µ \ud800");
  await store.commit("write", (tx) => tx.nextId("note"));
  for (const key of range(30)) await put(store, key);
  await store.close();
  expect(filesIn(folder, "commit.jsonl").length).toBeLessThanOrEqual(10);
  expect(await notesIn(folder)).toEqual(["line\nbreak \u2028 µ \ud800", ...range(30)]);
  expect(await (await openDiskStore(folder)).commit("write", (tx) => tx.nextId("note"))).toBe(2);
});

test("a reader that slept through compactions catches up, and keeps its unchanged records", async () => {
  const folder = scratch();
  const [writer, sleeper] = await Promise.all([
    openDiskStore(folder, { compactAfter: 2 }),
    openDiskStore(folder),
  ]);
  await put(writer, "kept", { a: 1 });
  await put(writer, "gone");
  await sleeper.refresh();
  const kept = sleeper.get(NOTES, "", "kept");
  await writer.commit("write", (tx) => tx.delete(NOTES, "", "gone"));
  for (const key of range(12)) await put(writer, key);
  await sleeper.refresh();
  expect(sleeper.list(NOTES, "")).toEqual([{ a: 1 }, ...range(12)]);
  expect(sleeper.get(NOTES, "", "kept")).toBe(kept);
});

test("a writer paused just before its claim cannot take a number that compaction freed", async () => {
  const folder = scratch();
  const [slow, quick] = [await openDiskStore(folder), await openDiskStore(folder, { compactAfter: 2 })];
  vi.mocked(fs.rename).mockImplementationOnce(async (from, to) => {
    for (const key of range(12)) await put(quick, key);
    expect(existsSync(to)).toBe(false);
    return real.rename(from, to);
  });
  await put(slow, "slow");
  expect(await notesIn(folder)).toEqual([...range(12), "slow"]);
});

test("a compaction whose author stopped halfway is finished by the next writer", async () => {
  const folder = scratch();
  setHost({ warn() {} });
  const first = await openDiskStore(folder, { compactAfter: 1 });
  vi.mocked(fs.rename).mockImplementation(async (from, to) => {
    if (dirname(String(to)).endsWith("log")) throw systemError("EIO");
    return real.rename(from, to);
  });
  await put(first, "a");
  vi.resetAllMocks();
  expect(await notesIn(folder)).toEqual(["a"]);
  await put(await openDiskStore(folder), "b");
  await put(first, "c");
  expect(await notesIn(folder)).toEqual(["a", "b", "c"]);
});

test("a rename that is reported as failed but was made counts once", async () => {
  const store = await openDiskStore(scratch());
  vi.mocked(fs.rename).mockImplementationOnce(async (from, to) => {
    await real.rename(from, to);
    throw systemError("ENOENT");
  });
  await store.commit("write", (tx) => tx.put(NOTES, "", String(tx.nextId("note")), "once"));
  expect(store.list(NOTES, "")).toEqual(["once"]);
});

test("a full disk fails the write, leaves nothing of it, and the next one works", async () => {
  const folder = scratch();
  const store = await openDiskStore(folder);
  await put(store, "before");
  const before = filesIn(folder, "");
  vi.mocked(fs.writeFile).mockImplementation(async (path, bytes) => {
    await real.writeFile(path, (bytes as Uint8Array).subarray(0, 5));
    throw systemError("ENOSPC");
  });
  await expect(put(store, "lost")).rejects.toThrow(/cannot be written \(ENOSPC\). Its last state is whole/);
  await expect(store.writeBlob(new Uint8Array(99), "bin")).rejects.toThrow("ENOSPC");
  expect(filesIn(folder, "")).toEqual(before);
  vi.resetAllMocks();
  await put(store, "after");
  expect([store.list(NOTES, ""), await notesIn(folder)]).toEqual([
    ["before", "after"],
    ["before", "after"],
  ]);
});

test("an interrupt during a commit leaves memory and disk alike", async () => {
  for (const [call, expected] of [
    ["writeFile", []],
    ["rename", ["note"]],
  ] as const) {
    const folder = scratch();
    const store = await openDiskStore(folder);
    const cell = new AbortController();
    setHost({ signal: () => cell.signal });
    vi.mocked(call === "rename" ? fs.rename : fs.writeFile).mockImplementationOnce(
      (...args: [string, string]) => {
        cell.abort();
        return real[call](...args);
      },
    );
    const [outcome] = await Promise.allSettled([put(store, "note")]);
    setHost({});
    expect(outcome.status).toBe(expected.length > 0 ? "fulfilled" : "rejected");
    expect([store.list(NOTES, ""), await notesIn(folder)]).toEqual([expected, expected]);
  }
});

test("unused data goes only after its grace, and no commit can refer to it then", async () => {
  const folder = scratch();
  const writer = await openDiskStore(folder);
  const [kept, late, lost] = (await Promise.all(
    [1, 2, 3].map((byte) => writer.writeBlob(Uint8Array.of(byte), "bin")),
  )) as BlobRef[];
  await put(writer, "kept", { deep: [kept] });
  const visit = async (graceMs?: number) => (await openDiskStore(folder, { graceMs })).close();
  await visit();
  await visit();
  expect(filesIn(folder, ".bin")).toHaveLength(3);
  await put(writer, "late", late);
  await visit(0);
  expect(
    filesIn(folder, ".bin")
      .map((path) => readFileSync(path)[0])
      .sort(),
  ).toEqual([1, 2]);
  await expect(put(writer, "lost", lost)).rejects.toThrow("no longer in the workspace");
});

test("each damaged or missing file is named", async () => {
  const whole = scratch();
  const store = await openDiskStore(whole);
  const blob = await store.writeBlob(new Uint8Array(64).fill(7), "bin");
  for (const key of range(3)) await put(store, key, blob);
  const harms: ((path: string) => void)[] = [
    (path) =>
      writeFileSync(
        path,
        readFileSync(path).map((byte, at) => (at === 20 ? byte ^ 1 : byte)),
      ),
    (path) => writeFileSync(path, readFileSync(path).subarray(0, -3)),
    (path) => writeFileSync(path, ""),
    (path) => rmSync(path),
  ];
  for (const ending of [
    "format.json",
    "checkpoint.jsonl",
    join("2", "commit.jsonl"),
    join("3", "commit.jsonl"),
    ".bin",
  ]) {
    for (const harm of harms) {
      const folder = scratch();
      cpSync(whole, folder, { recursive: true });
      const [path = ""] = filesIn(folder, ending);
      harm(path);
      await expect(openDiskStore(folder).then((copy) => copy.readBlob(blob))).rejects.toThrow(
        `damaged: ${path}`,
      );
    }
  }
  await expect(store.readBlob({ ...blob, blob: "../format.json" })).rejects.toThrow("no data file's name");
});

test("a newer format is refused by its version", async () => {
  const folder = scratch();
  await openDiskStore(folder);
  writeFileSync(filesIn(folder, "format.json")[0] ?? "", '{"format":"cytolens-workspace","version":2}');
  await expect(openDiskStore(folder)).rejects.toThrow(/format version 2.*reads version 1.*Update/);
});

test("a folder's own files are left alone", async () => {
  const folder = scratch();
  for (const name of ["data", "log"]) mkdirSync(join(folder, name));
  writeFileSync(join(folder, "data", "mine.arrow"), "mine");
  const store = await openDiskStore(folder, { graceMs: 0, compactAfter: 1 });
  for (const key of range(4)) await put(store, key);
  await store.close();
  expect(readdirSync(folder).sort()).toEqual(["cytolens-workspace", "data", "log"]);
  expect(readFileSync(join(folder, "data", "mine.arrow"), "utf8")).toBe("mine");
  expect((await openDiskStore(join(folder, "cytolens-workspace"))).folder).toBe(store.folder);
  await expect(openDiskStore(join(folder, "data", "mine.arrow"))).rejects.toThrow("is a file");

  const other = scratch();
  mkdirSync(join(other, "cytolens-workspace"));
  await expect(openDiskStore(other)).rejects.toThrow("not a Cytolens workspace");
});

test("limited access creates nothing", async () => {
  const folder = join(scratch(), "misspelt");
  await expect(openDiskStore(folder, { access: "read-only" })).rejects.toThrow("There is no workspace");
  expect(existsSync(folder)).toBe(false);
});

test("a folder that cannot be written opens read-only, unless writing was asked for", async () => {
  const folder = scratch();
  await put(await openDiskStore(folder), "a");
  vi.mocked(fs.access).mockRejectedValue(systemError("EROFS"));
  vi.mocked(fs.mkdir).mockRejectedValue(systemError("EROFS"));
  const store = await openDiskStore(folder);
  expect([store.access, store.list(NOTES, "")]).toEqual(["read-only", ["a"]]);
  await expect(put(store, "b")).rejects.toThrow("You may not write to");
  await expect(openDiskStore(folder, { access: "read-write" })).rejects.toThrow('{ access: "read-only" }');
});

test("a workspace that is replaced while open is not written into", async () => {
  const folder = scratch();
  const old = await openDiskStore(folder);
  await put(old, "old");
  rmSync(folder, { recursive: true });
  await put(await openDiskStore(folder), "new");
  await expect(put(old, "stray")).rejects.toThrow("replaced while open");
  expect(await notesIn(folder)).toEqual(["new"]);
});
