// import FOLDER IMAGES: imports synthetic images, and then their masks, into a workspace on disk.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "cytolens";
import { blankTiff } from "../lib/blank-tiff.js";
import { args, finish, timed } from "../lib/job.js";

const [folder, count] = [args[0], Number(args[1])];
for (const [name, suffix, bytes] of [
  ["img", "", blankTiff(64, 3)],
  ["masks", "_mask", blankTiff(64)],
] as const) {
  mkdirSync(join(folder, name));
  for (let index = 0; index < count; index++)
    writeFileSync(join(folder, name, `roi_${index}${suffix}.ome.tif`), bytes);
}

async function timeAll(step: () => Promise<{ length: number }>): Promise<number> {
  const [ms, { length }] = await timed(step);
  if (length !== count) throw new Error(`A step gave ${length} of ${count}.`);
  return ms;
}

const ws = await openWorkspace(folder);
const into = await ws.createDataset("all");
await finish({
  ms: await timeAll(() => ws.importImages(join(folder, "img"), { into })),
  masks: await timeAll(() => ws.importMasks(join(folder, "masks"))),
  reopen: await timeAll(async () => (await openWorkspace(folder, { access: "read-only" })).images()),
});
await ws.close();
