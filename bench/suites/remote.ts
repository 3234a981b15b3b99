import { sum } from "d3-array";
import { compare, type Plan } from "../lib/compare.js";
import { conditions, slideOf } from "../lib/data.js";
import { typeFilters } from "../lib/highlighting.js";
import { type Desk, inLab, inNotebook, lookAt, viewCell } from "../lib/notebook.js";
import { count, reportFact, reportRatio } from "../lib/report.js";
import { compareWithViv } from "./first-view.js";

const TILE = 512;
const CENTRE = 2300;
const LONG_QUERY = "SELECT sum(hash(a.range, b.range)) FROM range(10000000) a, range(10000000) b";

const jump = async ({ probe }: Desk, keys: string[]) => ({
  figures: { ms: await probe.evaluate((probe, keys) => probe.jump(keys), keys) },
});

const messagesOf = ({ probe }: Desk) =>
  probe.evaluate((probe) =>
    probe
      .takeMessages()
      .map(({ result, ...rest }) => ({ ...rest, pixels: (result?.width ?? 0) * (result?.height ?? 0) })),
  );

async function tilesOnSlowLink(desk: Desk, runs: number): Promise<void> {
  await desk.show(viewCell(slideOf(30_000), lookAt(CENTRE, CENTRE)));
  const messages = await messagesOf(desk);
  const asked = new Map(
    messages.filter(({ method }) => method === "imageTile").map(({ id, args }) => [id, args]),
  );
  const tiles = messages.filter(({ id, pixels }) => pixels > 0 && asked.has(id));
  const { x, y } = asked.get(tiles[0]?.id) ?? {};
  const central = x === Math.floor(CENTRE / TILE) && y === x;
  reportFact("The first tile to arrive", `is ${central ? "" : "not "}the central one`, [
    "the centre",
    central,
  ]);
  const share = sum(tiles, ({ bytes }) => bytes) / sum(tiles, ({ pixels }) => 2 * pixels);
  reportFact("Image tiles as sent", `${count(100 * share)}% of their size`, ["smaller", share < 1]);

  const { flung, stepped } = await compare(runs, {
    flung: () => jump(desk, Array(8).fill("ArrowRight")),
    stepped: () => jump(desk, ["ArrowDown"]),
  });
  reportRatio("The view after eight quick moves, against after one", flung, stepped);
  const cancelled = (await messagesOf(desk)).filter(({ cancel }) => cancel).length;
  reportFact("Tiles cancelled in those moves", count(cancelled), ["some", cancelled > 0]);

  await desk.notebook.run("await viewer.setCamera()");
  const { figures } = await typeFilters(desk, conditions(6));
  reportFact("Filter to highlight, 1M objects", { ms: figures.ms });
}

/** On the fast link, where a delay in the kernel would show most. */
async function tilesDuringQuery(desk: Desk, engine: string, runs: number): Promise<void> {
  const { notebook } = desk;
  await desk.show(`
    const ws = await openWorkspace(undefined, { engine: "${engine}" });
    const [image] = await ws.importImages(${JSON.stringify(slideOf(30_000).image)});
    const viewer = await ws.view(image); await ws.sql("SELECT 1"); ${lookAt(CENTRE, CENTRE)}; viewer`);
  const { busy, idle } = await compare(runs, {
    idle: () => jump(desk, ["ArrowRight"]),
    async busy() {
      let ended = false;
      const end = () => {
        ended = true;
      };
      const query = notebook.run(`await ws.sql("${LONG_QUERY}")`).then(end, end);
      await notebook.page.waitForTimeout(700);
      const sample = await jump(desk, ["ArrowRight"]);
      if (ended) throw new Error("The long query ended before the tiles came.");
      await notebook.command("notebook:interrupt-kernel");
      await query;
      // Its traceback would be taken for a failure of the next view.
      await notebook.command("notebook:clear-cell-output");
      await notebook.viewer().scrollIntoViewIfNeeded();
      return sample;
    },
  });
  reportRatio(`A new view during an endless query, against without, ${engine}`, busy, idle);
}

export function remote({ longRuns }: Plan): Promise<void> {
  return inLab(async (lab) => {
    await compareWithViv(lab, longRuns, [3000, 30_000], true);
    await inNotebook(lab, (desk) => tilesOnSlowLink(desk, longRuns), true);
    for (const engine of ["wasm", "native"])
      await inNotebook(lab, (desk) => tilesDuringQuery(desk, engine, longRuns));
  });
}
