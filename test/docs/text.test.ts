import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { anchorOf } from "../../scripts/lib/markdown.js";
import { filesIn } from "../../scripts/lib/project.js";
import { TOOLS } from "../../src/import/tools/index.js";
import { root } from "../support/shared.js";
import { headingsOf, pages, proseOf, textOf } from "./pages.js";

const isSource = (file: string) =>
  /\.(tsx?|js|py|ipynb|ya?ml)$/.test(file) && !file.startsWith("notebooks/sample/");

const links = pages.flatMap((page) =>
  Array.from(
    proseOf(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/(?:\]\(|\b(?:src|href)="|^\[[^\]]+\]: )(?![a-z]+:)([^\s)"]+)/gm),
    ([, link = ""]) => {
      const [path, anchor] = decodeURIComponent(link).split("#");
      return { page, target: path ? posix.join(posix.dirname(page), path) : page, anchor };
    },
  ),
);

test("every relative link and image leads somewhere", () => {
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(join(root, target)) ||
      (anchor !== undefined && !headingsOf(target).map(anchorOf).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(broken).toEqual([]);
});

test("every page and picture is linked to", () => {
  expect(
    filesIn("docs").filter((file) => !links.some(({ page, target }) => target === file && page !== file)),
  ).toEqual([]);
});

test("every page that code, a message or a notebook names is there", () => {
  const named = filesIn("src", "widget", "kernel-bridge", "scripts", "bench", "notebooks", "examples", "test")
    .filter(isSource)
    .flatMap((file) => textOf(file).match(/\bdocs\/[\w/-]+\.md/g) ?? []);
  expect(named).toContain("docs/recipes/images.md");
  expect(named.filter((page) => !pages.includes(page))).toEqual([]);
});

test("every message that troubleshooting quotes is in the source", () => {
  const source = filesIn("src", "widget", "kernel-bridge")
    .filter(isSource)
    .map(textOf)
    .join("\n")
    .replace(/^\s*(\/?\*|\/\/|#).*/gm, "")
    // A long message is written in pieces.
    .replace(/["'`] \+\s+["'`]/g, "");
  const quoted = headingsOf("docs/recipes/troubleshooting.md").flatMap(
    (heading) => /^"(.*)"$/.exec(heading)?.[1] ?? [],
  );
  expect(quoted.length).toBeGreaterThan(15);
  expect(quoted.filter((message) => !source.includes(message))).toEqual([]);
});

test("every tool that is read has a recipe, under the name that the option takes", () => {
  const recipes = headingsOf("docs/recipes/tools.md").slice(1).map(anchorOf);
  expect(recipes).toEqual(Object.keys(TOOLS).sort());
});
