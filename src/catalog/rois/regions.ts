import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { withPreview } from "../../common/preview.js";
import { checkChoice, checkOptions, suggestion } from "../../common/suggest.js";
import { currentSignal, withProgress } from "../../common/task.js";
import { channelIndex } from "../../images/channels.js";
import { checkIndex } from "../../images/regions.js";
import type { ObjectId } from "../../masks/id-map.js";
import { MaskObjects } from "../../masks/mask-objects.js";
import { type MaskAtTime, OBJECT_RULES, type ObjectRule, objectsIn } from "../../rois/objects-in.js";
import { isOnPlane, type Shape } from "../../rois/shapes.js";
import { type ChannelStatistics, regionStatistics } from "../../rois/statistics.js";
import type { Image } from "../image.js";
import type { Mask } from "../mask.js";
import { neededMask } from "../mask-choice.js";

/** Which pixels of a region are measured. */
export interface StatisticsOptions {
  /** The plane. By default all that the shapes lie on, taken together. */
  z?: number;
  /** The timepoint, with the same default. */
  t?: number;
  /** Names or positions. All by default. */
  channels?: readonly (string | number)[];
  /** Measures a shape that is on one channel, as ImageJ often saves it, in all. */
  everyChannel?: boolean;
}

/** Which objects count as being in a region. */
export interface ObjectsOptions extends ObjectRule {
  /** Needed where the mask has timepoints, unless all the shapes are at one. */
  t?: number;
}

export function planeIndex(image: Image, axis: "z" | "t", value: unknown): number | undefined {
  return value === undefined || value === null ? undefined : checkIndex(axis, value, image.size[axis]);
}

function channelPositions(image: Image, wanted: StatisticsOptions["channels"]): number[] | undefined {
  if (!wanted) return undefined;
  if (!Array.isArray(wanted)) throw new InputError("channels must be a list of names or positions.");
  const names = image.channels.map(({ name }) => name);
  return wanted.map((channel) => {
    if (typeof channel !== "string") return checkIndex("A channel", channel, names.length);
    const position = channelIndex(names, channel);
    if (position >= 0) return position;
    throw new InputError(`"${image.name}" has no channel "${channel}". ${suggestion(channel, names)}`);
  });
}

/** For checked shapes, stored or not. */
export async function statisticsOfRegion(
  image: Image,
  shapes: readonly Shape[],
  options: StatisticsOptions = {},
  signal = currentSignal(),
): Promise<ChannelStatistics[]> {
  checkOptions("statistics", options, ["z", "t", "channels", "everyChannel"]);
  const [z, t] = [planeIndex(image, "z", options.z), planeIndex(image, "t", options.t)];
  const channels = channelPositions(image, options.channels);
  const counting = options.everyChannel ? shapes.map((shape) => ({ ...shape, c: undefined })) : shapes;
  const pixels = await image[internals].pixels();
  const rows = await withProgress("Measuring the region", (progress) =>
    regionStatistics(pixels, counting, { z, t, channels, signal, progress }),
  );
  const shown = ["channel", "area", "mean", "min", "max", "median", "std", "sum", "hotPixel"] as const;
  return withPreview(rows, () => ({
    title: `Region statistics of ${image.name}`,
    table: {
      columns: shown.map((name) => ({ name })),
      rows: rows.map((row) => shown.map((name) => row[name])),
      totalRows: rows.length,
    },
  }));
}

export function checkRule({ rule, share }: ObjectRule): ObjectRule {
  if (share === undefined) return { rule: checkChoice("rule", rule ?? "centroid", OBJECT_RULES) };
  if (typeof share !== "number" || !(share > 0 && share <= 1))
    throw new InputError(
      "share is the part of an object's pixels that must be inside: above 0, and at most 1.",
    );
  if ((rule ?? "share") !== "share")
    throw new InputError(`share goes with rule: "share", not with "${rule}".`);
  return { rule: "share", share };
}

export async function maskAt(mask: Mask, t: number): Promise<MaskAtTime> {
  const placed = await mask[internals].open();
  const objects = MaskObjects.of(placed.source, mask.size.t > 1 ? t : 0, mask.fileName);
  return { imageSize: mask.image.size, placed, objects };
}

/** For checked shapes, stored or not. */
export async function objectsInRegion(
  image: Image,
  shapes: readonly Shape[],
  wanted: Mask | string | null | undefined,
  options: ObjectsOptions = {},
  signal = currentSignal(),
): Promise<ObjectId[]> {
  checkOptions("objects", options, ["rule", "share", "t"]);
  const [rule, mask] = [checkRule(options), await neededMask(image, wanted)];
  const [only, ...others] = new Set(shapes.map(({ t }) => t));
  const t = planeIndex(image, "t", options.t) ?? (others.length === 0 ? only : undefined);
  if (t === undefined && mask.size.t > 1) {
    throw new InputError(
      `The mask "${mask.name}" has ${mask.size.t} timepoints, each with its own objects. Say which, as in { t: 0 }.`,
    );
  }
  if (t !== undefined && t >= image.size.t) return [];
  const present = shapes.filter((shape) => isOnPlane(shape, { t }));
  return objectsIn(await maskAt(mask, t ?? 0), present, rule, signal);
}
