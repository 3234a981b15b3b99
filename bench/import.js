// Imports 500 and 5,000 synthetic images, and then their masks, into a workspace on disk.
// Run `node scripts/build.js library`, then `node bench/import.js`. It fails if ten times the work takes over 12 times as long.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "d3-array";
import { encodeTiff } from "#dist/src/images/write-tiff.js";
import { openWorkspace } from "#dist/src/index.js";

const COUNTS = [500, 5000];
const RUNS = 5;
const MOST_RATIO = 12;
const SIDE = 64;

/** @param {string} folder @param {number} count */
function writeStudy(folder, count) {
  const plane = Uint16Array.from({ length: SIDE * SIDE }, (_, at) => (at * 7919) % 4096);
  for (const [name, suffix, planes] of /** @type {const} */ ([
    ["img", "", [plane, plane, plane]],
    ["masks", "_mask", [plane]],
  ])) {
    const bytes = encodeTiff({ width: SIDE, height: SIDE, dtype: "uint16", planes });
    mkdirSync(join(folder, name), { recursive: true });
    for (let index = 0; index < count; index++)
      writeFileSync(join(folder, name, `roi_${index}${suffix}.ome.tif`), bytes);
  }
}

/** @param {string} folder @param {number} count @returns {Promise<Record<string, number>>} seconds by step */
async function importStudy(folder, count) {
  const home = mkdtempSync(join(folder, "workspace-"));
  const ws = await openWorkspace(home);
  const into = await ws.createDataset("all");
  const steps = {
    importImages: () => ws.importImages(join(folder, "img"), { into }),
    importMasks: () => ws.importMasks(join(folder, "masks")),
    reopen: async () => (await openWorkspace(home, { access: "read-only" })).images(),
  };
  /** @type {Record<string, number>} */
  const seconds = {};
  for (const [name, step] of Object.entries(steps)) {
    const start = performance.now();
    const { length } = await step();
    seconds[name] = (performance.now() - start) / 1000;
    if (length !== count) throw new Error(`${name} gave ${length} of ${count}.`);
  }
  await ws.close();
  return seconds;
}

const base = mkdtempSync(join(tmpdir(), "cytolens-bench-"));
try {
  const studies = COUNTS.map((count) => ({
    count,
    folder: join(base, String(count)),
    runs: /** @type {Record<string, number>[]} */ ([]),
  }));
  for (const { folder, count } of studies) writeStudy(folder, count);
  // Sizes alternate, so that other load on the machine falls on both. The first round only warms up.
  for (let run = 0; run <= RUNS; run++) {
    for (const { folder, count, runs } of studies) {
      const seconds = await importStudy(folder, count);
      if (run > 0) runs.push(seconds);
    }
  }
  console.log(`Median of ${RUNS}, on ${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
  for (const step of ["importImages", "importMasks", "reopen"]) {
    const [small = 0, large = 0] = studies.map(({ runs }) => median(runs, (seconds) => seconds[step]));
    console.log(
      `${step}: ${small.toFixed(2)} s for ${COUNTS[0]}, ${large.toFixed(2)} s for ${COUNTS[1]}, ratio ${(large / small).toFixed(1)}`,
    );
    if (step === "importImages" && large / small > MOST_RATIO) process.exitCode = 1;
  }
} finally {
  rmSync(base, { recursive: true, force: true });
}
