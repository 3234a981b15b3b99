import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../support/browser.js";
import { Notebook } from "../support/lab.js";
import { venv } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { describeShared } from "../support/shared.js";
import { clickObject, filterAndSeeHighlights, foreignRequests, seeHighlights } from "./main-job.js";
import { FROM_ARRAYS } from "./python-cells.js";

const scratch = scratchFolders();

const NOTEBOOK = `import marimo

app = marimo.App(width="full")

@app.cell
def _():
${FROM_ARRAYS.replace(/^/gm, "    ")}
    import marimo as mo
    get_ids, set_ids = mo.state([])
    viewer.on("selection", lambda _: set_ids(viewer.selected_ids()))
    viewer
    return get_ids, mo

@app.cell
def _(get_ids, mo):
    mo.plain_text(f"Python has {get_ids()}")
    return
`;

/** marimo cannot be told to take any free port. */
async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as { port: number };
  await once(server.close(), "close");
  return port;
}

/** Starts the editor on loopback, with all its settings and state in `folder`. Gives its address. */
async function startMarimo(folder: string): Promise<string> {
  const port = await freePort();
  writeFileSync(join(folder, "viewer.py"), NOTEBOOK);
  writeFileSync(join(folder, ".marimo.toml"), "[runtime]\nauto_instantiate = true\n");
  const flags = ["--headless", "--no-token", "--skip-update-check", "--host=127.0.0.1", `--port=${port}`];
  const homes = ["XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME"].map((name) => [name, folder]);
  const server = spawn(venv("python"), ["-m", "marimo", "edit", "viewer.py", ...flags], {
    cwd: folder,
    env: { ...process.env, ...Object.fromEntries(homes) },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(server, "exit");
  onTestFinished(async () => void (server.kill("SIGTERM") && (await ended)));
  const origin = `http://127.0.0.1:${port}`;
  await expect.poll(async () => (await fetch(`${origin}/health`)).ok).toBe(true);
  return origin;
}

describeShared("the main job, in marimo", () => {
  test("a filter lights up its cells, a click reruns the cell that reads it, and a reload loses nothing", async () => {
    const [origin, browser] = await Promise.all([startMarimo(scratch()), launchBrowser()]);
    onTestFinished(() => browser.close());
    const notebook = new Notebook(await browser.newPage({ viewport: { width: 1280, height: 1400 } }));
    const { page } = notebook;
    // Nothing but the server under test can be reached.
    await page.route(
      (url) => url.origin !== origin,
      (route) => route.abort(),
    );
    await page.goto(origin);
    await filterAndSeeHighlights(notebook.viewer());
    await page.getByText("Python has [2, 3, 6, 7, 8]").waitFor();
    await page.reload();
    await seeHighlights(notebook.viewer());
    await clickObject(notebook.viewer(), 4);
    await page.getByText("Python has [4]").waitFor();
    expect(foreignRequests(page, notebook.requests)).toEqual([]);
  }, 300_000);
});
