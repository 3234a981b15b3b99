// `npm test`: sets up what is missing, then runs lint, types and all tests. `npm test -- PATTERN` runs only those Vitest files.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { findChromium } from "./lib/chromium.js";
import { findFirefox } from "./lib/firefox.js";
import { root } from "./lib/project.js";
import { announce, fail, succeedsLater } from "./lib/run.js";
import { python, setUp, venvEnvironment } from "./lib/setup.js";

await setUp("test");
const env = { ...venvEnvironment, CHROMIUM: await findChromium() };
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
];

// Most of these use one core, so they run beside Vitest.
const vitest = succeedsLater(node, ["node_modules/vitest/vitest.mjs", "run", ...filters], { env });
const failed = [];
for (const [title, program, ...args] of filters.length > 0 ? [] : checks)
  if (!(await succeedsLater(program, args, { env, title }))) failed.push(title);
if (!(await vitest)) failed.push("Vitest");

if (!findFirefox()) {
  announce(
    "The test in Firefox was skipped. It needs Firefox, and Xvfb on Linux (apt-get install firefox-esr xvfb).",
  );
}
if (!existsSync(join(root, "../shared/corpus"))) {
  announce("There is no ../shared/corpus, so the tests on public data were skipped.");
}
if (failed.length > 0) fail(`Failed: ${failed.join(", ")}.`);
