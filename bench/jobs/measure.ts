// measure FOLDER
import { openWorkspace } from "cytolens";
import { args, finish, timed, total } from "../lib/job.js";

const [folder] = args;
const ws = await openWorkspace();
const [ms, cells] = await timed(async () => {
  await ws.importImages(`${folder}/image.ome.tif`);
  return (await ws.image(1)).measure(`${folder}/mask.tif`);
});
const table = await cells.toArrow();
const names = [
  ...[
    "object_id",
    "area",
    "centroid_x",
    "bbox_max_y",
    "axis_major_length",
    "axis_minor_length",
    "eccentricity",
  ],
  ...["mean", "min", "max", "sum", "std"].flatMap((kind) =>
    Array.from({ length: 8 }, (_, c) => `c${c}_${kind}`),
  ),
];
await finish(
  { ms },
  names.map((name) => total(table.getChild(name)?.toArray())),
);
await ws.close();
