import { InputError } from "../common/errors.js";
import type { Channel, ImageSize, PixelSource, PixelType, Xyz } from "../images/pixel-source.js";
import { describeExtent } from "../masks/placement.js";
import type { ImageRecord, MaskRecord } from "./records.js";

export interface Shape {
  size: ImageSize;
  dtype: PixelType;
}

export function shapeOf({ size: { x, y, z, c, t }, dtype }: Shape): Shape {
  return { size: { x, y, z, c, t }, dtype };
}

export function describeShape({ size, dtype }: Shape): string {
  return `${describeExtent(size)}${size.c > 1 ? `, ${size.c} channels` : ""}, ${dtype}`;
}

/** Says how `now` differs from `before`, if it does. */
export function shapeChange(before: Shape, now: Shape): string | undefined {
  const [was, is] = [describeShape(before), describeShape(now)];
  return was === is ? undefined : `it was ${was} and is now ${is}`;
}

export const REWRITTEN =
  "has changed since it was first imported, so earlier measurements may no longer fit it.";

/** Whether a second reading found other pixels than the first, as far as can be told. */
export function rewritten(
  before: ImageRecord | MaskRecord,
  now: Pick<MaskRecord, "source" | keyof Shape>,
): boolean {
  const [was, is] = [before, now].map(({ source }) =>
    source.kind === "file" ? source.fingerprint : undefined,
  );
  return shapeChange(before, now) !== undefined || (!!was && !!is && was.digest !== is.digest);
}

const finite = (values: object | undefined) => values && Object.values(values).every(Number.isFinite);

/** What an image's record says of its pixels. Settings that are not finite cannot be stored, and mean nothing. */
export function describePixels(pixels: PixelSource) {
  const { pixelSize, origin, unitlessScale } = pixels.calibration;
  return {
    ...shapeOf(pixels),
    channels: pixels.channels.map(({ contrast, ...channel }) =>
      contrast && finite(contrast) ? { ...channel, contrast } : channel,
    ),
    calibration: {
      pixelSize: Object.fromEntries(Object.entries(pixelSize).filter(([, size]) => Number.isFinite(size))),
      ...(finite(origin) && { origin }),
      ...(finite(unitlessScale) && { unitlessScale }),
    },
  } satisfies Partial<ImageRecord>;
}

export function channelsOf(channels: readonly Channel[], names: readonly string[] | undefined): Channel[] {
  return channels.map((channel, index) => ({
    ...structuredClone(channel),
    name: names?.[index] ?? channel.name,
  }));
}

export function withOverrides(pixels: PixelSource, { channelNames, pixelSize }: ImageRecord): PixelSource {
  if (!channelNames && !pixelSize) return pixels;
  const { size, dtype, rgb, levels, calibration, defaultPlane, axesGuessed } = pixels;
  return {
    size,
    dtype,
    rgb,
    levels,
    defaultPlane,
    axesGuessed,
    channels: channelsOf(pixels.channels, channelNames),
    calibration: { ...calibration, pixelSize: { ...calibration.pixelSize, ...pixelSize } },
    read: (region, signal) => pixels.read(region, signal),
  };
}

export function checkPixelSize(given: unknown): Partial<Xyz> {
  const sizes = typeof given === "number" ? { x: given, y: given } : given;
  const entries =
    typeof sizes === "object" ? Object.entries(sizes ?? {}).filter(([, size]) => size !== undefined) : [];
  const valid = entries.every(([axis, size]) => /^[xyz]$/.test(axis) && Number.isFinite(size) && size > 0);
  if (entries.length > 0 && valid) return Object.fromEntries(entries);
  throw new InputError(
    "A pixel size is in micrometres: a positive number for x and y, or an object with any of x, y and z. " +
      "null goes back to the file's own.",
  );
}
