import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startKernel, type TestKernel } from "../../support/kernel.js";
import { scratchFolders } from "../../support/scratch.js";

const folder = join(scratchFolders()(), "my study #1 µ");
let kernel: TestKernel;
beforeAll(async () => {
  mkdirSync(folder);
  kernel = await startKernel(folder);
});
afterAll(() => kernel.stop());

function write(files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

test("every form of import works, and lasts into later cells", async () => {
  await kernel.evaluate(`
    const early = sep;
    import path, * as all from "node:path";
    import { posix as unix, sep, type ParsedPath } from "path";
    import "node:os";`);
  expect(await kernel.evaluate("[early === path.sep, all.join === path.join, unix.sep]")).toBe(
    "[ true, true, '/' ]",
  );
  expect(await kernel.evaluate("import.meta.dirname === process.cwd()")).toBe("true");
});

test("the library is one instance in cells and in local files, and all of it is in scope", async () => {
  write({ "own.ts": 'export * as fromFile from "cytolens";' });
  const code = `
    import * as library from "cytolens";
    import { fromFile } from "./own.ts";
    [fromFile === library, library.InputError === InputError, Object.keys(library).filter((name) => !eval(name))]`;
  expect(await kernel.evaluate(code)).toBe("[ true, true, [] ]");
});

test("local TypeScript, JavaScript, CommonJS and JSON import", async () => {
  write({
    "lib/a.ts": 'import { b, Unit } from "./b.js"; export const a: Unit = b + 1; export interface Shape {}',
    "lib/b.ts": "export type Unit = number; export const b = 1;",
    "plain.js": "export default 3;",
    "old.cjs": "module.exports = Object.fromEntries([['four', 4]]);",
    "panel.json": '\uFEFF{ "five": 5 }',
  });
  const code = `
    import { a, Shape } from "./lib/a";
    import three from "./plain.js";
    import { four } from "./old.cjs";
    import panel from "./panel.json" with { type: "json" };
    const shape: Shape = [a, three, four, panel.five, (await import("./panel.json")).default.five];
    shape`;
  expect(await kernel.evaluate(code)).toBe("[ 2, 3, 4, 5, 5 ]");
});

test("an edit is picked up, also in a file that is imported indirectly", async () => {
  write({ "outer.ts": 'export { value } from "./inner.ts"; export const state = {};' });
  const code = 'import { value, state } from "./outer.ts"; import n from "./n.cjs"; [value, n]';
  for (const value of [1, 22]) {
    write({ "inner.ts": `export const value = ${value};`, "n.cjs": `module.exports = ${value};` });
    expect(await kernel.evaluate(code)).toBe(`[ ${value}, ${value} ]`);
  }
  expect(await kernel.evaluate('(await import("./outer.ts")).state === state')).toBe("true");
});

test("packages come from the notebook's folder first, then from Cytolens", async () => {
  expect((await kernel.run('import "own-package"')).error).toMatch(
    /Cannot find "own-package".*npm install.*\n.*line 1/,
  );
  for (const name of ["own-package", "yaml"]) {
    write({
      [`node_modules/${name}/package.json`]: '{ "type": "module", "exports": { "import": "./main.js" } }',
      [`node_modules/${name}/main.js`]: 'export default "local";',
    });
  }
  const code = `
    import own from "own-package"; import yaml from "yaml"; import { tableFromArrays } from "apache-arrow";
    [own, yaml, typeof tableFromArrays]`;
  expect(await kernel.evaluate(code)).toBe("[ 'local', 'local', 'function' ]");
});

test("errors name the file and its line", async () => {
  write({
    "broken.ts": "\nconst = 1;",
    "throws.ts": "type A = 1;\n\nexport function f() {\n  throw new Error('x');\n}",
  });
  expect((await kernel.run('import "./broken.ts"')).error).toMatch(/broken\.ts, line 2: /);
  expect((await kernel.run('import { f } from "./throws.ts"; f()')).error).toMatch(/throws\.ts:4:9/);
  expect((await kernel.run('import { InputEror } from "cytolens"')).error).toContain(
    'Did you mean "InputError"?',
  );
  write({ "broken.ts": "export default 'mended';" });
  expect(await kernel.evaluate('import mended from "./broken.ts"; mended')).toBe("'mended'");
});
