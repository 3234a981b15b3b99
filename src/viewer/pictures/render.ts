import type { Pyramid } from "../../images/pyramid.js";
import { encodePng } from "../../images/write-png.js";
import type { Extent } from "../camera.js";
import { rgbOf } from "../palettes.js";
import type { Picture } from "../protocol.js";
import type { Camera, ChannelSettings } from "../settings.js";
import { samplePyramid } from "./sample-pyramid.js";

/** A picture in the making, and the part of the image that it shows. */
export interface Canvas extends Extent {
  region: Camera;
  rgba: Uint8ClampedArray;
}

/** Past this many pixels, a picture is sharp enough without averaging several samples for each. */
const AVERAGE_UP_TO = 2 ** 18;

/** The size of a picture of a region whose longer side is `side`. */
export function fitted(region: Extent, side: number): Extent {
  const zoom = side / Math.max(region.width, region.height);
  return {
    width: Math.max(1, Math.round(region.width * zoom)),
    height: Math.max(1, Math.round(region.height * zoom)),
  };
}

/** Adds up the visible channels as the page does, with no browser. */
export async function renderRegion(
  pyramid: Pyramid,
  channels: readonly ChannelSettings[],
  plane: { z: number; t: number },
  region: Camera,
  { width, height }: Extent,
  signal?: AbortSignal,
): Promise<Canvas> {
  const samples = width * height <= AVERAGE_UP_TO && region.width > width ? 2 : 1;
  const fine = { width: width * samples, height: height * samples };
  const light = new Float32Array(fine.width * fine.height * 3);
  const add = async ({ visible, color, contrast }: ChannelSettings, c: number): Promise<void> => {
    if (!visible || !contrast) return;
    const [[red, green, blue], [low, high]] = [rgbOf(color), contrast];
    const visit = (pixel: number, value: number | bigint): void => {
      const strength = Math.min(1, (Number(value) - low) / (high - low));
      if (!(strength > 0)) return;
      (light[3 * pixel] as number) += strength * red;
      (light[3 * pixel + 1] as number) += strength * green;
      (light[3 * pixel + 2] as number) += strength * blue;
    };
    await samplePyramid(pyramid, { c, ...plane }, region, fine, visit, signal);
  };
  await Promise.all(channels.map(add));

  const rgba = new Uint8ClampedArray(width * height * 4).fill(255);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const first = samples * (Math.floor(pixel / width) * fine.width + (pixel % width));
    for (let part = 0; part < 3; part++) {
      let sum = 0;
      for (let sample = 0; sample < samples ** 2; sample++) {
        sum += Math.min(255, light[3 * (first + (sample >> 1) * fine.width + (sample & 1)) + part] as number);
      }
      rgba[4 * pixel + part] = sum / samples ** 2;
    }
  }
  return { region, width, height, rgba };
}

export function toPng({ rgba, width, height }: Canvas): Picture {
  return { png: encodePng(new Uint8Array(rgba.buffer), width, height), width, height };
}
