import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // These need a Python with omero-py, which `npm run test:omero` sets up.
    exclude: process.env.OMERO_TEST_PYTHON ? [] : ["test/omero/server/**"],
    // These only catch hangs. Speed is measured in bench/, never by a test.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 100 } },
    // No test may ask a cloud's metadata service for credentials.
    env: { AWS_EC2_METADATA_DISABLED: "true" },
    maxWorkers: 2,
  },
});
