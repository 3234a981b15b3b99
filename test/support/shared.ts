import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const shared = join(root, "../shared");

export const corpus = (path: string) => join(shared, "corpus", path);
export const expected = (name: string) => join(shared, "expected", name);
export const cases = (path: string) => join(shared, "cases", path);
export const hasShared = existsSync(corpus("SOURCES.md"));

/** A suite that reads `../shared`. Without that folder it is skipped, and its body never runs. */
export function describeShared(name: string, body: () => void) {
  if (hasShared) describe(name, body);
  else describe(name, (test) => test.skip("needs the public data in ../shared", () => {}));
}
