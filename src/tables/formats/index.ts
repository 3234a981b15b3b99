import { FileError } from "../../common/errors.js";
import { infoAt, locate } from "../../images/locate.js";
import { openGroup } from "../../images/zarr/group.js";
import type { Files } from "../../storage/files.js";
import { hasFolders, isUrl, withoutCredentials } from "../../storage/http-urls.js";
import { archiveOf, under } from "../../storage/paths.js";
import { openZip } from "../../storage/zip.js";
import { retyped } from "./declared-types.js";
import { READABLE, readTableFile } from "./file.js";
import type { LoadedTable } from "./loaded-table.js";
import { globbed, isGlob, isServed, numberedParts, tablesIn } from "./many/find.js";
import { readMany } from "./many/read.js";
import { checkReadOptions, type ReadTableOptions } from "./options.js";

export { encodeCsv } from "./csv/write.js";
export { writeTable } from "./write.js";

const MATRIX = /^[^.].*\.mtx(\.gz)?$/i;

/** Nothing, if the folder holds no table. */
async function readFolder(path: string, files: Files, options: ReadTableOptions) {
  const group = await openGroup(path, files).catch((error) => {
    if (!isUrl(path) || /\.zarr(\/|$)/i.test(path)) throw error;
  });
  if (group)
    return retyped(await (await import("./zarr/read.js")).readZarrTable(group, options), path, options);
  const names = await files.list(path);
  const matrices: string[] = [];
  for (const name of names?.filter((each) => MATRIX.test(each)) ?? ["matrix.mtx.gz", "matrix.mtx"])
    if (names || (await isServed(under(path, name), files))) matrices.push(under(path, name));
  if (matrices.length === 1) return readTableFile(matrices[0] as string, files, options);
  const paths = matrices.length > 0 ? matrices : await (names ? tablesIn : numberedParts)(path, files);
  if (paths.length === 0) return undefined;
  return readMany(paths, options, (each, own) => readTable(each, files, own), path);
}

/** A zip of a Zarr store holds it at the top, or in its only folder. */
async function zippedStore(path: string, files: Files): Promise<{ path: string; files: Files }> {
  const zip = await openZip(path, files);
  const [first, other] = (await zip.files.list(path))?.filter((name) => name !== "__MACOSX") ?? [];
  return { path: first !== undefined && other === undefined ? under(path, first) : path, files: zip.files };
}

/**
 * Reads a table in whichever format its content shows: from a file or a store, or from the files of a folder, a
 * list or a glob.
 */
export async function readTable(
  source: string | readonly string[],
  files: Files,
  options: ReadTableOptions = {},
): Promise<LoadedTable> {
  checkReadOptions(options);
  const readOne = (path: string, own: ReadTableOptions) => readTable(path, files, own);
  const expanded = async (path: string) =>
    isGlob(withoutCredentials(path)) &&
    hasFolders(path) &&
    !(await (isUrl(path) ? infoAt(files, path) : locate(path, files)))
      ? globbed(path, files)
      : undefined;
  if (typeof source !== "string") {
    const paths = await Promise.all(source.map(async (path) => (await expanded(path)) ?? path));
    return readMany([...new Set(paths.flat())], options, readOne);
  }
  const matches = await expanded(source);
  if (matches) return readMany(matches, options, readOne);

  const { location, doubt } = (await locate(source, files)) ?? {};
  const folder = location?.head
    ? /\.zarr\.zip$/i.test(source) && (await zippedStore(source, files))
    : location;
  if (!folder) return readTableFile(source, (archiveOf(source) && location?.files) || files, options);
  const table = await readFolder(folder.path, folder.files, options);
  if (table) return table;
  // The URL itself explains best why nothing is there.
  if (doubt) return readTableFile(source, files, options);
  throw new FileError(source, `is a folder without a table. ${READABLE}`);
}
