// Node's module hooks, which run on a thread of their own. They apply to imports made by cells and by the
// user's own files; packages and Cytolens itself load as they always do.
import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { FileError, InputError } from "../../src/common/errors.js";
import { CompileError, stripTypes } from "./strip-types.js";

const DIST = new URL("../../", import.meta.url).href;
const LIBRARY = `${DIST}src/index.js`;
const VERSIONED = /\?version=\d+$/;

/** Node never forgets a module, so once any local file has changed, all of them are loaded under a new URL. */
let version = 0;
const stamps = new Map<string, string>();

function stampOf(path: string): string {
  const stat = statSync(path, { throwIfNoEntry: false });
  return `${stat?.mtimeMs} ${stat?.size}`;
}

/** TypeScript lets `./a.js` and `./a` stand for `./a.ts`. */
function spellings(path: string): string[] {
  const endings = [".ts", ".js", "/index.ts", "/index.js"];
  return [path, path.replace(/\.(m?)js$/, ".$1ts"), ...endings.map((ending) => path + ending)];
}

export const resolve: ResolveHook = async (request, context, next) => {
  let specifier = request;
  let { parentURL = "" } = context;
  if (request.startsWith("cytolens-cell:")) {
    [specifier, parentURL] = JSON.parse(decodeURIComponent(new URL(request).pathname));
    if ([...stamps].some(([path, stamp]) => stampOf(path) !== stamp)) {
      version++;
      stamps.clear();
    }
  } else if (request !== "cytolens" && !VERSIONED.test(parentURL)) return next(request, context);
  if (specifier === "cytolens") return { url: LIBRARY, shortCircuit: true };

  const isPath = /^(\.{0,2}\/|file:)/.test(specifier);
  const attempts = isPath
    ? spellings(specifier).map((spelling) => [spelling, parentURL] as const)
    : [parentURL, LIBRARY].map((parent) => [specifier, parent] as const);
  for (const [name, parent] of attempts) {
    try {
      const found = await next(name, { ...context, parentURL: parent });
      const { url } = found;
      if (!url.startsWith("file:") || url.startsWith(DIST)) return found;
      if (url.includes("/node_modules/") && !url.endsWith(".json")) return found;
      const path = fileURLToPath(url);
      if (!stamps.has(path)) stamps.set(path, stampOf(path));
      return { ...found, url: `${url}${url.includes("?") ? "&" : ""}?version=${version}` };
    } catch (error) {
      if (!/MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT/.test((error as { code?: string }).code ?? ""))
        throw error;
    }
  }
  // Node remembers nothing of a failure here, so the import works once the file or package is there.
  const folder = fileURLToPath(new URL(".", parentURL));
  const remedy = isPath ? "Check the path." : "If it is a package, run `npm install` for it there.";
  throw new InputError(`Cannot find "${specifier}" from ${folder}. ${remedy}`);
};

export const load: LoadHook = async (url, context, next) => {
  if (!VERSIONED.test(url)) return next(url, context);
  const path = fileURLToPath(url);
  if (!/\.(m?ts|json)$/.test(path)) return next(url, context);
  try {
    const { code } = await stripTypes((await readFile(path, "utf8")).replace(/^\uFEFF/, ""), {
      loader: path.endsWith(".json") ? "json" : "ts",
      format: "esm",
      sourcefile: path,
      sourcemap: "inline",
    });
    return { format: "module", source: code, shortCircuit: true };
  } catch (error) {
    throw error instanceof CompileError ? new FileError(path, error.message, { line: error.line }) : error;
  }
};
