import { expect, test } from "vitest";
import { forSite } from "../../scripts/site/pages.js";
import { pages, textOf } from "./pages.js";

test("the site shows a Python example and the TypeScript one after it as tabs, and a lone one as it is", () => {
  const lone = "```python\nalone()\n```\n\nText.\n\n";
  expect(
    forSite("page.md", `${lone}\`\`\`python no-run\nf()\n\ng()\n\`\`\`\n\n\`\`\`ts no-run\nf();\n\`\`\`\n`),
  ).toBe(
    `${lone}::: code-group\n\n\`\`\`python [Python]\nf()\n\ng()\n\`\`\`\n\n\`\`\`ts [TypeScript]\nf();\n\`\`\`\n\n:::\n`,
  );
});

test("the first page's picture gives way to the live viewer", () => {
  expect(forSite("docs/index.md", textOf("docs/index.md"))).toMatch(
    /<LiveViewer>\n\n!\[.*\n\n<\/LiveViewer>/,
  );
});

test("no example for the site lacks its Python, which comes first", () => {
  const lacking = pages
    .filter((page) => /^docs\/(get-started|recipes)\//.test(page))
    .filter((page) => /^```ts$/m.test(forSite(page, textOf(page))));
  expect(lacking).toEqual([]);
});
