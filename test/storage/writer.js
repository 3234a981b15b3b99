// Usage: writer.js FOLDER NAME COUNT [BLOB_BYTES]. Each commit has three parts, and its id is printed once it returns.
import { writeSync } from "node:fs";
import { openDiskStore } from "#dist/src/storage/disk-store.node.js";

const [folder, name, count, blobBytes = "20000"] = process.argv.slice(2);
// Compaction is made frequent, so that kills and rivals meet it too.
const store = await openDiskStore(folder, { compactAfter: 3 });
for (let done = 0; done < Number(count); done++) {
  const id = await store.commit("write", async (transaction) => {
    const id = transaction.nextId("entry");
    const data = await store.writeBlob(new Uint8Array(Number(blobBytes)).fill(id), "bin");
    transaction.put({ name: "entries" }, "", String(id), { id, name, data });
    transaction.put(
      { name: "totals" },
      "",
      "count",
      (transaction.get({ name: "totals" }, "", "count") ?? 0) + 1,
    );
    return id;
  });
  writeSync(1, `${id}\n`);
}
await store.close();
