import { max } from "d3-array";
import type { Image } from "../../catalog/image.js";
import type { Mask } from "../../catalog/mask.js";
import { internals } from "../../common/internals.js";
import { suggestion } from "../../common/suggest.js";
import { currentSignal } from "../../common/task.js";
import { MaskObjects } from "../../masks/mask-objects.js";
import type { Run } from "../rule.js";
import { type Attribute, having, type Kind, numeric, textual } from "./kind.js";
import { focusScore, saturatedFraction } from "./quality.js";

interface ChannelItem {
  type: "channel";
  image: Image;
  index: number;
  name: string;
}

interface MaskItem {
  type: "mask";
  mask: Mask;
}

const channelsOf = (image: Image): ChannelItem[] =>
  image.channels.map(({ name }, index) => ({ type: "channel", image, index, name }));

/** An id counts once in each timepoint. */
async function objectCount(mask: Mask): Promise<number> {
  const { source } = await mask[internals].open();
  let count = 0;
  for (let t = 0; t < source.size.t; t++)
    count += (await MaskObjects.of(source, t, mask.fileName).survey(currentSignal())).objectCount;
  return count;
}

function named<T extends { name: string }>(what: string, all: T[], name: string | undefined, run: Run): T[] {
  const found = all.filter((each) => name === undefined || each.name.normalize("NFC") === name);
  if (name !== undefined && found.length === 0 && all.length > 0) {
    const names = all.map((each) => each.name);
    run.notes.add(`Not every image has a ${what} "${name}". ${suggestion(name, names)}`);
  }
  return found;
}

const saturation = async ({ image, index }: ChannelItem) =>
  saturatedFraction(await image[internals].pixels(), index);
const focus = async ({ image, index }: ChannelItem) => focusScore(await image[internals].pixels(), index);
const measured = <T>(read: Attribute<T>["read"], what?: string): Attribute<T> => ({
  ...numeric(read),
  costly: true,
  ...(what && { argument: { what } }),
});

function perAxis<T>(prefix: string, axes: string, read: (item: T, axis: "x") => number | undefined) {
  return Object.fromEntries(
    [...axes].map((axis) => [prefix + axis, numeric<T>((item) => read(item, axis as "x"))]),
  );
}

export const IMAGE: Kind<Image> = {
  attributes: {
    ...perAxis<Image>("size", "xyzct", ({ size }, axis) => size[axis]),
    ...perAxis<Image>("pixelsize", "xyz", ({ pixelSize }, axis) => pixelSize[axis]),
    ...perAxis<Image>("physicalsize", "xyz", ({ pixelSize }, axis) => pixelSize[axis]),
    dtype: textual(({ dtype }) => dtype),
    pixelstype: textual(({ dtype }) => dtype.replace("float32", "float").replace("float64", "double")),
    channelnames: textual(({ channels }) => channels.map(({ name }) => name)),
    channellabels: textual(({ channels }) => channels.map(({ name }) => name)),
    haschannel: having("channel", ({ channels }) => channels.map(({ name }) => name)),
    hasmask: having("mask", (image) => image[internals].masks().map(({ name }) => name)),
    path: textual((image) => {
      const { catalog, record } = image[internals];
      return record.source.kind === "file" ? catalog.sources.expectedPath(record.source) : null;
    }),
    objectcount: measured((image, run, name) => {
      const [mask] = named("mask", image[internals].masks(), name, run);
      return mask ? objectCount(mask) : 0;
    }, "mask"),
    saturatedfraction: measured(async (image, run, name) => {
      const fractions: (number | null)[] = [];
      for (const channel of named("channel", channelsOf(image), name, run))
        fractions.push(await saturation(channel));
      return max(fractions, (fraction) => fraction);
    }, "channel"),
    focusscore: measured((image, run, name) => {
      const [channel] = named("channel", channelsOf(image), name, run);
      return channel && focus(channel);
    }, "channel"),
  },
  steps: {
    channel: { to: ["channel"], follow: channelsOf },
    mask: {
      to: ["mask"],
      follow: (image) => image[internals].masks().map((mask) => ({ type: "mask", mask })),
    },
    // OMERO keeps an image's sizes in an object of their own.
    pixels: { to: ["image"], follow: (image) => [image] },
    primarypixels: { to: ["image"], follow: (image) => [image] },
  },
};

export const CHANNEL: Kind<ChannelItem> = {
  attributes: {
    name: textual(({ name }) => name),
    label: textual(({ name }) => name),
    index: numeric(({ index }) => index),
    saturatedfraction: measured(saturation),
    focusscore: measured(focus),
  },
  steps: {},
  handle: ({ image, index, name }) => ({ image, index, name }),
};

export const MASK: Kind<MaskItem> = {
  attributes: {
    name: textual(({ mask }) => mask.name),
    filename: textual(({ mask }) => mask.fileName),
    ...perAxis<MaskItem>("size", "xyzt", ({ mask }, axis) => mask.size[axis]),
    objectcount: measured(({ mask }) => objectCount(mask)),
  },
  steps: {},
  handle: ({ mask }) => mask,
};
