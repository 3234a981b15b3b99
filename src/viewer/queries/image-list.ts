import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import { tagsOf } from "../../catalog/tags.js";
import { searchObjects } from "../../search/index.js";
import { countCodes } from "../../tables/column-views.js";
import type { Args, Result } from "../protocol/messages.js";
import type { Tally } from "../protocol/view-state.js";
import type { Frame } from "../state/frame.js";
import type { LayerFrame } from "../state/layer-frame.js";
import { pageOf } from "./row-list.js";
import { aggregateStudy } from "./study-groups.js";

/** A list of images should not wait for a pass over more rows than this. */
const MOST_TALLIED = 2 ** 25;

/** Those that it lacks have no rows, unless `isPartial`. */
async function talliesByImage({
  active,
}: Frame): Promise<{ tallies: Map<Image | undefined, Tally>; isPartial?: boolean }> {
  const { link, selection } = active;
  const isPartial = (link?.subject.part?.table.rowCount ?? 0) > MOST_TALLIED;
  const study = isPartial ? undefined : await aggregateStudy(active, (image) => image, []);
  if (!study) return { tallies: talliesInMemory(active), isPartial };
  const tally = (at: number) => ({
    selected: selection.rows ? (study.count[at] as number) : 0,
    total: study.total[at] as number,
  });
  return { tallies: new Map(study.keys.map((image, at) => [image, tally(at)])) };
}

function talliesInMemory({ link, selection }: LayerFrame): Map<Image | undefined, Tally> {
  const tallies = new Map<Image | undefined, Tally>();
  if (!link) return tallies;
  const { images } = link.places;
  const [totals, selected] = [countCodes(images), selection.rows && countCodes(images, selection.rows)];
  for (const row of link.backgroundRows) (totals[images.codes[row] as number] as number) -= 1;
  images.images.forEach((image, code) => {
    const tally = tallies.get(image) ?? { selected: 0, total: 0 };
    tallies.set(image, {
      selected: tally.selected + (selected?.[code] ?? 0),
      total: tally.total + (totals[code] as number),
    });
  });
  return tallies;
}

/** The images of the browser, each with its tags and its share of the selection. */
export async function imageList(
  catalog: Catalog,
  frame: Frame,
  { search, ...page }: Args<"images">,
): Promise<Result<"images">> {
  const tags = (image: Image): string[] => tagsOf(catalog.store, image).map(({ text }) => text);
  const found = search.trim() ? new Set(await searchObjects(catalog, search)) : undefined;
  const images = found ? frame.images.filter((image) => found.has(image)) : frame.images;
  const { tallies, isPartial } = await talliesByImage(frame);
  const items = pageOf(images, page).map((image) => ({
    id: image.id,
    name: image.name,
    tags: tags(image),
    ...(frame.active.link &&
      (!isPartial || image === frame.scene.image) && {
        rows: tallies.get(image) ?? { selected: 0, total: 0 },
      }),
  }));
  return { total: images.length, offset: page.offset, items };
}
