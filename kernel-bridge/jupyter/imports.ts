import { createRequire, isBuiltin, register } from "node:module";
import { isAbsolute, join, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { suggestion } from "../../src/common/suggest.js";
import * as library from "../../src/index.js";
import type { CellRuntime } from "./compile-cell.js";

let hooked = false;
let requests = 0;

async function importFrom(parent: string, specifier: string): Promise<object> {
  if (specifier === "cytolens") return library;
  if (isBuiltin(specifier)) return import(specifier);
  // The hooks cost a thread, which most notebooks never need.
  if (!hooked) register("./import-hooks.js", import.meta.url);
  hooked = true;

  // CommonJS files have a cache of their own, which would hide an edit.
  const { cache } = createRequire(parent);
  for (const path of Object.keys(cache)) if (!path.includes(`${sep}node_modules${sep}`)) delete cache[path];

  const target = isAbsolute(specifier) ? pathToFileURL(specifier).href : specifier;
  // The number keeps Node from answering out of its cache of resolved names.
  return import(`cytolens-cell:${encodeURIComponent(JSON.stringify([target, parent, requests++]))}`);
}

/** Lets a cell import as if it were a file in the notebook's folder. */
export function cellRuntime(folder: string): CellRuntime {
  const filename = join(folder, "notebook.ts");
  const url = pathToFileURL(filename).href;
  return {
    meta: { url, filename, dirname: folder },
    import: (specifier) => importFrom(url, String(specifier)),
    async importNames(specifier, names) {
      const module = await importFrom(url, specifier);
      const missing = names.find((name) => !(name in module));
      if (missing === undefined) return module;
      // Node cannot always tell the names that a CommonJS package exports.
      const merged = { ...Object(Reflect.get(module, "default")), ...module };
      if (names.every((name) => name in merged)) return merged;
      const hint = suggestion(missing, Object.keys(module));
      throw new SyntaxError(`"${specifier}" does not export "${missing}". ${hint}`);
    },
  };
}
