import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Call at the top of a test file. The function that it gives makes empty folders, removed when the file ends. */
export function scratchFolders(): () => string {
  const base = realpathSync(mkdtempSync(join(tmpdir(), "cytolens-test-")));
  afterAll(() => rmSync(base, { recursive: true, force: true }));
  return () => mkdtempSync(join(base, "case-"));
}
