// A page's examples run from top to bottom, in a folder that holds the synthetic sample as `sample/`:
// `ts` blocks as cells, `python` blocks as one script, and the `cytolens` lines of `sh` blocks. A block that starts
// with a file's name in a comment is saved as that file. One marked `no-run` is left out.
import { execFile } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { command, startKernel, type TestKernel } from "./support/kernel.js";
import { venv } from "./support/python.js";
import { scratchFolders } from "./support/scratch.js";
import { root } from "./support/shared.js";

const scratch = scratchFolders();
const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;
/** By test/storage/read_documented.py and test/kernel-bridge/python/test_surface.py. */
const PYTHON_RUN_ELSEWHERE = ["docs/workspace.md", "docs/python.md"];

const textOf = (page: string) => readFileSync(join(root, page), "utf8");
const proseOf = (page: string) => textOf(page).replace(FENCED, "");
const inDocs = readdirSync(join(root, "docs"), { recursive: true }).map((name) => `docs/${name}`);
const pages = ["README.md", ...inDocs].filter((page) => page.endsWith(".md"));

function examplesOf(page: string) {
  const text = textOf(page);
  return Array.from(text.matchAll(FENCED), ({ 2: info = "", 3: code = "", index }) => ({
    language: info.trim(),
    code,
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    file: /^(?:#|\/\/) ([\w-]+\.(?:yml|mjs))\n/.exec(code)?.[1],
    commands: code.replaceAll("\\\n", "").match(/^ *cytolens .*/gm) ?? [],
  })).filter(
    ({ language, file, commands }) =>
      file ||
      language === "ts" ||
      (language === "sh" && commands.length > 0) ||
      (language === "python" && !PYTHON_RUN_ELSEWHERE.includes(page)),
  );
}

/** Gives what went wrong, if anything. */
function failureOf(cwd: string, program: string, ...args: string[]): Promise<string | undefined> {
  return promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 27 }).then(
    () => undefined,
    (error) => error.stderr || error.message,
  );
}

// Each page has a kernel of its own: in a shared one, an example could lean on another page's variables.
test.concurrent.for(pages.filter((page) => examplesOf(page).length > 0))(
  "the examples of %s run",
  async (page, { expect, onTestFinished }) => {
    const folder = scratch();
    cpSync(join(root, "notebooks/sample"), join(folder, "sample"), { recursive: true });
    let kernel: TestKernel | undefined;
    onTestFinished(() => kernel?.stop());
    let script = "";

    for (const { language, code, place, file, commands } of examplesOf(page)) {
      if (file) writeFileSync(join(folder, file), code);
      else if (language === "python") script += code;
      else if (language === "ts") {
        kernel ??= await startKernel(folder);
        expect((await kernel.run(code, { allow_stdin: false })).error, place).toBeUndefined();
      } else {
        for (const line of commands) {
          const shell = ["-c", line.replace("cytolens", '"$0" "$1"'), process.execPath, command];
          expect(await failureOf(folder, "sh", ...shell), `${place}: ${line}`).toBeUndefined();
        }
      }
    }
    if (script) expect(await failureOf(folder, venv("python"), "-c", script)).toBeUndefined();
  },
);

/** As GitHub makes them of headings. */
function anchorsOf(page: string): string[] {
  return Array.from(proseOf(page).matchAll(/^#+ (.*)/gm), ([, title = ""]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test("every relative link and image leads somewhere", () => {
  const links = pages.flatMap((page) =>
    Array.from(
      proseOf(page)
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/(?:\]\(|\b(?:src|href)="|^\[[^\]]+\]: )(?![a-z]+:)([^\s)"]+)/gm),
      ([, link = ""]) => ({ page, link }),
    ),
  );
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = decodeURIComponent(link).split("#");
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor);
  });
  expect(links).toContainEqual({ page: "docs/tables.md", link: "omero-differences.md" });
  expect(broken).toEqual([]);
});
