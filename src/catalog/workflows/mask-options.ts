import type { MaskOffset, MaskScale } from "../../masks/placement.js";
import type { LoginOptions } from "../../storage/logins.js";

/** How a mask's file is read, and where the mask lies. A workspace keeps these with the mask. */
export interface MaskOptions extends LoginOptions {
  /**
   * Its role, such as "nucleus".
   *
   * By default it is the name of the OME-Zarr labels, or what is left of the file's name after the image's, or else
   * the folder's name.
   */
  name?: string;
  /**
   * The page, channel or dataset to take, by name or from 0. By default each becomes a mask.
   *
   * They are named as the file names them, or else numbered. Datasets of another size than the image, intensities
   * and probabilities are left out. More than eight masks, or four unnamed ones, are refused.
   */
  part?: string | number;
  /**
   * A letter for each dimension of its array, such as "zyx".
   *
   * A mask that names none follows its image: its dimensions are matched to the image's, and what is left holds
   * several masks. If the image names none either, `view` takes three or more planes in both for a z-stack, with a
   * warning. In a workspace, import such an image with `axes`.
   */
  axes?: string;
  /** Makes one mask of several files, along z or t. With "c", each is a part. */
  stack?: "c" | "z" | "t";
  /**
   * How many pixels of the image one pixel of the mask covers.
   *
   * On a mask of the image's shape it counts only together with `offset`, so a scale of 1 lays that mask pixel for
   * pixel. To change either, add the file again: a new `scale` or `offset` replaces both.
   */
  scale?: MaskScale;
  /** The pixel of the image at which the mask's top-left corner lies. */
  offset?: MaskOffset;
  /**
   * Makes an object of each connected region of a binary or class mask.
   *
   * A region is of equal pixels that touch, also at a corner. Regions are numbered as by `skimage.measure.label`,
   * in 2D or 3D, and anew at each timepoint. The first use reads the whole mask, which can have 67,108,864 runs of
   * pixels at a timepoint.
   *
   * Cytolens warns when a sample of a mask shows many regions with few values. Of a large import, it samples the
   * first 16 masks.
   */
  components?: boolean;
  /** With `components`, the value that belongs to no object. By default 0, or the commonest value if there is no 0. */
  background?: number;
}

/**
 * A mask's path with its options. It is taken wherever the path alone is.
 *
 * A mask has one channel, and one timepoint or as many as its image. A 2D mask lies on every z-plane, and a still
 * one on every timepoint. A pixel size that you set counts for masks added afterwards, and never moves one that is
 * there.
 *
 * An RGB picture with equal red, green and blue is read as that value. In any other, each colour is an object with
 * the id `0xRRGGBB`, and black and transparent pixels, or else the commonest colour, are the background. JPEG
 * changes the values along every edge, and no option repairs that.
 *
 * These formats state where a mask lies:
 *
 * - OME-Zarr up to 0.5, by its scales and translations. An image's own labels share its coordinates, and need no
 *   unit.
 * - OME-Zarr 0.6, also by transformations to a coordinate system that both files name, or between an image and its
 *   labels.
 * - SpatialData, by the first coordinate system that both have. There is a warning if another disagrees, or if they
 *   share none.
 * - ImageJ, by the origin. A crop's origin counts from the image's corner if the image has none.
 *
 * The transformations `identity`, `scale`, `translation`, `affine`, `rotation`, `mapAxis`, `sequence`,
 * `byDimension` and `bijection` are applied. A mask that depends on another, or on numbers stored in an array, is
 * refused until you give `scale` and `offset`.
 *
 * A translation places the centre of the first pixel. The corners meet instead along an axis where both
 * translations are 0 or absent, which is what most writers mean, and under SpatialData's scales. Labels are often
 * written at position 0 whatever their image says, so a mask of the image's shape that states 0 is moved only if it
 * has the image's pixel size and still overlaps it, and then with a warning.
 *
 * A flipped or turned mask is read through an upright grid, in which `measure` gives areas and centroids. After
 * flips and quarter turns the grid holds the mask's own pixels. After another rotation or a shear it has the
 * image's pixels, or finer ones for a finer mask, and each takes the id under its centre. The mask's stored pyramid
 * is not used then.
 */
export interface MaskFile extends MaskOptions {
  /** With `stack`, it may be a list of files. */
  path: string | readonly string[];
}
