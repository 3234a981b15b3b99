// What `npm start`, `test` and `bench` all need. It runs before anything is installed, so it imports only Node.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { filesIn, OMERO_WORKER, root } from "./project.js";
import { announce, fail, succeeds, succeedsLater } from "./run.js";

const venv = join(root, ".venv");
const PROGRAMS = process.platform === "win32" ? "Scripts" : "bin";
const venvPrograms = join(venv, PROGRAMS);
export const python = join(venvPrograms, "python");
/** As if `.venv` had been activated. */
export const venvEnvironment = {
  ...process.env,
  VIRTUAL_ENV: venv,
  PATH: venvPrograms + delimiter + process.env.PATH,
};
const PIP_INSTALL = [
  "-m",
  "pip",
  "install",
  "--disable-pip-version-check",
  ...(process.env.CI ? ["--quiet"] : []),
];
/** pip would compile on one core, and also the packages' own tests. A file that does not compile is left, as pip does. */
const COMPILE = String.raw`import compileall, re, sysconfig
compileall.compile_dir(sysconfig.get_path("purelib"), rx=re.compile(r"site-packages.*[/\\]tests[/\\]"), quiet=2, workers=0)`;
const command = "dist/kernel-bridge/command.js";
const online = "Check the connection to the package registry, and run the command again.";

/**
 * Does a step unless its inputs are as they were when it last succeeded. Its stamp lies among what it
 * makes, so that deleting that has it done again.
 * @param {{ title: string, stamp: string, files?: string[], facts?: string[], advice: string }} step
 * @param {() => boolean} work
 */
function unlessDone({ title, stamp, files = [], facts = [], advice }, work) {
  const hash = createHash("sha256").update(JSON.stringify([files, facts]));
  for (const file of files) hash.update(readFileSync(join(root, file)));
  const [digest, path] = [hash.digest("hex"), join(root, stamp)];
  if (existsSync(path) && readFileSync(path, "utf8") === digest) return;
  announce(`${title}…`);
  rmSync(path, { force: true });
  if (!work()) fail(`${title} failed. ${advice}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, digest);
}

/**
 * @param {string} program
 * @param {number} minor
 * @param {string} [modules] What it must be able to import.
 */
function isPython(program, minor, modules = "sys") {
  return (
    spawnSync(program, ["-c", `import ${modules}; sys.exit(sys.version_info < (3, ${minor}))`]).status === 0
  );
}

/**
 * @param {string} folder
 * @param {number} minor The oldest Python 3 that will do.
 */
function createEnvironment(folder, minor) {
  const { PYTHON = "python3" } = process.env;
  const named = [PYTHON, "python3", "python", "python3.13", "python3.12", "python3.11", "python3.10"];
  const found = named.find((program) => isPython(program, minor));
  if (!found) fail(`This needs Python 3.${minor} or later. Install it, or set PYTHON to where it is.`);
  announce(`Creating the Python environment ${folder}…`);
  if (!succeeds(found, ["-m", "venv", "--clear", folder])) {
    fail("Python cannot create an environment. On Debian and Ubuntu, install python3-venv.");
  }
}

/**
 * Installs a group of pyproject.toml into an environment, which it creates if need be. Gives that one's Python.
 * @param {string} group
 * @param {string} folder Relative to the project's root.
 */
export function installGroup(group, folder) {
  const program = join(root, folder, PROGRAMS, "python");
  // The package runs on Python 3.10. The tests and benchmarks also need zarr 3, which does not.
  const minor = group === "notebook" ? 10 : 11;
  if (!isPython(program, minor, "sys, pip")) createEnvironment(folder, minor);

  unlessDone(
    {
      title: `Installing Python packages (${group})`,
      stamp: `${folder}/${group}.stamp`,
      files: ["pyproject.toml"],
      advice: online,
    },
    () =>
      succeeds(program, [...PIP_INSTALL, "pip>=25.1"]) &&
      succeeds(program, [...PIP_INSTALL, "--no-compile", "--group", group]) &&
      succeeds(program, ["-W", "ignore", "-c", COMPILE]),
  );
  return program;
}

/**
 * The environment of `npm run test:omero`. omero-py needs Ice 3.6, which has no wheel, so that comes from conda-forge
 * with a Python of its own. Gives that Python.
 */
export function setUpOmero() {
  const folder = ".cache/omero";
  const packages = ["python=3.11", "zeroc-ice=3.6.5", "openssl", "pip"];
  unlessDone(
    {
      title: "Installing Ice from conda-forge",
      stamp: `${folder}/ice.stamp`,
      facts: [root, ...packages],
      advice: online,
    },
    () => {
      const conda = ["micromamba", "mamba", "conda"].find(
        (program) => spawnSync(program, ["--version"]).status === 0,
      );
      if (!conda) fail("The OMERO tests take Ice from conda-forge. Install micromamba, mamba or conda.");
      rmSync(join(root, folder), { recursive: true, force: true });
      const flags = [
        "--yes",
        "--quiet",
        "--prefix",
        join(root, folder),
        "--override-channels",
        "--channel",
        "conda-forge",
      ];
      return succeeds(conda, ["create", ...flags, ...packages]);
    },
  );
  return installGroup("omero", folder);
}

/** @param {"notebook" | "test" | "bench"} group The Python packages to install, as pyproject.toml names them. */
export async function setUp(group) {
  if (Number.parseInt(process.versions.node, 10) < 20)
    fail(`Node 20 or later is needed; this is ${process.version}.`);

  // In a process of its own, while this one does Node's part.
  const installing = succeedsLater(process.execPath, ["scripts/install-python.js", group]);

  unlessDone(
    {
      title: "Installing npm packages",
      stamp: "node_modules/.stamp",
      files: ["package-lock.json"],
      advice: online,
    },
    // No dependency needs its install script: their binaries come in the packages.
    () =>
      succeeds("npm", [
        "install",
        "--no-save",
        "--include=dev",
        "--ignore-scripts",
        "--no-audit",
        "--no-fund",
      ]),
  );

  const sources = filesIn("src", "widget", "kernel-bridge").filter(
    (file) =>
      !file.startsWith("kernel-bridge/python/") || (file.startsWith(OMERO_WORKER) && file.endsWith(".py")),
  );
  unlessDone(
    {
      title: "Building",
      stamp: "dist/.stamp",
      files: [...sources, "scripts/build.js", "package-lock.json"],
      advice: "The messages above say where.",
    },
    () => succeeds(process.execPath, ["scripts/build.js"]),
  );

  if (!(await installing)) process.exit(1);
  // Or else Node takes JupyterLab's own scripts for ES modules, as this project's are, and they fail.
  writeFileSync(join(venv, "package.json"), '{ "type": "commonjs" }\n');

  unlessDone(
    {
      title: "Installing the Python package in .venv",
      stamp: ".venv/package.stamp",
      files: ["pyproject.toml", "kernel-bridge/python/hatch_build.py"],
      facts: [root],
      advice: "The messages above say why.",
    },
    // Editable, so it runs from the checkout. All that it and its build need is in the group.
    () => succeeds(python, [...PIP_INSTALL, "--no-deps", "--no-build-isolation", "--editable", "."]),
  );

  unlessDone(
    {
      title: "Registering the kernel in .venv",
      stamp: ".venv/share/jupyter/kernels/cytolens/.stamp",
      files: ["kernel-bridge/jupyter/kernelspec.ts", "dist/labextension/package.json"],
      facts: [root, process.execPath],
      advice: "Check that .venv can be written.",
    },
    () => succeeds(process.execPath, [command, "install-kernel", "--prefix", venv]),
  );

  unlessDone(
    {
      title: "Making the synthetic sample",
      stamp: "notebooks/sample/.stamp",
      files: filesIn("src/cli/sample"),
      advice: "Check that notebooks/ can be written.",
    },
    () => {
      rmSync(join(root, "notebooks/sample"), { recursive: true, force: true });
      return succeeds(process.execPath, [command, "sample", "notebooks/sample"]);
    },
  );
}

/** The site's packages, which nothing else needs. */
export function setUpSite() {
  unlessDone(
    {
      title: "Installing the site's npm packages",
      stamp: "site/node_modules/.stamp",
      files: ["site/package-lock.json"],
      advice: online,
    },
    () =>
      succeeds("npm", [
        "ci",
        "--prefix",
        "site",
        "--include=dev",
        "--ignore-scripts",
        "--no-audit",
        "--no-fund",
      ]),
  );
}
