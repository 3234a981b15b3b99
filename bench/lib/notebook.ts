import type { JSHandle, Page } from "playwright-core";
import { type Lab, type Notebook, startLab } from "../../test/support/lab.js";
import { inScratch, type Slide } from "./data.js";
import { slowLink } from "./link.js";
import { makeProbe, type Probe } from "./probe.js";
import { peakMB } from "./processes.js";

export interface Desk {
  notebook: Notebook;
  probe: JSHandle<Probe>;
  /** Runs a cell that shows a viewer. */
  show(source: string): ReturnType<Probe["show"]>;
  kernelMB(): number;
}

export function inLab<T>(work: (lab: Lab) => Promise<T>): Promise<T> {
  return inScratch(async (folder) => {
    const lab = await startLab(folder);
    try {
      return await work(lab);
    } finally {
      await lab.stop();
    }
  });
}

/** Playwright has the browser report all traffic to it, each tile in base64. No user's page bears that cost. */
export async function stopWatchingNetwork(page: Page): Promise<void> {
  const { delegate } = Reflect.get(page, "_connection").toImpl(page);
  await delegate._mainFrameSession._client.send("Network.disable");
}

/** Works in a new page with a new kernel. With `remote`, the link slows down once JupyterLab has loaded. */
export async function inNotebook<T>(lab: Lab, work: (desk: Desk) => Promise<T>, remote = false): Promise<T> {
  const notebook = await lab.open();
  const { page } = notebook;
  const link = remote ? await slowLink(lab.origin) : undefined;
  try {
    if (link) {
      const { token } = JSON.parse(String(await page.locator("#jupyter-config-data").textContent()));
      await page.goto(`${link.origin}${new URL(page.url()).pathname}?token=${token}`);
      await notebook.ready();
      await page.evaluate("jupyterapp.shell.collapseLeft()");
    }
    const kernel = await notebook.json("process.pid");
    await stopWatchingNetwork(page);
    if (link) link.slow = true;
    const probe = await page.evaluateHandle(makeProbe);
    const show: Desk["show"] = (source) => probe.evaluate((probe, code) => probe.show(code), source);
    return await work({ notebook, probe, show, kernelMB: () => peakMB(kernel) });
  } finally {
    await notebook.close();
    link?.close();
  }
}

/** The largest peak among the browser's processes of one kind. */
export async function browserMB({ browser }: Lab, kind: "renderer" | "GPU"): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  await session.detach();
  return Math.max(...processInfo.filter(({ type }) => type === kind).map(({ id }) => peakMB(id) || 0));
}

/** A cell that opens a viewer named `viewer`, runs `then`, and shows it. */
export function viewCell({ image, mask, table }: Pick<Slide, "image"> & Partial<Slide>, then = ""): string {
  return `const viewer = await view(${JSON.stringify(image)}, ${JSON.stringify({ mask, table })});${then};viewer`;
}

/** Code that shows the image at its full resolution around a point. */
export function lookAt(x: number, y: number): string {
  return `await viewer.setCamera(${JSON.stringify({ x: x - 400, y: y - 250, width: 800, height: 500 })})`;
}
