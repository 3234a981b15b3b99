// The three ways to draw a layer, in `raster/`, `vectors/` and `density/`, each come down to this.
import type { Camera } from "../../src/viewer/state/settings.js";
import type { WantedTile } from "../tiles/tile-cache.js";

/** The part of the image that a pane shows. `zoom` is in device pixels an image pixel. */
export interface Lens {
  region: Camera;
  zoom: number;
  pixelRatio: number;
}

/** What a drawing keeps on the GPU from one frame to the next. What a frame does not ask for is freed. */
export interface Uploads {
  gl: WebGL2RenderingContext;
  /** Of the pane, in device pixels. */
  width: number;
  height: number;
  /** The look-up texture of `ObjectPaints`. */
  paintOfObject: WebGLTexture;
  keep<T>(source: object, upload: () => T, free: (uploaded: T) => void): T;
}

/** Objects, as far as they have arrived. */
export interface Drawing {
  wanted: WantedTile[];
  /** Whether something is there for every part of the view. */
  covered: boolean;
  /** What it is drawn from. While these and the view stay the same, so do its pixels. */
  parts: unknown[];
  /** The usual width of an object, in device pixels. */
  span: number;
  /** Whether the pixels of a raster are large enough on screen to show their corners. */
  blocky: boolean;
  /** Writes each object's number into its pixels. */
  drawIndices(uploads: Uploads): void;
  /** The number of the object at a point of the image, or 0. */
  objectAt(x: number, y: number): number;
}

/** Left, top, right and bottom of a box of the image, in clip space. */
export function inClipSpace(
  { x, y, width, height }: Camera,
  box: readonly number[],
): [number, number, number, number] {
  const [left = 0, top = 0, right = 0, bottom = 0] = box;
  const across = (at: number): number => ((at - x) / width) * 2 - 1;
  const down = (at: number): number => 1 - ((at - y) / height) * 2;
  return [across(left), down(top), across(right), down(bottom)];
}
