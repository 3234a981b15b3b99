import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn, importBuilt, root } from "../lib/project.js";
import { announce, fail, succeeds } from "../lib/run.js";
import { reference } from "../reference/generate.js";
import { forSite } from "./pages.js";

const staged = join(root, "site/pages");

/** @param {string} command */
const vitepress = (command) =>
  succeeds(process.execPath, ["site/node_modules/vitepress/bin/vitepress.js", command, "site"]);

async function stagePages() {
  rmSync(staged, { recursive: true, force: true });
  cpSync(join(root, "docs"), staged, { recursive: true });
  const generated = await reference({ details: true });
  for (const page of filesIn("docs").filter((file) => file.endsWith(".md"))) {
    const text = generated[page] ?? readFileSync(join(root, page), "utf8");
    writeFileSync(join(staged, page.slice("docs/".length)), forSite(page, text));
  }
}

/** The first page's viewer is what `exportHtml` writes for any user. */
async function exportViewer() {
  const { view } = await importBuilt("src/index.js");
  const sample = join(root, "notebooks/sample");
  const viewer = await view(join(sample, "images/P01_margin.ome.tif"), {
    mask: join(sample, "masks/P01_margin_mask.tif"),
    table: join(sample, "cells.csv"),
    height: 700,
  });
  await viewer.filter("CD8 > 300");
  await viewer.plot("area");
  await viewer.plot({ column: "CD4", scale: "log" }, { column: "CD8", scale: "log" });
  await viewer.setCamera({ x: 380, y: 260, width: 440, height: 200 });
  mkdirSync(join(staged, "public"));
  await viewer.exportHtml(join(staged, "public/sample.html"));
  await viewer.close();
}

export async function buildSite() {
  announce("Building the site…");
  await stagePages();
  await exportViewer();
  if (!vitepress("build")) fail("The site could not be built. The messages above say why.");
}

export const serveSite = () => vitepress("preview");
