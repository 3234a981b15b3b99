import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { filesIn, root } from "./scripts/lib/project.js";

// The others need a Python with omero-py, which `npm run test:omero` sets up.
const files = filesIn("test").filter(
  (file) =>
    file.endsWith(".test.ts") && (process.env.OMERO_TEST_PYTHON || !file.startsWith("test/omero/server/")),
);
const holds = (file, pattern) => pattern.test(readFileSync(file, "utf8"));
const mocksModules = (file) => holds(join(root, file), /\bvi\.(mock|doMock|resetModules)\(/);

/** Files that start a browser or many kernels go first, so that no core is left alone with one at the end. */
class SlowFirst extends BaseSequencer {
  async sort(specifications) {
    const isSlow = ({ moduleId }) =>
      Number(holds(moduleId, /startLab|launchBrowser|nbconvert|test\.concurrent/));
    return (await super.sort(specifications)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

const everyTest = {
  // These only catch hangs. Speed is measured in bench/, never by a test.
  testTimeout: 120_000,
  hookTimeout: 180_000,
  expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 100 } },
  // No test may ask a cloud's metadata service for credentials, or leave anything in the user's cache.
  env: { AWS_EC2_METADATA_DISABLED: "true", CYTOLENS_CACHE_SIZE: "0" },
};

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.js",
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
    projects: [
      {
        // Node loads and runs the built library much faster than Vitest does its source.
        resolve: {
          alias: [{ find: /^(?:\.\.\/)+((?:src|kernel-bridge)\/.*)/, replacement: join(root, "dist/$1") }],
        },
        test: {
          ...everyTest,
          name: "built",
          include: files.filter((file) => !mocksModules(file)),
          server: { deps: { external: [/\/dist\/(src|kernel-bridge)\//] } },
        },
      },
      { test: { ...everyTest, name: "source", include: files.filter(mocksModules) } },
    ],
  },
});
