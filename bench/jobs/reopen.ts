// reopen WORKSPACE ENGINE CONDITION
import { openWorkspace } from "cytolens";
import { args, finish, timed, total } from "../lib/job.js";

const [folder, engine, condition] = args;
const [ms, { ws, rows }] = await timed(async () => {
  const ws = await openWorkspace(folder, { engine: engine as "wasm" | "native" });
  return { ws, rows: await (await ws.table("cells")).getWhereList(condition) };
});
await finish({ ms }, [rows.length, total(rows)]);
await ws.close();
