import type { ImageSize } from "../images/pixel-source.js";
import type { PlacedMask, Placement } from "../masks/placement.js";
import { transformed } from "./outline.js";
import type { Shape, Transform } from "./shapes.js";

export function isInPlace({ scale, offset }: Placement): boolean {
  return scale.x === 1 && scale.y === 1 && offset.x === 0 && offset.y === 0;
}

export function maskToImage({ scale, offset }: Placement): Transform {
  return [scale.x, 0, offset.x, 0, scale.y, offset.y];
}

/** The same shapes in pixels of the mask. */
export function onMask(mask: Placement, shapes: readonly Shape[]): readonly Shape[] {
  const { scale, offset } = mask;
  const back: Transform = [1 / scale.x, 0, -offset.x / scale.x, 0, 1 / scale.y, -offset.y / scale.y];
  return isInPlace(mask) ? shapes : shapes.map((shape) => transformed(shape, back));
}

/** For each z of a mask, the image's planes on which it lies, whichever of the two has the finer spacing. */
export function imagePlanesOf(mask: PlacedMask, image: ImageSize): number[][] {
  const planes = Array.from({ length: mask.source.size.z }, (): number[] => []);
  for (let z = 0; z < image.z; z++) planes[mask.planeAt(z, 0)?.z ?? -1]?.push(z);
  return planes.map((own, z) => {
    const nearest = Math.floor(mask.offset.z + (z + 0.5) * mask.scale.z);
    return own.length > 0 || nearest < 0 || nearest >= image.z ? own : [nearest];
  });
}
