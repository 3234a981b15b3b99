import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** The only Python that is part of the build. */
export const OMERO_WORKER = "kernel-bridge/python/cytolens/_omero";

/**
 * Every file below the given folders, relative to the project's root.
 * @param {...string} folders
 * @returns {string[]}
 */
export function filesIn(...folders) {
  return folders
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
        const path = `${folder}/${entry.name}`;
        return entry.isDirectory() ? filesIn(path) : [path];
      }),
    )
    .sort();
}

/** @param {string} path A module of `dist/`. */
export const importBuilt = (path) => import(pathToFileURL(join(root, "dist", path)).href);
