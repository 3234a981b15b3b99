import { InputError } from "../../../common/errors.js";
import { checkChoice, checkOptions } from "../../../common/suggest.js";
import { ARRAY_OF, type PixelType } from "../../../images/pixel-source.js";
import { checkIndex } from "../../../images/regions.js";
import { planesIn } from "../../layers/depth.js";
import { MaskLayerObjects } from "../../layers/mask/mask-objects.js";
import { depthOf } from "../../panes/projection.js";
import { type Extent, wholeImage } from "../../state/camera.js";
import { chooseChannels } from "../../state/channels.js";
import { checkCamera } from "../../state/checks.js";
import type { Frame } from "../../state/frame.js";
import type { Camera } from "../../state/settings.js";

/** The options of `exportHtml`. */
export interface HtmlOptions {
  /** The rectangle to keep, as `camera` gives it. By default all. */
  region?: Camera;
  /** Each level halves the resolution. By default 0, the full one. */
  level?: number;
  /** Names or positions. By default all. */
  channels?: readonly (string | number)[];
  /**
   * With `current`, it keeps only the z and t on screen.
   *
   * For a projection or sections, it keeps the planes that they are made of.
   */
  planes?: "all" | "current";
}

/** Of pixels and rows before compression. A page holds them all in memory, and a browser tab has about 2 GB. */
export const MOST_BYTES = 256 * 2 ** 20;
const FINEST_MASK = 4;

/** The part of an image that is exported, and the grids on which it is. */
export interface Cutout extends Extent {
  /** On whole pixels of its level. */
  region: Camera;
  shrink: number;
  channels: number[];
  zs: number[];
  ts: number[];
  whole: boolean;
}

function cut(
  { scene, settings, projection }: Frame,
  { region: wanted, level = 0, channels: chosen, planes = "all" }: HtmlOptions,
): Cutout {
  const { size } = scene.pixels;
  const shrink = 2 ** checkIndex("level", level, scene.pyramid.levels.length);
  const { x, y, width, height } = wanted ? checkCamera(wanted) : wholeImage(size);
  const [left, top] = [Math.floor(Math.max(0, x) / shrink), Math.floor(Math.max(0, y) / shrink)];
  const extent = {
    width: Math.ceil(Math.min(size.x, x + width) / shrink) - left,
    height: Math.ceil(Math.min(size.y, y + height) / shrink) - top,
  };
  if (extent.width < 1 || extent.height < 1)
    throw new InputError(`The region lies outside the image, which is ${size.x} × ${size.y}.`);
  const all = checkChoice("planes", planes, ["all", "current"]) === "all";
  // Each is chosen alone, since only ten can be shown at once but any number can be kept.
  const picked = chosen?.map((choice) =>
    chooseChannels(settings.channels, [choice]).findIndex(({ visible }) => visible),
  );
  if (picked?.length === 0) throw new InputError("Give at least one channel.");
  const region = {
    x: left * shrink,
    y: top * shrink,
    width: extent.width * shrink,
    height: extent.height * shrink,
  };
  return {
    ...extent,
    region,
    shrink,
    channels: [...settings.channels.keys()].filter((c) => picked?.includes(c) ?? true),
    zs:
      all || settings.panes === "orthogonal"
        ? [...Array(size.z).keys()]
        : planesIn(depthOf({ projection, settings })),
    ts: all ? [...Array(size.t).keys()] : [settings.t],
    whole: region.width >= size.x && region.height >= size.y,
  };
}

/** The masks that the layers show, each once. */
export function masksOf({ layers }: Frame): MaskLayerObjects[] {
  return [...new Set(layers.map(({ objects }) => objects))].filter(
    (objects) => objects instanceof MaskLayerObjects,
  );
}

/** A mask that is the same on every z, or at every t, is kept once. One that is finer than its image stays so, by `factor`. */
export function maskPlanes({ settings }: Frame, { placed }: MaskLayerObjects, { zs, ts, shrink }: Cutout) {
  const { size } = placed.source;
  const factor = shrink > 1 ? 1 : Math.max(1, Math.min(FINEST_MASK, Math.round(1 / placed.scale.x)));
  return { zs: size.z === 1 ? [settings.z] : zs, ts: size.t === 1 ? [settings.t] : ts, factor };
}

function pixelBytes(frame: Frame, cutout: Cutout): number {
  const { pixels } = frame.scene;
  const bytes = (dtype: PixelType): number =>
    cutout.width * cutout.height * ARRAY_OF[dtype].BYTES_PER_ELEMENT;
  const ofImage = pixels.blank
    ? 0
    : bytes(pixels.dtype) * cutout.channels.length * cutout.zs.length * cutout.ts.length;
  return masksOf(frame).reduce((sum, mask) => {
    const { zs, ts, factor } = maskPlanes(frame, mask, cutout);
    return sum + bytes(mask.placed.source.dtype) * factor ** 2 * zs.length * ts.length;
  }, ofImage);
}

export const megabytes = (bytes: number): string =>
  `${Math.ceil(bytes / 2 ** 20).toLocaleString("en-US")} MiB`;

/** Refuses a cutout that is too large, before any pixel is read, and says which ones would do. */
export function chooseCutout(frame: Frame, options: HtmlOptions): Cutout & { bytes: number } {
  checkOptions("exportHtml", options, ["region", "level", "channels", "planes"]);
  const cutout = cut(frame, options);
  const bytes = pixelBytes(frame, cutout);
  if (bytes <= MOST_BYTES) return { ...cutout, bytes };

  const fits = (change: HtmlOptions): boolean =>
    pixelBytes(frame, cut(frame, { ...options, ...change })) <= MOST_BYTES * 0.9;
  const side =
    Math.floor((cutout.shrink * Math.sqrt((0.8 * MOST_BYTES * cutout.width * cutout.height) / bytes)) / 10) *
    10;
  const level = [...frame.scene.pyramid.levels.keys()].find((each) => fits({ level: each }));
  const shown = frame.settings.channels.filter(({ visible }) => visible).map(({ name }) => name);
  const ways = [
    level !== undefined && `a coarser level, { level: ${level} }`,
    side > 0 && `a region of up to ${side} × ${side} pixels, { region: { x, y, width, height } }`,
    shown.length > 0 &&
      fits({ channels: shown }) &&
      `the channels on screen, { channels: ${JSON.stringify(shown)} }`,
    cutout.zs.length * cutout.ts.length > 1 && 'the plane on screen, { planes: "current" }',
  ];
  throw new InputError(
    `The page would hold ${megabytes(bytes)} of pixels, and the limit is ${megabytes(MOST_BYTES)}. Export ${ways.filter(Boolean).join("; or ")}.`,
  );
}
