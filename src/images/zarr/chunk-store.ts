import type { AsyncReadable } from "zarrita";
import type { JsonObject } from "../../common/json.js";
import type { Files } from "../../storage/files.js";
import { damaged } from "../failures.js";
import { joinPath } from "../paths.js";

/** The options of one read of a chunk. zarrita hands them to the store, which notes the file for errors. */
export interface Reading {
  signal: AbortSignal;
  last: { file: string };
}

/** The chunks of the array at `path` as zarrita wants them, with `metadata` in place of the array's own. */
export function chunkStore(path: string, files: Files, metadata: JsonObject): AsyncReadable {
  // Early OME-Zarr nests chunks in folders without saying so. Taking them for absent would show a blank image.
  let separators = metadata.chunks && !metadata.dimension_separator ? [".", "/"] : ["."];

  function fileOf(key: string, options: unknown): string {
    const file = joinPath(path, key);
    (options as Reading).last.file = file;
    return file;
  }

  return {
    async get(key, options) {
      if (key === "/zarr.json" || key === "/.zarray")
        return new TextEncoder().encode(JSON.stringify(metadata));
      for (const separator of separators) {
        const bytes = await files.read(fileOf(key.replaceAll(".", separator), options), {
          signal: options?.signal,
        });
        if (!bytes) continue;
        separators = [separator];
        return bytes;
      }
      return undefined;
    },

    async getRange(key, wanted, options) {
      const file = fileOf(key, options);
      const signal = options?.signal;
      const length = "suffixLength" in wanted ? wanted.suffixLength : wanted.length;
      const end = "suffixLength" in wanted ? (await files.stat(file, signal))?.size : wanted.offset + length;
      if (end === undefined) return undefined;
      if (Number.isSafeInteger(end) && end >= length) {
        const bytes = await files.read(file, { range: { offset: end - length, length }, signal });
        // A shard whose index comes first is found to be absent only here.
        if (bytes ? bytes.length === length : end === length) return bytes;
      }
      throw damaged(file, "the shard ends before its chunks do");
    },
  };
}
