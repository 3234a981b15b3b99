// rois FOLDER: imports 100,000 synthetic cell outlines from GeoJSON.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "cytolens";
import { median } from "d3-array";
import { blankTiff } from "../lib/blank-tiff.js";
import { args, finish, timed } from "../lib/job.js";

const [CELLS, VERTICES, MEASUREMENTS, ACROSS] = [100_000, 30, 20, 320];
const SIDE = 12 * ACROSS;

function cell(index: number): string {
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

async function usualTime(work: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 15; run++) times.push((await timed(work))[0]);
  return Number(median(times));
}

const [folder] = args;
const path = join(folder, "cells.geojson");
writeFileSync(path, `[${Array.from({ length: CELLS }, (_, index) => cell(index)).join()}]`);
writeFileSync(join(folder, "slide.tif"), blankTiff(SIDE));
const ws = await openWorkspace(folder);
await ws.importImages(join(folder, "slide.tif"));
const image = await ws.image(1);
const open = async () => (await openWorkspace(folder, { access: "read-only" })).close();
const commit = () => image.addTag(crypto.randomUUID());

const without = { openEmpty: await usualTime(open), commitEmpty: await usualTime(commit) };
const [ms] = await timed(() => image.importRois(path));
const upkeep = { open: await usualTime(open), commit: await usualTime(commit) };
const [list, { length }] = await timed(() => image.rois());
if (length !== CELLS) throw new Error(`${length} of ${CELLS} ROIs were imported.`);
const [parse] = await timed(() => JSON.parse(readFileSync(path, "utf8")));
await finish({ ms, list, parse, ...without, ...upkeep });
await ws.close();
