import { expect, test } from "vitest";
import { reference } from "../../scripts/reference/generate.js";
import { undocumented } from "../../scripts/reference/surface.js";
import { textOf } from "./pages.js";

test("the reference is what the doc comments give", async () => {
  const pages = Object.entries(await reference());
  expect(pages.map(([, text]) => text).join("")).toContain('viewer.color_by("CD8", scale="log")');
  for (const [path, text] of pages)
    expect(textOf(path), `${path} is out of step. Run: npm run reference`).toBe(text);
});

test("every public function, class, member, option and type has a doc comment", () => {
  expect(undocumented()).toEqual([]);
});
