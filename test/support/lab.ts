import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { launchBrowser } from "./browser.js";
import { venv } from "./python.js";

const WAIT_MS = 90_000;

/** Whatever the page's JupyterLab objects are. */
type Loose = ReturnType<typeof JSON.parse>;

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
    await this.page.waitForFunction(() => {
      const panel = (globalThis as Loose).jupyterapp?.shell.currentWidget;
      const kernel = panel?.sessionContext?.session?.kernel;
      return panel?.context.isReady && kernel?.connectionStatus === "connected" && kernel.status === "idle";
    });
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
    const outputs: Loose[] = await this.page.evaluate(async (code) => {
      const { shell, commands } = (globalThis as Loose).jupyterapp;
      const { content, model } = shell.currentWidget;
      model.sharedModel.addCell({ cell_type: "code", source: code });
      const index = model.cells.length - 1;
      content.deselectAll();
      content.activeCellIndex = index;
      await commands.execute("notebook:run-cell");
      return model.cells.get(index).toJSON().outputs;
    }, source);
    const failure = outputs.find(({ output_type }) => output_type === "error");
    if (failure) throw new Error(`${failure.ename}: ${failure.evalue}`);
    return outputs.map(({ text, data }) => text ?? data?.["text/plain"] ?? "").join("");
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
  open(
    options?: { kernel?: string; path?: string; app?: "lab" | "notebooks" } & BrowserContextOptions,
  ): Promise<Notebook>;
  stop(): Promise<void>;
}

const SETTINGS = {
  "apputils-extension/notification": { fetchNews: "false", checkForUpdates: false },
  "docmanager-extension/plugin": { autosave: false, renameUntitledFileOnSave: false },
};

/** Starts the real JupyterLab of `.venv` on a free loopback port, with `folder` as its root and its home. */
export async function startLab(folder: string): Promise<Lab> {
  const [token, home] = [randomUUID(), join(folder, ".jupyter")];
  for (const [name, settings] of Object.entries(SETTINGS)) {
    const file = join(home, "settings/@jupyterlab", `${name}.jupyterlab-settings`);
    mkdirSync(join(file, ".."), { recursive: true });
    writeFileSync(file, JSON.stringify(settings));
  }
  const flags = [
    ...["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", `--IdentityProvider.token=${token}`],
    ...["--LabApp.expose_app_in_browser=True", "--JupyterNotebookApp.expose_app_in_browser=True"],
    ...["--LabApp.extension_manager=readonly", "--LabApp.news_url=", `--ServerApp.root_dir=${folder}`],
  ];
  const places = [
    "JUPYTER_CONFIG_DIR",
    "JUPYTER_DATA_DIR",
    "JUPYTER_RUNTIME_DIR",
    "JUPYTERLAB_WORKSPACES_DIR",
    "IPYTHONDIR",
  ];
  const env = {
    ...process.env,
    ...Object.fromEntries(places.map((name) => [name, home])),
    JUPYTERLAB_SETTINGS_DIR: join(home, "settings"),
  };
  const server = spawn(venv("python"), ["-m", "jupyterlab", ...flags], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  let log = "";
  const listening = new Promise<string>((resolve, reject) => {
    server.stderr.on("data", (chunk) => {
      log = (log + chunk).slice(-20_000);
      const [origin] = /http:\/\/127\.0\.0\.1:[1-9]\d*(?=\/lab)/.exec(log) ?? [];
      if (origin) resolve(origin);
    });
    server.on("exit", () => reject(new Error(`JupyterLab ended:\n${log}`)));
  });
  const [origin, browser] = await Promise.all([listening, launchBrowser()]);

  return {
    origin,
    browser,
    async open({ kernel = "cytolens", path, app = "lab", ...options } = {}) {
      const name = path ?? `${randomUUID().slice(0, 8)}.ipynb`;
      const metadata = { kernelspec: { name: kernel, display_name: kernel } };
      if (!path)
        writeFileSync(
          join(folder, name),
          JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata, cells: [] }),
        );
      const context = await browser.newContext({ viewport: { width: 1280, height: 1100 }, ...options });
      const notebook = new Notebook(await context.newPage());
      const place = app === "lab" ? `lab/workspaces/${randomUUID()}/tree` : "notebooks";
      await notebook.page.goto(`${origin}/${place}/${name}?token=${token}`);
      await notebook.ready();
      if (app === "lab")
        await notebook.page.evaluate(() => (globalThis as Loose).jupyterapp.shell.collapseLeft());
      return notebook;
    },
    async stop() {
      await browser.close();
      server.kill("SIGTERM");
      await once(server, "exit");
    },
  };
}
