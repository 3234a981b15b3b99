import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeSample } from "../../src/cli/sample/index.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();

/** The start of each file's SHA-256, as the first release wrote it. */
const RELEASED = {
  "cells.csv": "c4a6dd7f793aa7dd",
  "rules.yml": "6d1e25a5d0094cf2",
  "images/P02_core.ome.tif": "2c2b7cae3398c636",
  "masks/P02_core_mask.tif": "8de6d0064c6baa0a",
};

test("the sample's files keep their bytes", async () => {
  const folder = scratch();
  await writeSample(folder);
  for (const [name, start] of Object.entries(RELEASED)) {
    const hash = createHash("sha256").update(readFileSync(join(folder, name)));
    expect(hash.digest("hex").slice(0, start.length), name).toBe(start);
  }
});
