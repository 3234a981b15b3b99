import { carriedOver, withContrast } from "../channels.js";
import type { Frame } from "../frame.js";
import { around, type Whereabouts } from "../locate.js";
import { BACKGROUND, lookOf, PLAIN } from "../looks.js";
import { objectsOn, paintObjects } from "./paint-objects.js";
import { renderRegion, toPng } from "./render.js";

const MARGIN = 1.7;
const SIDE_ON_SCREEN = 80;
const OUTLINED = {
  style: { visible: true, draw: "outline", opacity: 0, outlineWidth: 1, selection: "outline" },
  palette: [],
  hasSelection: true,
} as const;

/** One object with its outline and some of its surroundings, in the frame's channel settings. */
export async function cropOf(
  frame: Frame,
  { scene, mask, object, bounds, z }: Whereabouts,
  side: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const plane = { z, t: scene.t };
  const channels = await withContrast(
    carriedOver(frame.settings.channels, scene.pixels),
    scene.pixels,
    plane,
    signal,
  );
  const canvas = await renderRegion(
    scene.pyramid,
    channels,
    plane,
    around(bounds, MARGIN),
    { width: side, height: side },
    signal,
  );
  const look = (other: number): number => lookOf(other === object ? PLAIN : BACKGROUND, other === object);
  paintObjects(
    canvas,
    await objectsOn(canvas, mask, z, signal),
    look,
    OUTLINED,
    Math.max(1, Math.round(side / SIDE_ON_SCREEN)),
  );
  return toPng(canvas).png;
}
