import { spawnSync } from "node:child_process";
import { installGroup } from "../../scripts/lib/setup.js";
import { compare, type Plan } from "../lib/compare.js";
import { conditions, slideOf } from "../lib/data.js";
import { trafficOf, typeFilters } from "../lib/highlighting.js";
import { inLab, inNotebook, viewCell } from "../lib/notebook.js";
import { peer, peerFile, sampleOf } from "../lib/processes.js";
import { count, reportFact, reportRatio } from "../lib/report.js";

const XVFB = ["--auto-servernum", "--server-args=-screen 0 1280x1100x24"];

/** The command that runs Python with napari under Xvfb, if that works here. */
function napariCommand(): string[] | undefined {
  if (spawnSync("xvfb-run", ["--help"]).error) return undefined;
  // Its own environment, since Qt is large and its dependencies need not agree with the tests'.
  const command = [...XVFB, installGroup("napari", ".cache/bench/napari")];
  const trial = spawnSync("xvfb-run", [...command, "-c", "import napari; napari.Viewer().screenshot()"]);
  return trial.status === 0 ? command : undefined;
}

export async function highlight({ longRuns, scales }: Plan): Promise<void> {
  const napari = napariCommand();
  if (!napari) reportFact("napari", "cannot run under Xvfb here, so the peer is a NumPy look-up");
  await inLab(async (lab) => {
    for (const scale of scales) {
      const slide = slideOf(30_000, Math.ceil(1000 * Math.sqrt(scale)));
      const [another = "", ...asked] = conditions(scale === 1 ? 7 : 4);
      let canvas: string[] = [];
      const args = () => [slide.image, slide.mask, slide.table, ...canvas, ...asked];
      let traffic = { bytes: 0, tiles: 0 };
      const { ours, theirs } = await compare(scale === 1 ? longRuns : 1, {
        ours: () =>
          inNotebook(lab, async (desk) => {
            const { width, height } = await desk.show(viewCell(slide));
            canvas = [width, height].map(String);
            const sample = await typeFilters(desk, asked);
            traffic = await trafficOf(desk, another);
            return sample;
          }),
        theirs: () =>
          napari
            ? sampleOf("xvfb-run", [...napari, peerFile("recolour"), "napari", ...args()])
            : peer("recolour", "numpy", ...args()),
      });
      reportRatio(`Filter to highlight, ${scale}M objects`, ours, theirs, { faster: 5 });
      const extra = traffic.bytes - Math.ceil(slide.objects / 8);
      reportFact(
        `Its traffic, ${scale}M objects`,
        `${count(traffic.bytes)} bytes: a bit an object and ${count(extra)} more; ${traffic.tiles} tiles`,
        ["at most 8 KB more, no tile", extra <= 8000 && traffic.tiles === 0],
      );
    }
  });
}
