// Running cells in JupyterLab or Notebook 7, whichever library drives the browser.

/** Whatever the page's JupyterLab objects are. */
export type Loose = ReturnType<typeof JSON.parse>;

/** Runs in the page. */
export function isReady(): boolean {
  const panel = (globalThis as Loose).jupyterapp?.shell.currentWidget;
  const kernel = panel?.sessionContext?.session?.kernel;
  return panel?.context.isReady && kernel?.connectionStatus === "connected" && kernel.status === "idle";
}

/** Runs in the page, and gives the cell's outputs. */
export async function runNewCell(source: string): Promise<Loose[]> {
  const { shell, commands } = (globalThis as Loose).jupyterapp;
  const { content, model } = shell.currentWidget;
  model.sharedModel.addCell({ cell_type: "code", source });
  const index = model.cells.length - 1;
  content.deselectAll();
  content.activeCellIndex = index;
  await commands.execute("notebook:run-cell");
  return model.cells.get(index).toJSON().outputs;
}

/** Throws if the cell failed. */
export function textOf(outputs: Loose[]): string {
  const failure = outputs.find(({ output_type }) => output_type === "error");
  if (failure) throw new Error(`${failure.ename}: ${failure.evalue}`);
  return outputs.map(({ text, data }) => text ?? data?.["text/plain"] ?? "").join("");
}
