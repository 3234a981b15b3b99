// `npm start`: sets up what is missing and opens the tour. Flags after `--` go to JupyterLab.
import { spawn } from "node:child_process";
import { root } from "./lib/project.js";
import { announce } from "./lib/run.js";
import { python, setUp, venvEnvironment } from "./lib/setup.js";

await setUp("notebook");

const flags = process.argv.slice(2);
const choosesPlace = flags.some((flag) => /default_url|root_dir|notebook[-_]dir|\.ipynb$/.test(flag));
const defaults = [
  ...(choosesPlace ? [] : ["--LabApp.default_url=/lab/tree/notebooks/tour.ipynb"]),
  // In a container, root is often the only user.
  ...(process.getuid?.() === 0 && !flags.includes("--allow-root") ? ["--allow-root"] : []),
];

announce("Starting JupyterLab…");
const lab = spawn(python, ["-m", "jupyterlab", ...defaults, ...flags], {
  cwd: root,
  stdio: "inherit",
  env: venvEnvironment,
});
// A terminal sends Ctrl-C to JupyterLab itself, which asks before it stops.
process.on("SIGINT", () => process.stdin.isTTY || lab.kill("SIGTERM"));
process.on("SIGTERM", () => lab.kill("SIGTERM"));
lab.on("exit", (code) => process.exit(code ?? 1));
