import { checkAnswer, compare, type Plan } from "../lib/compare.js";
import { type Slide, slideOf } from "../lib/data.js";
import { browserMB, inLab, inNotebook, lookAt, viewCell } from "../lib/notebook.js";
import { count, reportFact, reportRatio } from "../lib/report.js";

const STEPS_A_ROW = 30;

function firstViews(runs: number, small: Slide, large: Slide): Promise<void> {
  return inLab(async (lab) => {
    const side = (first: Slide, second: Slide) => () =>
      inNotebook(lab, async ({ show, kernelMB }) => {
        const figures = { ms: (await show(viewCell(first))).ms, peakMB: kernelMB() };
        const later = await show(`await viewer.close(); ${viewCell(second).replace("const ", "")}`);
        return { figures: { ...figures, other: later.ms } };
      });
    const found = await compare(runs, { small: side(small, large), large: side(large, small) });
    const work = "30,000² with 1M objects against 3,000²";
    reportRatio(`${work}, first in its page`, found.large, found.small, { within: 1.5 });
    reportRatio(
      `${work}, later in a page`,
      { ms: found.small.other },
      { ms: found.large.other },
      { within: 1.5 },
    );
  });
}

/** Row by row across the slide at full resolution, waiting for every view to be drawn. */
function longPan(rows: number, slide: Slide): Promise<void> {
  return inLab((lab) =>
    inNotebook(lab, async ({ notebook, probe, show, kernelMB }) => {
      const style = `await viewer.colorBy("CD8"); await viewer.filter("area > 100")`;
      await show(viewCell(slide, `${style}; ${lookAt(1000, 1000)}`));
      let pixels = 0;
      for (let row = 0; row < rows; row++) {
        const along = Array<string>(STEPS_A_ROW).fill(row % 2 ? "ArrowLeft" : "ArrowRight");
        for (const key of [...along, "ArrowDown", "ArrowDown"]) {
          pixels += await probe.evaluate(async (probe, key) => {
            await probe.jump([key]);
            const tiles = probe
              .takeMessages()
              .map(({ result }) => (result?.width ?? 0) * (result?.height ?? 0));
            return tiles.reduce((sum, size) => sum + size, 0);
          }, key);
        }
      }
      await notebook.run("void (await viewer.linkReport())");
      const [kernel, page, gpu] = [kernelMB(), await browserMB(lab, "renderer"), await browserMB(lab, "GPU")];
      const pan = `${rows * (STEPS_A_ROW + 2)} views and ${count(pixels / 512 ** 2)} tiles`;
      reportFact(`Kernel, peak over ${pan}`, `${count(kernel)} MB`, ["under 1.5 GB", kernel < 1500]);
      reportFact("Page, the same", `${count(page)} MB, and ${count(gpu)} MB in the GPU process`, [
        "under 1 GB",
        page < 1000,
      ]);
    }),
  );
}

/** With no view of it open, so that nothing else takes the processor. */
function counting({ objects, ...slide }: Slide): Promise<void> {
  return inLab((lab) =>
    inNotebook(lab, async ({ notebook }) => {
      await notebook.run(`${viewCell(slide)}; const start = performance.now()`);
      const [matched, ms] = await notebook.json(
        "[(await viewer.linkReport()).matched, performance.now() - start]",
      );
      checkAnswer("Cytolens", [matched], [objects]);
      reportFact(`Counting ${count(objects)} objects`, { ms });
    }),
  );
}

export async function slide({ runs, longRuns }: Plan): Promise<void> {
  const [small, large] = [slideOf(3000), slideOf(30_000)];
  await firstViews(runs, small, large);
  await counting(large);
  await longPan(2 * longRuns, large);
}
