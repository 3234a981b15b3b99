import type { Files } from "../storage/files.js";
import type { PixelSource } from "./pixel-source.js";

/** A file, folder or URL that may hold images. */
export interface ImageLocation {
  /** Absolute. */
  path: string;
  files: Files;
  /** The file's first bytes, at most 4,096; `undefined` for a folder. */
  head: Uint8Array | undefined;
}

/** What a reader is given besides the file's place. */
export interface ReaderOptions {
  /** The name of the OME-Zarr multiscale to read, where there are several. */
  multiscale?: string;
  /** The edition of the built-in readers whose axes, sizes, series and names are wanted. By default the newest. */
  edition?: number;
  signal?: AbortSignal;
}

/** One image format. */
export interface ImageReader {
  readonly format: string;
  /** Decides by content, not by name. */
  recognizes(location: ImageLocation): boolean | Promise<boolean>;
  open(location: ImageLocation, options: ReaderOptions): Promise<ImageFile>;
}

/** An opened file. It holds no handle, so it needs no closing. */
export interface ImageFile {
  /** The format's name, where it is more exact than the reader's. `openImageFile` always gives one. */
  readonly format?: string;
  /** At least one. */
  readonly series: readonly Series[];
  /** The absolute path of every file that holds part of it, the main one first. A Zarr store counts as one. */
  readonly usedFiles: readonly string[];
  readonly plate?: PlateLayout;
  /** Departures from the format's specification that did no harm. */
  readonly warnings?: readonly string[];
  /** What the file says of itself as a whole, as it says it. */
  metadata(): Promise<Record<string, string>>;
}

/** One image of a file. */
export interface Series {
  /** Names this series within its file, the same each time that the file is opened. */
  readonly key: string;
  readonly name?: string;
  pixels(): Promise<PixelSource>;
  /** The masks that are stored with it. */
  labels?(): Promise<Labels[]>;
  metadata(): Promise<Record<string, string>>;
}

/** A mask that is stored with an image. */
export interface Labels {
  readonly name: string;
  pixels(): Promise<PixelSource>;
  /** `#rrggbb` by object id, in decimal. */
  readonly colors?: Record<string, string>;
  /** Properties by object id, in decimal. */
  readonly properties?: Record<string, Record<string, unknown>>;
}

/** The wells of a file that holds a plate. */
export interface PlateLayout {
  name?: string;
  rows: string[];
  columns: string[];
  /** `row` and `column` index the lists above; `fields` are series keys. */
  wells: { row: number; column: number; fields: string[] }[];
}
