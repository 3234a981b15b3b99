import { readFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../../scripts/lib/project.js";
import { root } from "../support/shared.js";

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;

export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...filesIn("docs").filter((file) => file.endsWith(".md")),
];

export const textOf = (file: string) => readFileSync(join(root, file), "utf8");
export const proseOf = (page: string) => textOf(page).replace(FENCED, "");
export const headingsOf = (page: string) =>
  Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title = ""]) => title);

export function blocksOf(page: string) {
  const text = textOf(page);
  return Array.from(text.matchAll(FENCED), ({ 2: info = "", 3: code = "", index }) => ({
    language: info.trim(),
    code,
    place: `${page}:${text.slice(0, index).split("\n").length}`,
  }));
}
