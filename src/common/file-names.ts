/** Only these count as extensions, since a name such as `slide.1` or `0.5uM` has dots of its own. */
const IMAGE_EXTENSION =
  /(\.companion\.ome|(\.ome)?\.(tiff?|tf2|tf8|btf|zarr(\.zip)?|ozx)|\.(png|jpe?g|czi|nd2|lif|lsm|ims|ids|dv|svs|ndpi|qptiff|vsi|oib|oif|oir|mcd|jp2|j2k))$/i;

/** The last part of a path or URL, whichever system wrote it. */
export function baseName(path: string): string {
  const trimmed = path.replace(/[\\/]+$/, "");
  const name = trimmed.slice(Math.max(trimmed.lastIndexOf("/"), trimmed.lastIndexOf("\\")) + 1);
  // All that the URL of a key in a bucket escapes, but for control characters.
  return path.startsWith("s3://") ? name.replace(/%(23|25|3F)/g, decodeURIComponent) : name;
}

/** A path's folders, counted from the file. */
export function foldersOf(path: string): string[] {
  return path
    .split(/[\\/]+/)
    .filter((part) => part !== "" && part !== ".")
    .slice(0, -1)
    .reverse();
}

/** How many of the folders of `given`, counted from the file, are also those of `path`. */
export function sharedFolders(given: string, path: string): number {
  const [folders, own] = [foldersOf(given), foldersOf(path)];
  const differing = folders.findIndex((folder, at) => folder !== own[at]);
  return differing < 0 ? folders.length : differing;
}

/** Whether both name a folder, and not the same one. */
export function inOtherFolder(given: string, path: string): boolean {
  const [[folder], [own]] = [foldersOf(given), foldersOf(path)];
  return folder !== undefined && own !== undefined && folder !== own;
}

/** For text that may be a file's path or the name of a mask or a table. */
export function looksLikePath(text: string): boolean {
  return /[./\\]/.test(text);
}

/** `scans/roi1.ome.tif` gives `roi1`. */
export function imageStem(path: string): string {
  return baseName(path).replace(
    hasImageExtension(path) ? IMAGE_EXTENSION : /\.(ics|txt|npy|npz|h5|hdf5?)$/i,
    "",
  );
}

/** Whether its name says that it is an image. Calendars are `.ics` files too, and arrays may hold anything. */
export function hasImageExtension(path: string): boolean {
  return IMAGE_EXTENSION.test(baseName(path));
}

/** From the strictest reading of a name to the loosest. macOS writes accents decomposed, hence NFC. */
const SPELLINGS: ((name: string) => string)[] = [
  (name) => name,
  (name) => baseName(name.trim()).normalize("NFC"),
  (name) => imageStem(name.trim()).normalize("NFC"),
];

/** Finds images or masks by the name that a table gives them: with or without folder or extension. */
export class NameIndex<T> {
  readonly #levels = SPELLINGS.map((spell) => ({ spell, items: new Map<string, T[]>() }));

  constructor(items: Iterable<T>, nameOf: (item: T) => string) {
    for (const item of items) {
      for (const level of this.#levels) {
        const key = level.spell(nameOf(item));
        const known = level.items.get(key);
        if (known) known.push(item);
        else level.items.set(key, [item]);
      }
    }
  }

  /** The matches under the strictest spelling that has any. More than one means that the name is ambiguous. */
  find(name: string): readonly T[] {
    for (const { spell, items } of this.#levels) {
      const found = items.get(spell(name));
      if (found) return found;
    }
    return [];
  }
}
