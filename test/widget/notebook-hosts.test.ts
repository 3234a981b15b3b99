// What notebooks do to a viewer: they lose its messages, move its cell, and outlive its kernel.
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Lab, type Notebook, startLab } from "../support/lab.js";
import { scratchFolders } from "../support/scratch.js";
import { settled } from "../support/stage.js";
import { writeImage } from "../support/study.js";

const scratch = scratchFolders();
let lab: Lab;
beforeAll(async () => {
  lab = await startLab(scratch());
});
afterAll(() => lab.stop());

/** Takes the first reply with the viewer's code, and the first with its state, off the kernel's WebSocket. */
const DROP_FIRST_REPLIES = `{
  const socket = jupyterapp.shell.currentWidget.sessionContext.session.kernel._ws;
  const deliver = socket.onmessage;
  globalThis.toDrop = [/"content": ?{"app":/, /"result": ?{"sequence":/];
  socket.onmessage = (event) => {
    const text = new TextDecoder().decode(event.data.slice(0, 4000));
    if (toDrop[0]?.test(text)) toDrop.shift();
    else deliver(event);
  };
}`;

async function seeStillPicture({ page }: Notebook, count = 1): Promise<void> {
  const stills = page.getByRole("figure", { name: "A still picture. Run the cell" }).getByRole("img");
  const widths = () =>
    stills.evaluateAll((all) => all.map((each) => (each as HTMLImageElement).naturalWidth));
  await expect.poll(widths).toEqual(Array(count).fill(360));
  expect(await page.getByText(/model not found|Loading widget/).count()).toBe(0);
}

describe.each([
  ["cytolens", (path: string) => `const viewer = await view(${path}); viewer`],
  ["python3", (path: string) => `import cytolens\nviewer = cytolens.view(${path})\nviewer`],
])("in the kernel %s", (kernel, source) => {
  let notebook: Notebook;
  const restart = () =>
    notebook.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()");

  test("a viewer starts although the replies to the page's first requests are lost", async () => {
    notebook = await lab.open({ kernel });
    await notebook.page.evaluate(DROP_FIRST_REPLIES);
    await notebook.run(source(JSON.stringify(writeImage(join(scratch(), "a.tif"), 30, 30))));
    await settled(notebook.viewer());
    expect(await notebook.page.evaluate("toDrop.length")).toBe(0);
  });

  test("a viewer outlives a cut and paste, and an undone deletion", async () => {
    const viewer = notebook.viewer();
    for (const [away, back, tab] of [
      ["cut-cell", "paste-cell-below", "Layers"],
      ["delete-cell", "undo-cell-action", "Channels"],
    ]) {
      await settled(viewer);
      await notebook.page.evaluate(`{
        const { content } = jupyterapp.shell.currentWidget;
        content.activeCellIndex = content.widgets.findIndex((cell) => cell.node.querySelector(".cytolens"));
      }`);
      await notebook.command(`notebook:${away}`);
      await viewer.waitFor({ state: "detached" });
      await notebook.command(`notebook:${back}`);
      await settled(viewer);
      await notebook.run("1");
      // It settles only once the kernel has answered.
      const button = viewer.getByRole("button", { name: tab, exact: true });
      await button.click();
      await settled(viewer);
      expect(await button.getAttribute("aria-pressed")).toBe("true");
    }
    expect(await notebook.page.getByRole("figure").count()).toBe(0);
  });

  test("its still picture shows once its kernel is another, in JupyterLab or Notebook 7, and once it is closed", async () => {
    const path = String(await notebook.page.evaluate("jupyterapp.shell.currentWidget.context.path"));
    await notebook.command("docmanager:save");
    await restart();
    await notebook.viewer().getByText("Kernel gone").waitFor();
    await notebook.close();

    notebook = await lab.open({ path, app: kernel === "python3" ? "notebooks" : "lab" });
    await seeStillPicture(notebook);
    await notebook.run(source(JSON.stringify(writeImage(join(scratch(), "b.tif"), 30, 30))));
    await settled(notebook.viewer());
    await seeStillPicture(notebook);
    await notebook.run("viewer.close();");
    await seeStillPicture(notebook, 2);
    await notebook.close();
  });
});
