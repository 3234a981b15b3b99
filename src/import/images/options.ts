import { checkName } from "../../catalog/arguments.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Dataset, Screen, Well } from "../../catalog/containers.js";
import { checkPixelSize } from "../../catalog/image-records.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkAxes } from "../../images/axes/with-axes.js";
import { checkPart } from "../../images/parts.js";
import type { Xyz } from "../../images/pixel-source.js";
import { LOGIN_OPTIONS, type LoginOptions } from "../../storage/logins.js";
import { checkStack } from "../stacks.js";

/** How an image's file is read. */
export interface ImageOptions extends LoginOptions {
  /**
   * A letter for each dimension of the file's array, such as "zyx".
   *
   * The letters are t, c, z, y, x, and s for RGB, in the order of NumPy's shape. Dimensions of length 1 may be left
   * out. Those that get one letter make one axis, so "czcyx" turns CODEX's cycles into channels, and "cyx" does so
   * with all planes.
   *
   * Where a file does not name its axes, a warning states the guess: up to 100 planes are channels and more are a
   * z-stack, and a last dimension that is much shorter than the two before it is channels. An image in a workspace
   * keeps its axes until you import it again with others.
   */
  axes?: string;
  /** Replaces the file's channel names. */
  channelNames?: readonly string[];
  /** Replaces the file's pixel size, in micrometres. */
  pixelSize?: number | Partial<Xyz>;
  /**
   * Makes one image of several files, along this axis.
   *
   * A list is stacked in its own order. A folder is stacked in the order of its names, with `z2` before `z10` and
   * capitals first, and without the files that are named as masks or thumbnails. Each folder inside it makes a
   * stack of its own, and so does each site where names count channels or planes, as `A01_s1_w1` and `A01_s1_w2`
   * do. A workspace keeps the list of files, and notices a change in their size in pixels but not in their values.
   */
  stack?: "c" | "z" | "t";
  /** Of a file with several images, the one to take, by name or from 0. By default all. */
  part?: string | number;
  /** The name of the OME-Zarr multiscale to read, where there are several. */
  multiscale?: string;
  /** Whether to look in the folders inside a folder. True by default. */
  recursive?: boolean;
}

/**
 * An image's path with its options. It is taken wherever the path alone is.
 *
 * Pixels may be integers of 8 to 64 bits or floats of 16 to 64 bits. Half floats are read as float32, and booleans
 * as uint8. The samples of an RGB image count as channels, and alpha starts hidden. Unnamed channels are "Channel
 * 1" and so on, and those names also find a channel that has a real one.
 *
 * A truncated file, a failed checksum and data that cannot be decoded are errors that name the file, never blank
 * tiles. Changed bytes cannot be noticed where the format has no checksum.
 *
 * OME-Zarr:
 *
 * - Stores may be folders, shards or zips, and a path may point inside one, at a well, a field or `labels/0`. The
 *   layout of bioformats2raw and a single `multiscale` object (RFC-6) are read too.
 * - The codecs are Blosc without Snappy, zstd, LZ4, gzip, zlib, transposition and checksums, and the filters delta,
 *   shuffle, scale-offset, quantize and astype. An absent chunk holds the fill value.
 * - `omero` gives names, colours, windows, visibility and the first plane, and `image-label` the labels' colours
 *   and properties. Three channels named red, green and blue are RGB.
 * - The pixel size comes from the scales that lead to the image's own coordinate system. A `translation` places the
 *   centre of a level's first pixel; where all levels have the same one, or none, their corners meet.
 * - Harmless departures from the specification are read with a warning: numbers as text, wells that list no fields,
 *   levels that are missing or out of order, and a scale that does not fit its level.
 *
 * TIFF may be classic or BigTIFF, in either byte order, in strips or tiles, with interleaved, planar or packed
 * samples and either predictor. A slide's thumbnail, label and macro pictures are not images.
 *
 * - OME-TIFF gives series, pyramids, plates, channel names and colours. A set of files opens from any member or its
 *   `.companion.ome`. Planes that are listed beyond the stated size count, as those of Micro-Manager's second
 *   camera. Levels that older Ashlar saved as separate images are one image.
 * - ImageJ's files give hyperstacks, also over 4 GB, with calibration, origin, slice labels as channel names,
 *   colours, display ranges and signed 16-bit values.
 * - SVS, QPTIFF and inForm give the pyramid, the pixel size, and the markers' or dyes' names and colours. CosMx,
 *   MetaMorph and ImageXpress give the pixel size and the stains' names.
 * - Other files give the axes that tifffile notes, and pyramids in SubIFDs or further pages. Pages of one shape
 *   make a series, RGB pages are a z-stack, and several unnamed axes are t, z, c, y, x. Three or four planes that
 *   are marked as colours are channels, unless they are three of 8 bits. A resolution of 20 µm a pixel or coarser
 *   is taken for a printer's, and ignored.
 *
 * Other formats:
 *
 * - PNG has 1 to 16 bits, JPEG is 8-bit, and JPEG 2000 is grey of up to 16 bits or 8-bit colour. A palette image
 *   gives its indices, and EXIF orientation is not applied.
 * - `.npy`, `.npz`, plain Zarr and HDF5 give each array of two or more dimensions, with the axes from
 *   `dimension_names`, xarray or ilastik's `axistags`. Arrays are picked out of a pickle such as `_seg.npy`, which
 *   is never run. HDF5 may be compressed with gzip or szip.
 * - IMC's `.mcd` and `.txt` give each acquisition with its channels' labels, and `.mcd` the pixel size. Panoramas
 *   are not read.
 */
export interface ImagePath extends ImageOptions {
  path: string | readonly string[];
}

export type ImageSources = string | ImagePath | readonly (string | ImagePath)[];

/** The options of `importImages`. */
export interface ImportOptions extends ImageOptions {
  /** A dataset or a well takes the images; a screen takes the plates. */
  into?: Dataset | Screen | Well;
}

export const IMAGE_OPTIONS = [
  "axes",
  "channelNames",
  "pixelSize",
  "stack",
  "part",
  "multiscale",
  "recursive",
  ...LOGIN_OPTIONS,
];
export const IMPORT_OPTIONS = ["into", ...IMAGE_OPTIONS];

export function checkImportOptions(catalog: Catalog, options: ImportOptions): void {
  const { into, multiscale, pixelSize, channelNames = [] } = options;
  if (into !== undefined) catalog.own("into", into, ["dataset", "screen", "well"])[internals].existing();
  if (multiscale !== undefined) checkName("multiscale", multiscale);
  if (pixelSize !== undefined) checkPixelSize(pixelSize);
  if (!Array.isArray(channelNames))
    throw new InputError("channelNames is a list, with a name for each channel.");
  for (const name of channelNames) checkName("A channel's name", name);
  checkAxes(options.axes);
  checkStack(options.stack);
  checkPart(options.part);
}
