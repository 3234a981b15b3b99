// store-table FILE WORKSPACE
import { openWorkspace } from "cytolens";
import { args, finish, timed } from "../lib/job.js";

const [file, folder] = args;
const ws = await openWorkspace(folder);
const [ms] = await timed(() => ws.populate(file, { name: "cells" }));
await finish({ ms });
await ws.close();
