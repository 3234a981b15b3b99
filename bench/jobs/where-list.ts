// where-list WORKSPACE ENGINE CONDITION...
import { openWorkspace } from "cytolens";
import { median } from "d3-array";
import { args, finish, timed, total } from "../lib/job.js";

const [folder, engine, ...conditions] = args;
const ws = await openWorkspace(folder, { engine: engine as "wasm" | "native" });
const cells = await ws.table("cells");
const [times, answer]: [number[], number[]] = [[], []];
for (const condition of conditions) {
  const [ms, rows] = await timed(() => cells.getWhereList(condition));
  times.push(ms);
  answer.push(rows.length, total(rows));
}
await finish({ ms: Number(median(times.slice(1))) }, answer);
await ws.close();
