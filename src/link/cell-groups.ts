// A table's rows by image. Unlike a link, this also holds for images that are not in the workspace.

import type { Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import { RowsByCode } from "../common/rows-by-code.js";
import type { Outline } from "../tables/referenced/records.js";
import type { ReferencedSnapshot } from "../tables/referenced/snapshot.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import type { Table } from "../tables/table.js";
import { groupingBy } from "./groupings.js";
import { columnsLike, oneOrMany, plainLinkOptions } from "./options.js";
import { outlined } from "./parts.js";
import { type LinkSubject, NoImageNamed } from "./row-images.js";
import { TableLink } from "./table-link.js";

const IMAGE_LIKE = /^(imageid|image|imagename|imagenumber|sample|sampleid|slide|fov|core)$/;

export interface CellGroup {
  /** Absent where it is not in the workspace. */
  image: Image | undefined;
  /** What the table calls it. Empty where the table is of one image and does not name it. */
  name: string;
  /** Without those of the background. With an outline, the places of its sets. */
  rows: Uint32Array;
}

export interface CellGroups {
  link: TableLink;
  /** The columns that name the images. */
  columns: string[];
  groups: CellGroup[];
  /** Set for a table by reference, whose outline the link is then of. */
  outlined?: { table: ReferencedSnapshot; outline: Outline } | undefined;
}

export function groupName({ image, name }: CellGroup): string {
  return image?.name ?? name;
}

async function grouped(link: TableLink, named?: string[]): Promise<CellGroups> {
  const { snapshot, subject, places } = link;
  let { columns, values, codes, images } = places.images;
  const unlinked =
    named ??
    (columns.length > 0 || subject.options.image === null
      ? []
      : columnsLike(snapshot, IMAGE_LIKE).slice(0, 1));
  const other = unlinked.length > 0 ? await groupingBy(snapshot, unlinked) : undefined;
  if (other && (named || other.values.length > 1))
    ({ columns, values, codes, images } = { ...other, images: [] });
  // Two spellings of one image's name are one group.
  const first = new Map(images.map((image, code) => [image, code] as const).reverse());
  const merged = codes.map((code) => (images[code] ? (first.get(images[code]) as number) : code));
  for (const row of link.backgroundRows) merged[row] = -1;
  const groups = new RowsByCode(merged, values.length)
    .lists()
    .map((rows, code) => ({ image: images[code], name: values[code] as string, rows }))
    .filter(({ rows }) => rows.length > 0);
  return { link, columns, groups };
}

const byLink = new WeakMap<TableLink, { background: Uint32Array; groups: Promise<CellGroups> }>();

export function groupsOfLink(link: TableLink): Promise<CellGroups> {
  const known = byLink.get(link);
  const entry =
    known?.background === link.backgroundRows
      ? known
      : { background: link.backgroundRows, groups: grouped(link) };
  byLink.set(link, entry);
  return entry.groups;
}

export async function cellGroups(
  catalog: Catalog,
  table: Table,
  snapshot: TableSnapshot,
  given: LinkOptions = {},
): Promise<CellGroups> {
  const subject = { catalog, table, snapshot, options: plainLinkOptions(catalog, given) };
  const sets = await outlined(subject);
  return { ...(await groupsOf(sets?.subject ?? subject)), outlined: sets };
}

async function groupsOf(subject: LinkSubject): Promise<CellGroups> {
  try {
    return await grouped(await TableLink.of(subject));
  } catch (error) {
    if (!(error instanceof NoImageNamed)) throw error;
    return grouped(
      await TableLink.of({ ...subject, options: { ...subject.options, image: null } }),
      error.columns,
    );
  }
}

/** The options that give these groups again, whichever image is on screen. */
export function groupingOptions({ link, columns }: CellGroups): Pick<LinkOptions, "image" | "imageNames"> {
  const { image, imageNames } = link.subject.options;
  const stated = columns.length > 0 ? oneOrMany(columns) : image;
  return { ...(stated !== undefined && { image: stated }), ...(imageNames && { imageNames }) };
}
