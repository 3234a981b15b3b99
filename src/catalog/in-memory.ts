import type { PixelSource } from "../images/pixel-source.js";
import { addMaskPixels, type MaskOptions } from "./add-mask.js";
import type { Catalog } from "./catalog.js";
import type { Dataset, Well } from "./containers.js";
import type { Image } from "./image.js";
import { addImagePixels } from "./import-images.js";
import type { Mask } from "./mask.js";
import { pageAxesFor, withPageAxes } from "./mask-pages.js";

/** An image or a mask that has no file, such as a NumPy array, where a call usually takes a path. */
export class InMemory {
  constructor(
    /** Empty if it was given none. */
    readonly name: string,
    readonly pixels: PixelSource,
  ) {}

  addTo(catalog: Catalog, into?: Dataset | Well): Promise<Image> {
    return addImagePixels(catalog, this.pixels, { name: this.name || "image", into });
  }

  /** A stack that does not say what its planes are follows the image, as the pages of a TIFF do. */
  layOn(image: Image, options: MaskOptions): Promise<Mask> {
    const { pixels } = this;
    const axes = pixels.axesGuessed ? pageAxesFor(image.size, pixels.size) : undefined;
    return addMaskPixels(image, withPageAxes(pixels, axes), {
      ...(this.name && { name: this.name }),
      ...options,
    });
  }
}
