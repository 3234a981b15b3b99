import { expect, onTestFinished, test } from "vitest";
import { startKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";
import { writeStudy } from "../../support/study.js";

const scratch = scratchFolders();

test("a viewer is freed once no output and no variable holds it, even by its workspace", async () => {
  const folder = scratch();
  writeStudy(folder, { ids: [[1, 2]] }, "label,v", "1,1");
  const kernel = await startKernel(folder);
  onTestFinished(() => kernel.stop());
  const run = (code: string, metadata: object) =>
    kernel.result(kernel.send("shell", "execute_request", { code }, { metadata }));
  const open = async () => Object.keys((await kernel.request("comm_info_request")).comms).length;
  await kernel.evaluate(`
    const ws = await openWorkspace(); await ws.importImages("a.tif");
    (await import("node:v8")).setFlagsFromString("--expose-gc");
    const collect = (await import("node:vm")).runInNewContext("gc");
    let viewer = await ws.view("a", { mask: "a_mask.tif", table: "cells.csv" });
    const state = new WeakRef(viewer[Object.getOwnPropertySymbols(viewer)[0]].model);`);
  for (const cellId of ["first", "second"]) await run("viewer", { cellId });
  await run("1", { cellId: "first" });
  expect(await open()).toBe(1);
  await run("viewer = undefined", { cellId: "third", deletedCells: ["second"] });
  expect(await open()).toBe(0);
  await expect.poll(() => kernel.evaluate("collect(); state.deref() === undefined")).toBe("true");
});

test("an exported picture shows itself, and a viewer whose picture fails leaves no widget open", async () => {
  const folder = scratch();
  writeStudy(folder, { ids: [[1, 2]] }, "label,v", "1,1");
  const kernel = await startKernel(folder);
  onTestFinished(() => kernel.stop());
  expect(await kernel.evaluate(`const viewer = await view("a.tif"); await viewer.exportPng()`)).toMatch(
    /^A PNG of/,
  );
  const { error } = await kernel.run("await viewer.close(); viewer");
  expect(error).toMatch(/closed/);
  expect((await kernel.request("comm_info_request")).comms).toEqual({});
});
