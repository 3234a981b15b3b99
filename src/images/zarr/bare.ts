// Zarr without OME's metadata: one array, or a group of them, such as Xenium's `cells.zarr.zip`.

import { mapFew } from "../../common/async.js";
import { FileError } from "../../common/errors.js";
import { listOf } from "../../common/json.js";
import { naturalOrder } from "../../common/words.js";
import { folderOf, under } from "../../storage/paths.js";
import { arrayFile, isPicture, type StoredArray } from "../arrays/array-file.js";
import { storedTypeOf } from "../arrays/stored-type.js";
import { statedAxes } from "../axes/dimensions.js";
import { missing, notAnImage } from "../failures.js";
import type { ImageLocation, ImageReader } from "../reader.js";
import { openArray, type ZarrArray } from "./array.js";
import { openGroup, readMetadata } from "./group.js";
import { isZarrGroup, storeAt } from "./reader.js";

const DEEPEST = 6;

type Store = Pick<ImageLocation, "path" | "files">;

async function arrayMetadata({ path, files }: Store) {
  const found = await readMetadata(path, files, ".zarray", 3);
  return found?.json.shape ? found : undefined;
}

export async function isZarrArray(store: Store): Promise<boolean> {
  return (await arrayMetadata(store)) !== undefined;
}

async function arraysIn(store: Store, names: string[] = []): Promise<StoredArray[]> {
  const { path, files } = store;
  const { json, version = 3 } = (await arrayMetadata(store)) ?? {};
  if (json) {
    const shape = listOf(json.shape) as number[];
    // A lone array of another type is refused by name when it is opened.
    if (!isPicture(shape) || (names.length > 0 && !storedTypeOf(json.data_type ?? json.dtype))) return [];
    const { attributes = {} } = (await openGroup(path, files, version)) ?? {};
    const axes = statedAxes(listOf(json.dimension_names ?? attributes._ARRAY_DIMENSIONS), shape);
    const open = async () =>
      (await openArray({ path, files, version, attributes, ome: {} }, "")) as ZarrArray;
    return [{ name: names.join("/"), axes, attributes, open }];
  }
  const children = (names.length < DEEPEST && (await files.list(path))) || [];
  if (children.includes("obs") && children.includes("var")) {
    if (names.length > 0) return [];
    throw notAnImage(path, "table");
  }
  const inChild = async (name: string) => {
    const child = { path: under(path, name), files };
    return (await files.stat(child.path))?.kind === "folder" ? arraysIn(child, [...names, name]) : [];
  };
  return (await mapFew(children.sort(naturalOrder), inChild)).flat();
}

export const bareZarrReader: ImageReader = {
  format: "Zarr",
  async recognizes(location) {
    const store = await storeAt(location);
    return !!store && ((await isZarrArray(store)) || (await isZarrGroup(store)));
  },
  async open(location) {
    const store = await storeAt(location);
    if (!store) throw missing(location.path);
    const arrays = await arraysIn(store);
    if (arrays.length === 0)
      throw new FileError(
        location.path,
        "is Zarr without OME-Zarr metadata, and no array of two or more dimensions is found in it. Give the path of an array, or of the group that has the multiscales.",
      );
    const parent = await openGroup(folderOf(store.path), store.files).catch(() => undefined);
    const level = `It is one level of an OME-Zarr. For its axes, names and position, give the path ${parent?.path}.`;
    return arrayFile(location.path, arrays, parent?.ome.multiscales ? [level] : []);
  },
};
