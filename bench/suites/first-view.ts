import type { Lab } from "../../test/support/lab.js";
import { inBareViv, type Show } from "../lib/bare-viv.js";
import { compare, type Plan } from "../lib/compare.js";
import { slideOf } from "../lib/data.js";
import { browserMB, inLab, inNotebook, viewCell } from "../lib/notebook.js";
import { count, reportRatio } from "../lib/report.js";

/** The two sides may choose different levels of the pyramid, and so draw slightly different pixels. */
const COLOR_TOLERANCE = 0.03;

/** Shows one image in a new page, and then another in the same page. */
export async function compareWithViv(lab: Lab, runs: number, sides: [number, number], remote = false) {
  const showBoth = async (show: Show) => {
    const first = await show(slideOf(sides[0]).image);
    const peakMB = await browserMB(lab, "renderer");
    const second = await show(slideOf(sides[1]).image);
    return {
      figures: { ms: first.ms, later: second.ms, peakMB },
      answer: [...first.colors, ...second.colors],
    };
  };
  let size = { width: 0, height: 0 };
  const inCytolens = () =>
    inNotebook(
      lab,
      (desk) =>
        showBoth(async (image) => {
          const { width, height, ...shown } = await desk.show(viewCell({ image }));
          size = { width, height };
          return shown;
        }),
      remote,
    );
  const inViv = () => inBareViv(lab, size, showBoth, remote);
  const { ours, viv } = await compare(runs, { ours: inCytolens, viv: inViv }, COLOR_TOLERANCE);
  const onGpu = Boolean(process.env.GPU_COMPOSITING);
  const target = remote ? undefined : { within: onGpu ? 2 : 1.5 };
  const compositing = `${onGpu ? "GPU" : "software"} compositing`;
  reportRatio(`First view, ${count(sides[0])}², first in its page, ${compositing}`, ours, viv, target);
  reportRatio(
    `First view, ${count(sides[1])}², later in a page, ${compositing}`,
    { ms: ours.later },
    { ms: viv.later },
    target,
  );
}

export async function firstView({ runs, scales }: Plan): Promise<void> {
  for (const onGpu of ["", "1"]) {
    process.env.GPU_COMPOSITING = onGpu;
    await inLab(async (lab) => {
      await compareWithViv(lab, runs, [3000, 30_000]);
      if (scales.length > 1) await compareWithViv(lab, runs, [30_000, 3000]);
    }).finally(() => {
      process.env.GPU_COMPOSITING = "";
    });
  }
}
