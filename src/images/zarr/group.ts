import { FileError } from "../../common/errors.js";
import { type JsonObject, objectOf, parseJson } from "../../common/json.js";
import { decodeText } from "../../common/text.js";
import type { Files } from "../../storage/files.js";
import { decoding } from "../failures.js";
import { joinPath } from "../paths.js";

/** A group of a Zarr store, in either version of the format. */
export interface Group {
  path: string;
  files: Files;
  version: 2 | 3;
  attributes: JsonObject;
  /** The attributes that OME-Zarr defines: under `ome` since 0.5, and at the top before. */
  ome: JsonObject;
}

async function readJson(path: string, files: Files): Promise<JsonObject | undefined> {
  const bytes = await files.read(path);
  return bytes && objectOf(await decoding(path, "its JSON", () => parseJson(decodeText(bytes))));
}

/** Reads `.zattrs` or `.zarray` in version 2, and `zarr.json` in version 3, trying `likely` first. */
export async function readMetadata(path: string, files: Files, v2Name: string, likely: 2 | 3) {
  let failure: unknown;
  for (const version of likely === 3 ? ([3, 2] as const) : ([2, 3] as const)) {
    try {
      const json = await readJson(joinPath(path, version === 3 ? "zarr.json" : v2Name), files);
      if (json) return { version, json };
    } catch (error) {
      // A server may deny what does not exist, so the other version still gets its turn.
      if (!(error instanceof FileError)) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
  return undefined;
}

export async function openGroup(path: string, files: Files, likely: 2 | 3 = 3): Promise<Group | undefined> {
  const found = await readMetadata(path, files, ".zattrs", likely);
  if (!found) return undefined;
  const attributes = found.version === 3 ? objectOf(found.json.attributes) : found.json;
  return {
    path,
    files,
    version: found.version,
    attributes,
    ome: { ...attributes, ...objectOf(attributes.ome) },
  };
}

/** Metadata names its children, and must not reach out of the store with them. */
export function childPath(parent: Group, relative: string): string {
  if (!relative.split(/[\\/]/).includes("..")) return joinPath(parent.path, relative);
  throw invalid(parent, `the path "${relative}" leads out of its group`);
}

export function childGroup(parent: Group, relative: string): Promise<Group | undefined> {
  return openGroup(childPath(parent, relative), parent.files, parent.version);
}

export function invalid({ path }: { path: string }, problem: string): FileError {
  return new FileError(path, `is not valid OME-Zarr: ${problem}. Mend its metadata or export it again.`);
}

const MAX_UNLISTED_CHILDREN = 100_000;

/** The groups 0, 1, 2… under `relative`, up to the first gap. A server cannot be asked for a list. */
export async function numberedChildren(parent: Group, relative = ""): Promise<string[]> {
  const names: string[] = [];
  while (names.length < MAX_UNLISTED_CHILDREN && (await childGroup(parent, `${relative}/${names.length}`)))
    names.push(String(names.length));
  return names;
}
