// `tifffile.imwrite(path, array)` and `numpy.save` name no axes. Alone, such a file can only be guessed at. But a mask
// has its image's width, height, planes and timepoints, so each of the two shows what the other's dimensions are.
import { dimensionsOf, lettersOf, squeezed } from "../images/axes/dimensions.js";
import type { Dimension, ImageSize, PixelSource } from "../images/pixel-source.js";

/** Fewer unnamed planes than this, in both files, are more likely two stains with a mask each than a z-stack. */
const LEAST_STACK = 3;
/** A last dimension of up to so many holds kinds of object, as Mesmer's cells and nuclei. */
const MOST_LAST = 4;

type Lengths = Partial<Record<"z" | "t", number>>;

/** tifffile saves three planes of 8 bits as it does a photograph, but each in one piece. */
function mayBePlanes(pixels: PixelSource): boolean {
  return pixels.rgb && squeezed(dimensionsOf(pixels)).at(-1)?.axis === "x";
}

export const hasOpenAxes = (pixels: PixelSource): boolean => pixels.axesGuessed === true;

/** A letter for each dimension, given the plane's size and the lengths along z and t. What is left is `?`. */
function lettersFor(pixels: PixelSource, plane: Pick<ImageSize, "x" | "y">, lengths: Lengths): string[] {
  const dimensions = squeezed(dimensionsOf(pixels));
  const isOpen = ({ axis, acrossFiles }: Dimension) =>
    !acrossFiles && !(axis === "c" && pixels.rgb && !mayBePlanes(pixels));
  const fits = pixels.size.x === plane.x && pixels.size.y === plane.y;
  const y = dimensions.findLastIndex(
    (dimension, at) =>
      !fits && isOpen(dimension) && dimension.length === plane.y && dimensions[at + 1]?.length === plane.x,
  );
  const letters = dimensions.map((dimension, at): string => {
    const { axis, acrossFiles } = dimension;
    if (y >= 0 && (at === y || at === y + 1)) return at === y ? "y" : "x";
    if (y < 0 && "xy".includes(axis)) return axis;
    return isOpen(dimension) ? "?" : acrossFiles ? axis : "s";
  });
  for (const axis of ["z", "t"] as const) {
    const at = dimensions.findLastIndex(
      ({ length }, index) => letters[index] === "?" && length === lengths[axis],
    );
    if (at >= 0 && !letters.includes(axis)) letters[at] = axis;
  }
  return letters;
}

/** The axes of a mask that names none, by its image. Dimensions that the image does not explain hold several masks. */
export function maskAxesFor(image: ImageSize, mask: PixelSource): string | undefined {
  if (!hasOpenAxes(mask)) return undefined;
  const axes = lettersFor(mask, image, image).join("");
  if (mask.rgb && !/[zt]/.test(axes)) return undefined;
  // On a stack, planes of another number are a mask at another resolution in z.
  if (image.z > 1 && /^t?\?yx/.test(axes)) return axes.replace("?", "z").replaceAll("?", "c");
  return axes.replaceAll("?", "c");
}

/** The axes of an image that names none, by its mask. Nothing where the mask shows no more than was guessed. */
export function imageAxesFor(image: PixelSource, mask: PixelSource): string | undefined {
  if (!hasOpenAxes(image)) return undefined;
  const [own, ofMask] = [image, mask].map((pixels) => squeezed(dimensionsOf(pixels))) as [
    Dimension[],
    Dimension[],
  ];
  const open = hasOpenAxes(mask);
  const [x, y, z, t] = ofMask.map(({ length }) => length).reverse();
  // A narrow stack passes for one with its channels last, but its mask would not have as many.
  const isNarrow = open && z !== undefined && ofMask.at(-1)?.axis === "c" && (x as number) > MOST_LAST;
  const unnamed = isNarrow
    ? [z, t]
    : ofMask
        .slice(0, lettersOf(ofMask).search(/[xy]/))
        .filter(({ acrossFiles }) => !acrossFiles)
        .map(({ length }) => length)
        .reverse();
  const [first, second] = unnamed.filter(
    (length) => (length ?? 0) >= LEAST_STACK || unnamed.filter(Boolean).length > 1,
  );
  const lengths = open
    ? { z: first, t: second, ...(ofMask[0]?.acrossFiles && { [ofMask[0].axis]: ofMask[0].length }) }
    : mask.size;
  const plane = isNarrow ? ({ x, y } as ImageSize) : mask.size;
  const found = lettersFor(image, plane, lengths).join("");
  const guess = lettersOf(own);
  const isMoved = found.indexOf("y") !== guess.indexOf("y");
  if (!isMoved && !/[zt]/.test(found.slice(own[0]?.acrossFiles ? 1 : 0))) return undefined;
  return found.replaceAll("?", "c");
}
