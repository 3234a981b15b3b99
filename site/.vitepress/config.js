import { readFileSync } from "node:fs";
import { defineConfig } from "vitepress";
import { anchorOf } from "../../scripts/lib/markdown.js";

/** A part of the sidebar, in which each page goes by its own title. */
const part = (text, folder, names) => ({
  text,
  items: names.map((name) => ({
    text: /^# (.*)/m.exec(readFileSync(new URL(`../pages/${folder}/${name}.md`, import.meta.url), "utf8"))[1],
    link: `/${folder}/${name.replace(/^index$/, "")}`,
  })),
});

const parts = [
  part("Get started", "get-started", ["install", "first-view", "own-data"]),
  part("Recipes", "recipes", [
    ...[
      "tools",
      "images",
      "tables",
      "viewer",
      "phenotypes",
      "regions",
      "study",
      "programs",
      "large",
      "omero",
    ],
    "troubleshooting",
  ]),
  part("Reference", "reference", [
    "index",
    ...["workspace", "viewer", "tables", "catalog", "types", "errors", "python", "commands"].map(
      (name) => `api/${name}`,
    ),
    ...["conditions", "formats", "languages", "omero-differences"],
  ]),
  part("Internals", "internals", ["architecture", "linking", "format", "performance"]),
];

export default defineConfig({
  title: "Cytolens",
  description: "Microscopy images, segmentation masks and measurement tables, linked in a notebook cell",
  lang: "en-GB",
  // For a site that is served below its host's root, such as /cytolens/.
  base: process.env.DOCS_BASE ?? "/",
  srcDir: "pages",
  outDir: "dist",
  head: [["link", { rel: "icon", href: "data:," }]],
  markdown: {
    anchor: { slugify: anchorOf },
    // Braces in the manual are placeholders and dicts.
    attrs: { disable: true },
    languageAlias: { condition: "python" },
    languageLabel: { condition: "" },
  },
  themeConfig: {
    nav: parts.map(({ text, items: [{ link }] }) => ({ text, link, activeMatch: /^\/.*?\//.exec(link)[0] })),
    sidebar: parts,
    outline: [2, 3],
    search: {
      provider: "local",
      options: {
        detailedView: true,
        miniSearch: {
          searchOptions: {
            combineWith: "AND",
            // What a new user searches for is mostly a task.
            boostDocument: (id) => (/recipes|get-started/.test(id) ? 2 : 1),
          },
        },
      },
    },
  },
});
