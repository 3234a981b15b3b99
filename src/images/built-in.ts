// A module of its own, so that a program which opens no image does not load the readers.
import { jpegReader } from "./jpeg.js";
import { pngReader } from "./png.js";
import type { ImageReader } from "./reader.js";
import { companionReader, tiffReader } from "./tiff/reader.js";
import { zarrReader } from "./zarr/reader.js";

export { isZarrGroup } from "./zarr/reader.js";

/** In the order in which they are asked. */
export function builtInReaders(path: string): ImageReader[] {
  // Some vendors' files start as a TIFF does, but hold only a preview there.
  const tiff = /\.vsi$/i.test(path) ? [] : [tiffReader];
  return [...tiff, pngReader, jpegReader, companionReader, zarrReader];
}
