// Imports 100,000 synthetic cell outlines from GeoJSON, and compares the workspace with an empty one.
// Run `node scripts/build.js library`, then `node bench/rois.js`. Times are CPU time.
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { median } from "d3-array";
import { encodeTiff } from "#dist/src/images/write-tiff.js";
import { openWorkspace } from "#dist/src/index.js";

const [CELLS, VERTICES, MEASUREMENTS, ACROSS] = [100_000, 30, 20, 320];
const SIDE = 12 * ACROSS;

/** @param {number} index */
function cell(index) {
  const outline = Array.from({ length: VERTICES + 1 }, (_, vertex) => {
    const angle = (2 * Math.PI * (vertex % VERTICES)) / VERTICES;
    const point = [
      12 * (index % ACROSS) + 5 * Math.cos(angle),
      12 * Math.floor(index / ACROSS) + 5 * Math.sin(angle),
    ];
    return point.map((position) => Number((position + 6).toFixed(2)));
  });
  const values = Array.from({ length: MEASUREMENTS }, (_, at) => [
    `Cell: marker ${at} mean`,
    Math.sqrt(index + at),
  ]);
  return JSON.stringify({
    type: "Feature",
    id: crypto.randomUUID(),
    geometry: { type: "Polygon", coordinates: [outline] },
    properties: {
      objectType: "cell",
      classification: { name: "Tumor" },
      measurements: Object.fromEntries(values),
    },
  });
}

/** @param {() => unknown} work @returns {Promise<number>} milliseconds */
async function cpuTime(work, runs = 1) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const before = process.cpuUsage();
    await work();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
  }
  return Math.round(10 * (median(times) ?? 0)) / 10;
}

const folder = mkdtempSync(join(tmpdir(), "cytolens-bench-"));
try {
  const path = join(folder, "cells.geojson");
  writeFileSync(path, `[${Array.from({ length: CELLS }, (_, index) => cell(index)).join()}]`);
  writeFileSync(
    join(folder, "slide.tif"),
    encodeTiff({ width: SIDE, height: SIDE, dtype: "uint8", planes: [new Uint8Array(SIDE ** 2)] }),
  );
  const ws = await openWorkspace(folder);
  await ws.importImages(join(folder, "slide.tif"));
  const image = await ws.image(1);
  const upkeep = async () => ({
    open: await cpuTime(async () => (await openWorkspace(folder, { access: "read-only" })).close(), 15),
    commit: await cpuTime(() => image.addTag(crypto.randomUUID()), 15),
  });
  console.log(
    `${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, ${statSync(path).size} bytes`,
  );
  console.log("Without ROIs, ms:", await upkeep());
  const imported = await cpuTime(() => image.importRois(path));
  console.log("With them, ms:", await upkeep());
  console.log("Listing them, ms:", await cpuTime(() => image.rois()));
  const parsed = await cpuTime(() => JSON.parse(readFileSync(path, "utf8")));
  console.log(`Import: ${imported} ms, ${(imported / parsed).toFixed(1)} times JSON.parse of the file`);
  await ws.close();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
