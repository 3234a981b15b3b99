// The main job on the synthetic sample: in Firefox, and in Chromium where the public data or Firefox is missing.
import { join } from "node:path";
import { PNG } from "pngjs";
import type { Browser, Page } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findFirefox } from "../../scripts/lib/firefox.js";
import { isReady, runNewCell, textOf } from "../support/cells.js";
import { startServer } from "../support/jupyter-server.js";
import { launchChromium, launchFirefox } from "../support/puppeteer.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { hasShared, root } from "../support/shared.js";
import { isHighlighted, type Region, type Rgb } from "../support/stage.js";

type Point = [number, number];

const scratch = scratchFolders();
const quoted = JSON.stringify;
const sample = (path: string) => join(root, "notebooks/sample", path);
const MASK = sample("masks/P01_margin_mask.tif");
const FILTER = "(CD8 > 300) & (area > 40)";
const CAMERA = { x: 300, y: 200, width: 160, height: 100 };
const firefox = findFirefox();

for (const [name, runs, launch] of [
  ["Firefox", firefox, () => launchFirefox(firefox as string)],
  ["Chromium", !(firefox && hasShared), launchChromium],
] as const)
  describe.runIf(runs)(`the main job, in ${name}`, () => {
    let server: Awaited<ReturnType<typeof startServer>>;
    let browser: Browser;
    let page: Page;
    let mask: number[][];
    const errors: string[] = [];

    const run = async (source: string) => textOf(await page.evaluate(runNewCell, source));
    const json = async (expression: string) =>
      JSON.parse(await run(`console.log(JSON.stringify(${expression}))`));
    const see = (text: string) =>
      expect
        .poll(() => page.$eval(".cytolens", (host) => host.shadowRoot?.querySelector(".viewer")?.textContent))
        .toContain(text);
    const click = async (selector: string) =>
      (await page.waitForSelector(`.cytolens >>> ${selector}`))?.click();

    async function opened(): Promise<void> {
      await page.waitForFunction(isReady);
      await page.waitForSelector("#jupyterlab-splash", { hidden: true });
    }

    /** Where image pixels are on the page, once all is drawn. */
    async function placement(camera: Region) {
      const canvas = await page.waitForSelector('.cytolens >>> .stage[aria-busy="false"] .picture canvas');
      await canvas?.evaluate((element) => element.scrollIntoView({ block: "center" }));
      await page.evaluate(
        () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
      );
      const box = (await canvas?.boundingBox()) as Region;
      const zoom = Math.min(box.width / camera.width, box.height / camera.height);
      return (x: number, y: number): Point => [
        Math.round(box.x + box.width / 2 + (x - camera.x - camera.width / 2) * zoom),
        Math.round(box.y + box.height / 2 + (y - camera.y - camera.height / 2) * zoom),
      ];
    }

    /** A pixel well inside each object in the middle of the view, clear of the legend and the scale bar. */
    function probes(): Map<number, Point> {
      const found = new Map<number, Point>();
      for (let y = CAMERA.y + 25; y < CAMERA.y + 75; y++)
        for (let x = CAMERA.x + 30; x < CAMERA.x + 130; x++) {
          const around = [-1, 0, 1].flatMap((by) => mask[y + by].slice(x - 1, x + 2));
          if (mask[y][x] && around.every((id) => id === mask[y][x])) found.set(mask[y][x], [x, y]);
        }
      return found;
    }

    async function photograph(camera: Region): Promise<(point: Point) => Rgb> {
      const onPage = await placement(camera);
      const png = PNG.sync.read(Buffer.from(await page.screenshot({ captureBeyondViewport: false })));
      return ([x, y]) => {
        const [left, top] = onPage(x + 0.5, y + 0.5);
        return [...png.data.subarray(4 * (top * png.width + left)).subarray(0, 3)] as Rgb;
      };
    }

    async function seeLit(ids: number[], camera = CAMERA): Promise<void> {
      const expected = [...probes().keys()].filter((id) => ids.includes(id));
      expect(expected.length).toBeGreaterThan(0);
      await page.mouse.move(0, 0);
      const lit = async () => {
        const at = await photograph(camera);
        return [...probes()].filter(([, point]) => isHighlighted(at(point))).map(([id]) => id);
      };
      await expect.poll(lit).toEqual(expected);
    }

    async function drag(first: Point, ...others: Point[]): Promise<void> {
      await page.mouse.move(...first);
      await page.mouse.down();
      for (const point of others) await page.mouse.move(...point);
      await page.mouse.up();
    }

    beforeAll(async () => {
      [server, browser, mask] = await Promise.all([
        startServer(scratch()),
        launch(),
        python<number[][]>("viewer/oracle.py", "plane", MASK),
      ]);
      page = await browser.newPage();
      page.setDefaultTimeout(90_000);
      await page.goto(server.urlOf());
      await opened();
      page.on("pageerror", (error) => errors.push(String(error)));
      await run(`const ws = await openWorkspace();
        const dataset = await ws.createDataset("Synthetic tissue");
        await ws.importImages(${quoted(sample("images"))}, { into: dataset });
        await ws.importMasks(${quoted(sample("masks"))});
        const table = await ws.populate(${quoted(sample("cells.csv"))}, { target: dataset });
        const viewer = await ws.view("P01_margin", { table, channels: [{ index: 0, color: "blue", contrast: [0, 1020] }] });
        await viewer.setCamera(${quoted(CAMERA)});
        await viewer.setMaskStyle({ selection: "fill", visible: false });
        viewer`);
    });
    afterAll(async () => {
      await browser?.close();
      await server?.stop();
    });

    test("the canvas shows the image's own pixels", async () => {
      const pixels = await python<number[][]>(
        "viewer/oracle.py",
        "plane",
        sample("images/P01_margin.ome.tif"),
        "0",
      );
      const wrong = async () => {
        const at = await photograph(CAMERA);
        return [...probes().values()].filter(
          ([x, y]) => Math.abs(at([x, y])[2] - Math.min(255, pixels[y][x] / 4)) > 1,
        );
      };
      expect(probes().size).toBeGreaterThan(10);
      await expect.poll(wrong).toEqual([]);
      await run("await viewer.setMaskStyle({ visible: true })");
    });

    test("a typed filter lights up the cells that pandas selects", async () => {
      const rows = await python<{ Image: string; object_id: number }[]>(
        "viewer/oracle.py",
        "query",
        sample("cells.csv"),
        FILTER,
      );
      const ids = rows.filter(({ Image }) => Image === "P01_margin.ome.tif").map((row) => row.object_id);
      await click('[role="combobox"][aria-label="Filter"]');
      await page.keyboard.type(FILTER);
      await page.keyboard.press("Enter");
      await see(`${rows.length.toLocaleString("en")} of`);
      await seeLit(ids);
      expect(await json("await viewer.selectedIds()")).toEqual(ids);
    });

    test("a click gives its cell's row, and the lasso what it encloses", async () => {
      await run("await viewer.setSelection([])");
      const [[id, [x, y]]] = probes();
      await page.mouse.click(...(await placement(CAMERA))(x + 0.5, y + 0.5));
      await see("picked: 1 cell");
      await seeLit([id]);
      expect(await json("[...(await viewer.selectedRows()).getChild('object_id')].map(Number)")).toEqual([
        id,
      ]);

      await run("await viewer.setSelection([])");
      const onPage = await placement(CAMERA);
      await click('button[aria-label^="Lasso"]');
      const corners: Point[] = [
        [340, 230],
        [420, 235],
        [380, 275],
      ];
      await drag(...(corners.map((corner) => onPage(...corner)) as [Point]));
      await see("lasso:");
      // The pointer lands on whole pixels of the screen, so an object at the very edge may go either way.
      const reached = (margin: number) => {
        const outline = corners.map(([x, y]) => [380 + (x - 380) * margin, 247 + (y - 247) * margin]);
        return python<number[]>("viewer/oracle.py", "under", MASK, quoted(outline));
      };
      const selected = await json("await viewer.selectedIds()");
      expect(selected).toEqual(expect.arrayContaining(await reached(0.97)));
      expect(await reached(1.03)).toEqual(expect.arrayContaining(selected));
      await seeLit(selected);
    });

    test("a drag pans, the wheel zooms, and a reload loses nothing", async () => {
      const selected = await json("await viewer.selectedIds()");
      await click('button[aria-label^="Pan,"]');
      const onPage = await placement(CAMERA);
      await drag(onPage(380, 250), onPage(375, 247));
      await page.mouse.wheel({ deltaY: -40 });
      const shownShare = ({ width, height }: Region) =>
        Math.min(width / CAMERA.width, height / CAMERA.height);
      await expect.poll(() => json("await viewer.camera()").then(shownShare)).toBeLessThan(0.99);
      const camera = await json("await viewer.camera()");
      expect(camera.x + camera.width / 2).toBeCloseTo(384.6, -0.3);
      await page.evaluate('jupyterapp.commands.execute("docmanager:save").then(() => {})');
      expect(errors).toEqual([]);
      await page.reload();
      await opened();
      await seeLit(selected, camera);
    });
  });
