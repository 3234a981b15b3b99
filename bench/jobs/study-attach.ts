// study-attach WORKSPACE DATA SLIDES: makes the workspace of a study, with its first slide also as tables of its own.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "cytolens";
import { blankTiff } from "../lib/blank-tiff.js";
import { args, finish, timed } from "../lib/job.js";

const [folder, data, slides] = args;
const ws = await openWorkspace(folder, { engine: "native" });
const [first] = await ws.importImages(join(data, "slide_001.tif"));
await first?.addMask(join(data, "slide_001_mask.tif"));
mkdirSync(join(folder, "others"));
for (let slide = 2; slide <= Number(slides); slide++)
  writeFileSync(join(folder, "others", `slide_${String(slide).padStart(3, "0")}.tif`), blankTiff(8));
await ws.importImages(join(folder, "others"));
const [ms] = await timed(() => ws.populate(join(data, "cells"), { byReference: true }));
await finish({ ms });
const own = join(data, "cells/slide=slide_001/part-0.parquet");
await ws.populate(own, { name: "alone", byReference: true, target: first });
await ws.populate(own, { name: "stored", target: first });
await ws.close();
