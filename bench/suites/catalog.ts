// Work that has no peer is compared with itself at a tenth of the size.
import { compare, type Plan } from "../lib/compare.js";
import { inScratch } from "../lib/data.js";
import { job } from "../lib/processes.js";
import { reportFact, reportRatio } from "../lib/report.js";

const LINEAR = { within: 12 };

function growth<F extends string>(name: string, count: number, runs: number) {
  const side = (size: number) => () => inScratch((folder) => job<F | "ms">(name, folder, String(size)));
  return compare(runs, { small: side(count), large: side(10 * count) });
}

export async function importing({ longRuns }: Plan): Promise<void> {
  const { small, large } = await growth<"masks" | "reopen">("import", 500, longRuns);
  reportRatio("`importImages`, 5,000 files against 500", large, small, LINEAR);
  reportRatio("`importMasks`, the same", { ms: large.masks }, { ms: small.masks }, LINEAR);
  reportRatio("Reopen and list the images, the same", { ms: large.reopen }, { ms: small.reopen });
}

/** The answer of each side is its number of queries, so that must not grow. */
export async function tagging({ longRuns }: Plan): Promise<void> {
  const { small, large } = await growth<"firstSearch" | "search">("tagging", 1000, longRuns);
  reportRatio("`autoTag`, 20 rules, 10,000 images against 1,000", large, small, LINEAR);
  reportRatio("The first `search`, the same", { ms: large.firstSearch }, { ms: small.firstSearch });
  reportRatio("A later `search`, the same", { ms: large.search }, { ms: small.search });
}

export async function rois({ longRuns }: Plan): Promise<void> {
  type Figure = "ms" | "list" | "parse" | "open" | "commit" | "openEmpty" | "commitEmpty";
  const { ours } = await compare(longRuns, {
    ours: () => inScratch((folder) => job<Figure>("rois", folder)),
  });
  reportRatio("`importRois`, 100,000 cells, against `JSON.parse`", { ms: ours.ms }, { ms: ours.parse });
  reportRatio("Open their workspace, against one without ROIs", { ms: ours.open }, { ms: ours.openEmpty });
  reportRatio("A commit, the same", { ms: ours.commit }, { ms: ours.commitEmpty });
  reportFact("`image.rois()`", { ms: ours.list });
}
