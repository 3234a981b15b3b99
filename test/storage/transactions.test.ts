import { afterEach, describe, expect, test } from "vitest";
import { setHost } from "../../src/common/task.js";
import { openDiskStore } from "../../src/storage/disk-store.node.js";
import { memoryStore } from "../../src/storage/memory-store.js";
import type { Access, Collection, Store } from "../../src/storage/store.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();
const NOTES: Collection<unknown> = { name: "notes" };
afterEach(() => setHost({}));

async function onDisk(access?: Access): Promise<Store> {
  const folder = scratch();
  await (await openDiskStore(folder)).close();
  return openDiskStore(folder, { access });
}

describe.each([
  ["in memory", async (access?: Access) => memoryStore(access)],
  ["on disk", onDisk],
])("a store %s", (_, open) => {
  test("shows a change its own writes, and others none until it commits", async () => {
    const store = await open();
    await store.commit("write", (tx) => {
      for (const key of ["a", "b", "c"]) tx.put(NOTES, "x", key, key);
      tx.put(NOTES, "y", "__proto__", 1);
    });
    await store.commit("write", (tx) => {
      tx.delete(NOTES, "x", "a");
      tx.put(NOTES, "x", "a", "a again");
      tx.put(NOTES, "x", "b", "b changed");
      tx.delete(NOTES, "y", "__proto__");
      expect(tx.list(NOTES, "x")).toEqual(["b changed", "c", "a again"]);
      expect(tx.owners(NOTES)).toEqual(["x"]);
      expect(store.list(NOTES, "x")).toEqual(["a", "b", "c"]);
    });
    expect(store.list(NOTES, "x")).toEqual(["b changed", "c", "a again"]);
    expect(store.owners(NOTES)).toEqual(["x"]);
  });

  test("keeps nothing of a change that throws or holds what JSON would alter", async () => {
    const store = await open();
    for (const record of [{ mean: Number.NaN }, { id: 1n }, [new Uint8Array(1)], new Map()]) {
      const commit = store.commit("write", (tx) => {
        tx.put(NOTES, "x", "fine", tx.nextId("note"));
        tx.put(NOTES, "x", "bad", record);
      });
      await expect(commit).rejects.toThrow("not JSON");
    }
    expect(store.owners(NOTES)).toEqual([]);
  });

  test("gives overlapping commits distinct ids, and tells listeners only of real changes", async () => {
    const store = await open();
    const heard: string[][] = [];
    store.subscribe((collections) => heard.push([...collections]));
    const note = () =>
      store.commit("write", async (tx) => {
        const id = tx.nextId("note");
        await store.refresh();
        tx.put(NOTES, "x", String(id), id);
        return id;
      });
    expect(await Promise.all([note(), note(), note()])).toEqual([1, 2, 3]);
    await store.commit("write", (tx) => tx.delete(NOTES, "x", "absent"));
    expect(heard).toEqual([["notes"], ["notes"], ["notes"]]);
  });

  test("goes on after an interrupt that leaves a change hanging for ever", async () => {
    const store = await open();
    const cell = new AbortController();
    setHost({ signal: () => cell.signal });
    await new Promise<void>((started) => {
      store.commit("write", (tx) => {
        tx.put(NOTES, "x", "half", 1);
        started();
        return new Promise(() => {});
      });
    });
    cell.abort();
    await expect(store.commit("write", (tx) => tx.put(NOTES, "x", "late", 1))).rejects.toThrow("abort");
    setHost({});
    await store.commit("write", (tx) => tx.put(NOTES, "x", "next", 2));
    expect(store.list(NOTES, "x")).toEqual([2]);
  });

  test("enforces its access", async () => {
    const put = (store: Store, kind: "write" | "annotate") =>
      store.commit(kind, (tx) => tx.put(NOTES, "", kind, 1));
    const [reader, annotator] = [await open("read-only"), await open("read-annotate")];
    await expect(put(reader, "annotate")).rejects.toThrow("read-only");
    await expect(reader.writeBlob(new Uint8Array(1), "bin")).rejects.toThrow("read-only");
    await expect(put(annotator, "write")).rejects.toThrow("only tags, ROIs and annotations");
    await put(annotator, "annotate");
    expect(annotator.list(NOTES, "")).toEqual([1]);
  });

  test("finishes a commit under way when it closes, and then refuses all", async () => {
    const store = await open();
    const commit = store.commit("write", async (tx) => {
      const reference = await store.writeBlob(Uint8Array.of(1, 2), "bin");
      tx.put(NOTES, "", "data", { nested: [{ ...reference }] });
      return store.readBlob({ ...reference });
    });
    await store.close();
    expect(await commit).toEqual(Uint8Array.of(1, 2));
    await expect(store.refresh()).rejects.toThrow("closed");
  });
});
