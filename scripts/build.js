// Builds dist/. `node scripts/build.js library widget` builds only the named parts.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { filesIn, OMERO_WORKER, root } from "./lib/project.js";

/**
 * Replaces files whole, and only those that changed, since a kernel may be running from them.
 * @param {{ path: string, contents: Uint8Array, text: string }[]} outputs
 */
function publish(outputs) {
  for (const { path, contents, text } of outputs) {
    if (existsSync(path) && readFileSync(path).equals(contents)) continue;
    mkdirSync(dirname(path), { recursive: true });
    const draft = `${path}.${process.pid}.tmp`;
    writeFileSync(draft, contents, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
    renameSync(draft, path);
  }
}

/** These import packages that Node cannot load as they are published. */
const BUNDLED = ["kernel-bridge/jupyter/widget-helpers.ts"];

/** One output a module, so that workers and lazily loaded readers stay files of their own. */
async function library() {
  const sources = filesIn("src", "kernel-bridge").filter((file) => /(?<!\.d)\.ts$/.test(file));
  for (const bundle of [false, true]) {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: sources.filter((file) => BUNDLED.includes(file) === bundle),
      bundle,
      outbase: ".",
      outdir: "dist",
      format: "esm",
      target: "node20",
      write: false,
    });
    publish(outputFiles);
  }
  // The OMERO worker runs in any Python that has omero-py, so it comes with the npm package too.
  publish(
    filesIn(OMERO_WORKER)
      .filter((file) => file.endsWith(".py"))
      .map((file) => ({
        path: join(root, file.replace(OMERO_WORKER, "dist/python/cytolens_omero")),
        contents: readFileSync(join(root, file)),
        text: "",
      })),
  );
  for (const output of filesIn("dist/src", "dist/kernel-bridge")) {
    const source = output.replace(/^dist\//, "").replace(/\.(d\.ts|js)$/, ".ts");
    if (!output.endsWith(".tmp") && !existsSync(join(root, source)))
      rmSync(join(root, output), { force: true });
  }
  await sidecar();
}

/**
 * Python's Node process runs no user's JavaScript, so it can have a copy of the library in a few files.
 * Loading the 400 modules one by one would take most of its start.
 */
async function sidecar() {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["kernel-bridge/sidecar/main.ts"],
    outdir: "dist/sidecar",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => name !== "apache-arrow",
    ),
    write: false,
  });
  publish(outputFiles);
  for (const output of filesIn("dist/sidecar"))
    if (!output.endsWith(".tmp") && !outputFiles.some(({ path }) => path === join(root, output)))
      rmSync(join(root, output), { force: true });
}

async function widget() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: { loader: "widget/loader.ts", app: "widget/app.tsx" },
    outdir: "dist/widget",
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    loader: { ".css": "text", ".glsl": "text" },
    define: { "process.env.NODE_ENV": '"production"' },
    write: false,
  });
  // Kernels send the application compressed, and doing that themselves would hold up their first view.
  const packed = outputFiles
    .filter(({ path }) => path.endsWith("app.js"))
    .map(({ path, contents }) => ({
      path: `${path}.gz`,
      contents: gzipSync(contents, { level: 9 }),
      text: "",
    }));
  publish([...outputFiles, ...packed]);
}

/** As JupyterLab wants it in its folder `labextensions`. Browsers keep the script for good, so its name holds its hash. */
async function labextension() {
  const outdir = join(root, "dist/labextension");
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["widget/lab-extension.ts"],
    outdir,
    entryNames: "static/remoteEntry.[hash]",
    bundle: true,
    format: "iife",
    target: "es2022",
    write: false,
  });
  const { name, version, license } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const load = `static/${basename(outputFiles[0]?.path ?? "")}`;
  const text = JSON.stringify({
    name,
    version,
    license,
    jupyterlab: { _build: { load, extension: "./extension" } },
  });
  publish([...outputFiles, { path: join(outdir, "package.json"), contents: Buffer.from(text), text }]);
  for (const file of filesIn("dist/labextension/static")) if (!file.endsWith(load)) rmSync(join(root, file));
}

/** An exported page opens no file, so it leaves out the libraries that read them. They are only loaded on first use. */
const FILE_LIBRARIES = [
  "h5wasm",
  "hyparquet*",
  "@foxglove/wasm-lz4*",
  "zstddec",
  "sql.js",
  "zarrita",
  "aws4fetch",
  "@zip.js/*",
  "@cornerstonejs/*",
];

/** The library, for pages that `exportHtml` writes. Classic scripts, since a page on disk cannot start a module worker. */
async function page() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["kernel-bridge/page/main.ts", "kernel-bridge/page/duckdb-worker.ts"],
    outdir: "dist/page",
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    external: FILE_LIBRARIES,
    alias: {
      "@duckdb/duckdb-wasm/blocking": "./node_modules/@duckdb/duckdb-wasm/dist/duckdb-browser-blocking.mjs",
    },
    write: false,
  });
  publish(outputFiles);
}

async function types() {
  // `npm test` checks them.
  const flags = [
    "--noCheck",
    "--noEmit",
    "false",
    "--declaration",
    "--emitDeclarationOnly",
    "--outDir",
    "dist",
  ];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], {
    cwd: root,
    stdio: "inherit",
  });
}

/** @type {Record<string, () => Promise<void>>} */
const parts = { library, widget, labextension, page, types };
const wanted = process.argv.slice(2);
for (const name of wanted.length > 0 ? wanted : Object.keys(parts)) {
  const part = parts[name];
  if (!part) throw new Error(`No part is named "${name}". Choose from: ${Object.keys(parts).join(", ")}.`);
  await part();
}
