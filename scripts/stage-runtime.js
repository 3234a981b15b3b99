// `node scripts/stage-runtime.js FOLDER` copies there all that Node needs to run the built package on this
// platform. It is what the Python wheel holds.
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { root } from "./lib/project.js";
import { fail } from "./lib/run.js";

const target = resolve(process.argv[2] ?? fail("Give the folder to fill."));
const DUCKDB = "node_modules/@duckdb/duckdb-wasm/dist";

/** Licences are kept, whatever their extension. */
const UNUSED = [
  /^node_modules\/(?!.*\/(licen[cs]e|notice|copying)[^/]*$).*\.(map|md|[cm]?ts|flow)$/i,
  /^node_modules\/@types\//,
  /^node_modules\/@duckdb\/duckdb-wasm\/dist\/.*(coi|mvp)/,
  /^node_modules\/dejavu-fonts-ttf\/ttf\/(?!DejaVuSans\.ttf)/,
  new RegExp(`^node_modules/zeromq/build/(?!manifest\\.json|${process.platform}(/${process.arch}(/|$)|$))`),
];

/** @type {{ packages: Record<string, { dev?: boolean }> }} */
const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
const needed = Object.keys(packages).filter(
  (path) => path && !packages[path]?.dev && existsSync(join(root, path)),
);

for (const path of ["package.json", "dist", ...needed]) {
  /** @param {string} source */
  const filter = (source) => {
    const name = relative(root, source).replaceAll(sep, "/");
    // A package inside this one has its own entry in the lock file.
    return name !== `${path}/node_modules` && !UNUSED.some((pattern) => pattern.test(name));
  };
  cpSync(join(root, path), join(target, path), { recursive: true, filter });
}
// DuckDB is told where this is, but loads it only where WebAssembly has no exceptions: in no Node since 17.
writeFileSync(join(target, DUCKDB, "duckdb-mvp.wasm"), "");
