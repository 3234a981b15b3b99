import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { launchBrowser } from "./browser.js";
import { isReady, type Loose, runNewCell, textOf } from "./cells.js";
import { type Place, startServer } from "./jupyter-server.js";

const WAIT_MS = 90_000;

/** A notebook that is open in JupyterLab or Notebook 7. */
export class Notebook {
  /** Every URL that the page has asked for, and every error that it did not catch. */
  readonly requests: string[] = [];
  readonly errors: string[] = [];

  constructor(readonly page: Page) {
    page.setDefaultTimeout(WAIT_MS);
    page.on("request", (request) => this.requests.push(request.url()));
    page.on("websocket", (socket) => this.requests.push(socket.url()));
    page.on("pageerror", (error) => this.errors.push(error.message));
  }

  async ready(): Promise<void> {
    await this.page.waitForFunction(isReady);
    await this.page.locator("#jupyterlab-splash").waitFor({ state: "detached" });
  }

  async command(id: string, args: object = {}): Promise<void> {
    await this.page.evaluate(
      async ([name, given]) => void (await (globalThis as Loose).jupyterapp.commands.execute(name, given)),
      [id, args],
    );
  }

  /** Adds a cell at the end, runs it, and gives the text of its outputs. Throws if it fails. */
  async run(source: string): Promise<string> {
    return textOf(await this.page.evaluate(runNewCell, source));
  }

  /** The value of a TypeScript expression, through JSON. */
  async json(expression: string): Promise<Loose> {
    return JSON.parse(
      await this.run(
        `console.log(JSON.stringify(${expression}, (_, v) => typeof v === "bigint" ? String(v) : v))`,
      ),
    );
  }

  /** The newest viewer, or the one at a position. */
  viewer(position = -1): Locator {
    return this.page.locator(".cytolens").nth(position);
  }

  async reload(): Promise<void> {
    await this.command("docmanager:save");
    const path = await this.page.evaluate("jupyterapp.shell.currentWidget.context.path");
    await this.page.reload();
    // JupyterLab saves its layout after a delay, so it may come back without the notebook.
    await this.page.waitForFunction("globalThis.jupyterapp !== undefined");
    await this.page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())");
    await this.command("docmanager:open", { path });
    await this.ready();
  }

  async close(): Promise<void> {
    await this.page.evaluate(() =>
      (globalThis as Loose).jupyterapp.shell.currentWidget.sessionContext.shutdown(),
    );
    await this.page.context().close();
  }
}

export interface Lab {
  origin: string;
  browser: Browser;
  /** Opens a new, empty notebook, or with `path` one that is in the folder. */
  open(options?: Place & BrowserContextOptions): Promise<Notebook>;
  stop(): Promise<void>;
}

/** JupyterLab in Chromium, with `folder` as its root and its home. */
export async function startLab(folder: string): Promise<Lab> {
  const [server, browser] = await Promise.all([startServer(folder), launchBrowser()]);
  return {
    origin: server.origin,
    browser,
    async open({ kernel, path, app = "lab", ...options } = {}) {
      const context = await browser.newContext({ viewport: { width: 1280, height: 1100 }, ...options });
      const notebook = new Notebook(await context.newPage());
      await notebook.page.goto(server.urlOf({ kernel, path, app }));
      await notebook.ready();
      if (app === "lab")
        await notebook.page.evaluate(() => (globalThis as Loose).jupyterapp.shell.collapseLeft());
      return notebook;
    },
    async stop() {
      await browser.close();
      await server.stop();
    },
  };
}
