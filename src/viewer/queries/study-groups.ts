import type { Image } from "../../catalog/image.js";
import { cellTest } from "../../link/parts.js";
import { aggregateGroups, type Question } from "../../tables/referenced/aggregate.js";
import type { LayerFrame } from "../state/layer-frame.js";

/**
 * Counts the selected rows of a table by reference, or all while nothing is selected, in groups of images.
 * Nothing where all the layer's rows are in memory.
 */
export async function aggregateStudy<K>(
  { link, selection }: LayerFrame,
  groupOf: (image: Image) => K | undefined,
  statistics: Question["statistics"],
  signal?: AbortSignal,
) {
  if (!link?.subject.part) return undefined;
  const { table, outline, sets } = link.subject.part;
  const groups = new Map<K, number[]>();
  for (const [place, code] of sets.codes.entries()) {
    const image = sets.images[code];
    const key = image && groupOf(image);
    if (key !== undefined && !groups.get(key)?.push(place)) groups.set(key, [place]);
  }
  const tests = { isCell: cellTest(link, table), isChosen: await selection.testWithout(undefined, signal) };
  const found = await aggregateGroups(table.scanner, {
    outline,
    groups: [...groups.values()],
    ...tests,
    statistics,
    signal,
  });
  return { keys: [...groups.keys()], ...found };
}
