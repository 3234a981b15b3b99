import { execFile } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { venv } from "./support/python.js";
import { scratchFolders } from "./support/scratch.js";
import { root } from "./support/shared.js";

const scratch = scratchFolders();
const notebooks = readdirSync(join(root, "notebooks")).filter((name) => name.endsWith(".ipynb"));

test.each(notebooks)("%s runs headless under nbconvert, and keeps a picture of each viewer", async (name) => {
  const folder = join(scratch(), "notebooks");
  cpSync(join(root, "examples"), join(folder, "../examples"), { recursive: true });
  for (const each of [name, "sample"])
    cpSync(join(root, "notebooks", each), join(folder, each), { recursive: true });
  await promisify(execFile)(venv("jupyter"), [
    "nbconvert",
    "--execute",
    "--to",
    "notebook",
    "--inplace",
    join(folder, name),
  ]);

  const { cells, metadata } = JSON.parse(readFileSync(join(folder, name), "utf8"));
  const outputs = cells.flatMap((cell) => cell.outputs ?? []);
  const viewers = outputs.filter(({ data }) => data?.["application/vnd.jupyter.widget-view+json"]);
  expect(outputs.length).toBeGreaterThan(3);
  expect(outputs.filter((output) => output.name === "stderr")).toEqual([]);
  expect(viewers.filter(({ data }) => !data["image/png"])).toEqual([]);
  expect(viewers.length > 0 || !name.startsWith("tour")).toBe(true);
  expect(cells[0].source.join("")).toContain("synthetic");
  // Or else nbconvert's HTML would have a script from the internet in place of each picture.
  expect(JSON.stringify(metadata.widgets ?? {})).not.toContain("anywidget");
});
