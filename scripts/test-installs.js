// `npm run test:installs`: installs the last commit in four ways outside the checkout, and runs the main job from
// each. `npm run test:installs -- wheel` does only the named ones. It needs the package registries, and Linux or macOS.
// PYTHON gives the path of another Python for the installs by pip, such as 3.10.
import { deepStrictEqual } from "node:assert";
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./lib/project.js";
import { announce, fail } from "./lib/run.js";
import { python, setUp } from "./lib/setup.js";

await setUp("test");
const scratch = mkdtempSync(join(tmpdir(), "cytolens-installs-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
const clone = join(scratch, "clone");
const gitUrl = `git+${pathToFileURL(clone)}`;
const jobs = join(clone, "test/installs");

/** Without what `npm run` adds, which points at the checkout. */
const clean = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|NODE$|INIT_CWD$|VIRTUAL_ENV$)/.test(name),
  ),
);
const withNode = {
  ...clean,
  npm_config_prefer_offline: "true",
  PATH: process.env.PATH?.replace(/[^:]*node_modules[^:]*:/g, ""),
};
const withoutNode = { ...clean, PATH: join(scratch, "bin") };

/**
 * @param {string} cwd
 * @param {NodeJS.ProcessEnv} env
 * @returns {(program: string, ...args: string[]) => string}
 */
const runner =
  (cwd, env) =>
  (program, ...args) =>
    execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

/**
 * What the job must find, worked out from the sample's CSV alone.
 * @param {string} folder
 */
function expected(folder) {
  const [header = [], ...lines] = readFileSync(join(folder, "sample/cells.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const rows = lines.map((line) => Object.fromEntries(header.map((name, at) => [name, line[at]])));
  const chosen = rows.filter(({ CD8, area }) => Number(CD8) > 300 && Number(area) > 40);
  const ids = chosen
    .filter(({ Image }) => Image === "P01_margin.ome.tif")
    .map((row) => Number(row.object_id));
  return { ids: ids.sort((a, b) => a - b), rows: chosen.length, objects: rows.length };
}

/**
 * @param {string} folder
 * @param {NodeJS.ProcessEnv} env
 * @param {string} command The installed `cytolens`.
 */
function checkCommandAndKernel(folder, env, command) {
  const run = runner(folder, env);
  run(command, "sample", "sample");
  run(command, "install-kernel", "--prefix", folder);
  const printed = run(python, join(jobs, "run_in_kernel.py"), folder, join(jobs, "main-job.ts"));
  deepStrictEqual(JSON.parse(printed), expected(folder));
}

/**
 * @param {string} folder
 * @param {(pip: (...args: string[]) => string) => string} source Gives what to install.
 */
function checkPip(folder, source) {
  const run = runner(folder, withoutNode);
  run(process.env.PYTHON ?? python, "-m", "venv", "env");
  const own = join(folder, "env/bin/python");
  /** @param {string[]} args */
  const pip = (...args) => run(own, "-m", "pip", "--disable-pip-version-check", "--quiet", ...args);
  pip("install", "--no-compile", source(pip));
  statSync(join(folder, "env/share/jupyter/labextensions/cytolens/package.json"));
  checkCommandAndKernel(folder, withoutNode, join(folder, "env/bin/cytolens"));
  deepStrictEqual(JSON.parse(run(own, join(jobs, "main_job.py"))), expected(folder));
}

/**
 * @param {string} folder
 * @param {string} source
 */
function checkNpm(folder, source) {
  const run = runner(folder, withNode);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", "install", "--no-audit", "--no-fund", source);
  checkCommandAndKernel(folder, withNode, join(folder, "node_modules/.bin/cytolens"));
  copyFileSync(join(jobs, "main-job.ts"), join(folder, "main-job.ts"));
  const tsc = [
    join(root, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--skipLibCheck",
  ];
  execFileSync(process.execPath, [...tsc, "main-job.ts"], { cwd: folder, stdio: "inherit" });
}

/**
 * @param {string} folder
 * @param {string} extension
 */
function built(folder, extension) {
  const name =
    readdirSync(folder).find((each) => each.endsWith(extension)) ?? fail(`No ${extension} was built.`);
  announce(`${name}: ${(statSync(join(folder, name)).size / 1e6).toFixed(1)} MB`);
  return join(folder, name);
}

/** @type {Record<string, (folder: string) => void>} */
const installs = {
  wheel: (folder) =>
    checkPip(folder, (pip) => {
      pip("wheel", "--no-deps", clone);
      return built(folder, ".whl");
    }),
  "pip-git": (folder) => checkPip(folder, () => gitUrl),
  tarball: (folder) => {
    const inClone = runner(clone, withNode);
    inClone("npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
    inClone("npm", "pack", "--silent", "--pack-destination", folder);
    checkNpm(folder, built(folder, ".tgz"));
  },
  "npm-git": (folder) => checkNpm(folder, gitUrl),
};

runner(scratch, withNode)("git", "clone", "--quiet", root, clone);
mkdirSync(withoutNode.PATH);
for (const program of ["git", "git-upload-pack", "sh", "uname"])
  symlinkSync(
    runner(scratch, withNode)("sh", "-c", `command -v ${program}`).trim(),
    join(withoutNode.PATH, program),
  );

const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : Object.keys(installs)) {
  const install =
    installs[name] ??
    fail(`No install is named "${name}". Choose from: ${Object.keys(installs).join(", ")}.`);
  announce(`Installing: ${name}`);
  const [folder, started] = [join(scratch, name), performance.now()];
  mkdirSync(folder);
  install(folder);
  rmSync(folder, { recursive: true });
  announce(`${name} passed in ${Math.round((performance.now() - started) / 1000)} s`);
}
