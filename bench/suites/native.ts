import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { blankTiff } from "../lib/blank-tiff.js";
import { checkAnswer, type Plan } from "../lib/compare.js";
import { conditions, generated, inScratch, slideOf } from "../lib/data.js";
import { typeFilters } from "../lib/highlighting.js";
import { inLab, inNotebook } from "../lib/notebook.js";
import { peer } from "../lib/processes.js";
import { count, duration, reportFact } from "../lib/report.js";

/** Holds 5 GB at once, which is more than DuckDB-WASM can. */
const GREEDY_QUERY = `WITH texts AS MATERIALIZED (SELECT repeat('x', 1000) || range AS text FROM range(5000000))
  SELECT count(*) AS n FROM texts WHERE strlen(text) >= (SELECT min(strlen(text)) FROM texts)`;

const quoted = JSON.stringify;

/** The table is of many slides with a million objects each. Only the first is shown, so the others are blank files. */
export function native({ scales }: Plan): Promise<void> {
  const slides = 5 * Math.max(...scales);
  const { image, mask, objects } = slideOf(30_000);
  const table = join(generated("objects", objects, slides), "objects.arrow");
  const asked = conditions(5);
  return inScratch((folder) =>
    inLab(async (lab) => {
      for (let slide = 2; slide <= slides; slide++)
        writeFileSync(join(folder, `slide_${slide}.tif`), blankTiff(8));
      await inNotebook(lab, async (desk) => {
        const { ms } = await desk.show(`
          const ws = await openWorkspace(${quoted(join(folder, "study"))}, { engine: "native" });
          const [image] = await ws.importImages(${quoted(image)});
          await ws.importImages(${quoted(join(folder, "*.tif"))});
          const cells = await ws.populate(${quoted(table)});
          const viewer = await ws.view(image, { mask: ${quoted(mask)}, table: cells }); viewer`);
        const { figures, answer = [] } = await typeFilters(desk, asked);
        checkAnswer("Cytolens", answer, (await peer("selected", table, ...asked)).answer ?? []);
        reportFact(`Store ${count(slides * objects)} rows and show them, native`, duration(ms));
        reportFact("Filter to highlight among them", figures, ["the objects that pandas gives", true]);
      });
      await inNotebook(lab, async ({ notebook }) => {
        const attempt = (engine: string) =>
          notebook.json(`await (await openWorkspace(undefined, { engine: "${engine}" })).sql(${quoted(GREEDY_QUERY)})
            .then((result) => "answers " + result.get(0).n, (error) => error.message)`);
        const [refusal, reply] = [await attempt("wasm"), await attempt("native")];
        reportFact("A query of 5 GB, WASM", refusal, [
          "says how to switch",
          refusal.includes('engine: "native"'),
        ]);
        reportFact("The same, native", reply, ["answers", reply === "answers 5000000"]);
      });
    }),
  );
}
