import { checkName } from "../../catalog/arguments.js";
import type { Dataset, Well } from "../../catalog/containers.js";
import { checkPixelSize } from "../../catalog/image-records.js";
import { InputError } from "../../common/errors.js";
import { checkChoice, checkOptions } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import { MAX_CHANNELS, unnamedChannel } from "../../images/channels.js";
import type { Channel, ImageSize, Xyz } from "../../images/pixel-source.js";
import { ZARR_VERSIONS, type ZarrVersion } from "../../images/write-zarr.js";

/** Those that OME-TIFF and OMERO have too. */
const DTYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"] as const;
const COMPRESSIONS = ["gzip", "none"] as const;
const MOST_PIXELS_A_SIDE = 2 ** 21;
export const MOST_PLANES_AN_AXIS = 2 ** 20;

/** The options of `acquire`. To go on with an unfinished scan, all may be left out. */
export interface AcquireOptions {
  /** In pixels. z, c and t are 1 unless given, and t grows with the tiles. */
  size?: { x: number; y: number; z?: number; c?: number; t?: number };
  /** `uint16` by default. */
  dtype?: (typeof DTYPES)[number];
  /** A name for each, or a name with a colour and a contrast. */
  channels?: readonly (string | Channel)[];
  /** In micrometres; a number stands for x and y. */
  pixelSize?: number | Partial<Xyz>;
  /** Of OME-Zarr. 0.4 by default. */
  version?: ZarrVersion;
  /** Of each chunk. `gzip` by default. */
  compression?: (typeof COMPRESSIONS)[number];
  /** The dataset or well to put the image in. */
  into?: Dataset | Well;
  /**
   * Where `finish` sends the image too: an OME-TIFF's path, or `{ omero: "Dataset:12" }`.
   *
   * The OME-TIFF is tiled and compressed, has all levels, and never replaces a file. The dataset is one of the
   * OMERO server that was connected last.
   */
  destinations?: readonly (string | { omero: string })[];
  /** A folder on a local disk, for tiles on their way to the image. By default it is in the workspace. */
  spill?: string;
}

export const ACQUIRE_OPTIONS = [
  "size",
  "dtype",
  "channels",
  "pixelSize",
  "version",
  "compression",
  "into",
  "destinations",
  "spill",
];

/** What a scan's store is like. Only its number of timepoints ever changes. */
export interface ScanLayout {
  size: ImageSize;
  dtype: (typeof DTYPES)[number];
  channels: Channel[];
  pixelSize: Partial<Xyz>;
  version: ZarrVersion;
  compression: (typeof COMPRESSIONS)[number];
}

function channelOf(given: string | Channel): Channel {
  const channel = typeof given === "string" ? { name: given } : given;
  checkOptions("A channel", channel, ["name", "color", "contrast", "visible"]);
  const { name, color, contrast, visible } = channel;
  checkName("A channel's name", name);
  if (color !== undefined && !/^#[0-9a-f]{6}$/i.test(color))
    throw new InputError(`The colour of channel "${name}" must be written as #rrggbb.`);
  if (
    contrast !== undefined &&
    !(contrast?.length === 2 && contrast.every(Number.isFinite) && contrast[0] < contrast[1])
  )
    throw new InputError(`The contrast of channel "${name}" is a low and a high value, as in [100, 4000].`);
  return { name, color: color?.toLowerCase(), contrast: contrast && [...contrast], visible };
}

/** What the options leave out is as in `before`, the scan that is there. */
export function layoutOf(options: AcquireOptions, before?: ScanLayout): ScanLayout {
  const given = options.size ?? before?.size;
  if (given === undefined)
    throw new InputError("acquire needs the image's size, as in size: { x: 4096, y: 4096 }.");
  checkOptions("size", given, ["x", "y", "z", "c", "t"]);
  const named = options.channels ?? before?.channels;
  if (named !== undefined && !Array.isArray(named))
    throw new InputError('channels is a list, such as ["DAPI", "CD8"].');
  const { x, y, z = 1, c = named?.length ?? 1, t = 1 } = given;
  const size = { x, y, z, c, t };
  for (const [axis, length] of Object.entries(size)) {
    const most = axis === "c" ? MAX_CHANNELS : "xy".includes(axis) ? MOST_PIXELS_A_SIDE : MOST_PLANES_AN_AXIS;
    if (!Number.isInteger(length) || length < 1 || length > most)
      throw new InputError(`The size's ${axis} must be a whole number from 1 to ${most}, not ${length}.`);
  }
  if (named && named.length !== c)
    throw new InputError(`The size has ${counted(c, "channel")}, but channels names ${named.length}.`);
  return {
    size,
    dtype: checkChoice("dtype", options.dtype ?? before?.dtype ?? "uint16", DTYPES),
    channels: Array.from({ length: c }, (_, at) => channelOf(named?.[at] ?? unnamedChannel(at))),
    pixelSize:
      options.pixelSize === undefined ? (before?.pixelSize ?? {}) : checkPixelSize(options.pixelSize),
    version: checkChoice("version", options.version ?? before?.version ?? "0.4", ZARR_VERSIONS),
    compression: checkChoice(
      "compression",
      options.compression ?? before?.compression ?? "gzip",
      COMPRESSIONS,
    ),
  };
}
