// `npm test`: sets up what is missing, then runs lint, types and all tests. `npm test -- PATTERN` runs only those Vitest files.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findChromium } from "./lib/chromium.js";
import { root } from "./lib/project.js";
import { announce, fail, succeeds } from "./lib/run.js";
import { python, setUp, venvEnvironment } from "./lib/setup.js";

setUp("test");
const environment = { ...venvEnvironment, CHROMIUM: await findChromium() };
const node = process.execPath;
const filters = process.argv.slice(2);

/** @type {[title: string, program: string, ...args: string[]][]} */
const checks = [
  ["Biome", node, "node_modules/@biomejs/biome/bin/biome", "ci", "--error-on-warnings"],
  ["ruff check", python, "-m", "ruff", "check"],
  ["ruff format", python, "-m", "ruff", "format", "--check"],
  ["mypy", python, "-m", "mypy"],
  ["publint", node, "node_modules/publint/src/cli.js", "--strict"],
  ["tsc: library", node, "node_modules/typescript/bin/tsc"],
  ["tsc: widget", node, "node_modules/typescript/bin/tsc", "--project", "widget"],
  ["tsc: scripts", node, "node_modules/typescript/bin/tsc", "--project", "scripts"],
  ["tsc: benchmarks", node, "node_modules/typescript/bin/tsc", "--project", "bench"],
  ["pytest", python, "-m", "pytest", "--quiet"],
  ["Vitest", node, "node_modules/vitest/vitest.mjs", "run", ...filters],
];

const failed = checks.slice(filters.length > 0 ? -1 : 0).filter(([title, program, ...args]) => {
  announce(title);
  return !succeeds(program, args, environment);
});
if (!existsSync(join(root, "../shared/corpus"))) {
  announce("There is no ../shared/corpus, so the tests on public data were skipped.");
}
if (failed.length > 0) fail(`Failed: ${failed.map(([title]) => title).join(", ")}.`);
