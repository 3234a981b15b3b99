// populate FILE ENGINE CONDITION
import { openWorkspace } from "cytolens";
import { args, finish, timed, total } from "../lib/job.js";

const [file, engine, condition] = args;
const [ms, { ws, cells }] = await timed(async () => {
  const ws = await openWorkspace(undefined, { engine: engine as "wasm" | "native" });
  const cells = await ws.populate(file);
  await cells.toArrow();
  return { ws, cells };
});
const rows = await cells.getWhereList(condition);
await finish({ ms }, [rows.length, total(rows)]);
await ws.close();
