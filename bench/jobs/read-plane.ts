// read-plane FILE.tif
import { openWorkspace } from "cytolens";
import { args, finish, timed, total } from "../lib/job.js";

const ws = await openWorkspace();
const [image] = await ws.importImages(args[0]);
const [ms, plane] = await timed(() => image?.readPlane());
await finish({ ms }, [plane?.data.length ?? 0, total(plane?.data ?? [])]);
await ws.close();
