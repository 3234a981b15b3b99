import type { Image } from "../catalog/image.js";
import type { Mask } from "../catalog/mask.js";
import { masksBeside } from "../catalog/mask-choice.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import { best } from "../common/best.js";
import { internals } from "../common/internals.js";
import { pathAndOptions } from "../common/path-options.js";
import type { Table } from "../tables/table.js";
import { TableLink } from "./table-link.js";

/** With more masks than this, the first is shown. */
const MOST_COMPARED = 8;

/**
 * Where the user left a choice of masks, among those of an image or of one file: the one that a table's rows name, or
 * else the one that they fit best. `given` is what the user gave, and `usual` the mask that this came to.
 */
export async function maskDescribed(
  image: Image,
  given: unknown,
  usual: Mask,
  table: Table,
  options: LinkOptions,
): Promise<Mask> {
  const [source, { part }] = pathAndOptions<unknown, { part?: unknown }>(given, {});
  const isChosen = part !== undefined || source === usual || source === usual.name;
  const masks = given === undefined ? image[internals].masks() : isChosen ? [] : masksBeside(usual);
  if (masks.length < 2) return usual;
  const { catalog } = image[internals];
  const linkOf = () =>
    TableLink.of({ catalog, table, snapshot: table[internals].current(), options, shownWith: image }, image);
  const link = await linkOf();
  const named = await link.places.maskOf(image);
  if ((named && masks.includes(named)) || !link.describesObjects || masks.length > MOST_COMPARED)
    return named ?? usual;
  const fits = new Map<Mask, number>();
  for (const mask of masks) {
    const { fit, refusal } = await (await linkOf()).rowsOf(image, mask, 0, "never");
    fits.set(mask, refusal === undefined ? fit : -1);
  }
  return best([usual, ...masks], (mask) => fits.get(mask) ?? -1)[0] as Mask;
}
