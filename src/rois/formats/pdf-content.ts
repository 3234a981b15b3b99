import type { Progress } from "../../common/task.js";
import type { Rectangle } from "../../images/pixel-arrays.js";
import type { ImageSize, Xyz } from "../../images/pixel-source.js";
import type { RoiRecord } from "../shapes.js";

/** What a PDF of regions is made from. */
export interface PdfContent {
  image: { name: string; size: ImageSize; pixelSize: Partial<Xyz> };
  rois: readonly RoiRecord[];
  /** The plane to show for a region that is on it, or on all. */
  plane: { z: number; t: number };
  legend: readonly { name: string; color: string; contrast?: readonly number[] | undefined }[];
  /** A PNG of a part of the image. */
  render(
    region: Rectangle,
    width: number,
    height: number,
    plane: { z: number; t: number },
  ): Promise<Uint8Array>;
  /** In place of DejaVu Sans. */
  font?: { path: string; bytes: Uint8Array } | undefined;
  progress?: Progress;
}
