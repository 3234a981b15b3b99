// A page's examples run from top to bottom, in a folder that holds the synthetic sample as `sample/`: `ts` blocks as
// cells, then the `cytolens` lines of `sh` blocks, and in another folder the `python` blocks. A block that starts with
// a file's name in a comment is saved as that file. One marked `no-run` is left out.
import { execFile } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, test } from "vitest";
import { openWorkspace } from "../../src/index.js";
import { command, startKernel } from "../support/kernel.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { root } from "../support/shared.js";
import { blocksOf, pages } from "./pages.js";

const REFERENCE = "docs/reference/index.md";
const TOOLS = "docs/recipes/tools.md";
const scratch = scratchFolders();
const results = scratch();
beforeAll(() => python("import/make_results.py", results));

const isGenerated = (page: string) => page.startsWith("docs/reference/api/");
/** The examples of the generated pages go on from those of the reference's first page. */
const chapters = pages
  .filter((page) => !isGenerated(page))
  .map((page) => ({
    page,
    blocks: [page, ...(page === REFERENCE ? pages.filter(isGenerated) : [])].flatMap(blocksOf),
  }));
type Chapter = (typeof chapters)[number];

const written = (language: string, { blocks }: Chapter) =>
  blocks.filter((block) => block.language === language);

function folderFor({ page, blocks }: Chapter): string {
  const folder = scratch();
  cpSync(
    page === TOOLS ? results : join(root, "notebooks/sample"),
    join(folder, page === TOOLS ? "" : "sample"),
    {
      recursive: true,
      dereference: true,
    },
  );
  for (const { code } of blocks) {
    const file = /^# ([\w-]+\.yml)\n/.exec(code)?.[1];
    if (file) writeFileSync(join(folder, file), code);
  }
  return folder;
}

// One process serves all pages, since starting one takes longer than most examples.
test.concurrent("the Python examples run, without a warning", async ({ expect }) => {
  const scripts = chapters
    .map((chapter) => ({ chapter, blocks: written("python", chapter) }))
    .filter(({ blocks }) => blocks.length > 0)
    .map(({ chapter, blocks }) => ({ folder: folderFor(chapter), blocks }));
  const listing = join(scratch(), "examples.json");
  writeFileSync(listing, JSON.stringify(scripts));
  expect(scripts.length).toBeGreaterThan(10);
  expect(await python("docs/run_examples.py", listing)).toEqual([]);
}, 300_000);

// Each page has a kernel of its own: in a shared one, an example could lean on another page's variables.
test.concurrent.for(chapters.filter((chapter) => written("ts", chapter).length > 0))(
  "the TypeScript examples and the commands of $page run",
  async (chapter, { expect, onTestFinished }) => {
    const cwd = folderFor(chapter);
    const kernel = await startKernel(cwd);
    onTestFinished(() => kernel.stop());
    for (const { code, place } of written("ts", chapter))
      expect((await kernel.run(code, { allow_stdin: false })).error, place).toBeUndefined();
    for (const line of written("sh", chapter).flatMap(({ code }) => code.match(/^cytolens .*/gm) ?? [])) {
      const shell = ["-c", line.replace("cytolens", '"$0" "$1"'), process.execPath, command];
      await expect(promisify(execFile)("sh", shell, { cwd }), line).resolves.toBeDefined();
    }
  },
);

test("each example of a condition selects some of the sample's rows", async ({ expect, onTestFinished }) => {
  const ws = await openWorkspace(undefined, { engine: "native" });
  onTestFinished(() => ws.close());
  const cells = await ws.populate(join(root, "notebooks/sample/cells.csv"));
  const conditions = chapters
    .flatMap((chapter) => written("condition", chapter))
    .flatMap(({ code }) => code.trim().split("\n"));
  for (const condition of conditions) expect(await cells.getWhereList(condition), condition).not.toEqual([]);
});
