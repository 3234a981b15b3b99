import { readFileSync, statSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { expect, test } from "vitest";
import { filesIn } from "../scripts/lib/project.js";
import { root } from "./support/shared.js";

/** Each may import only those before it. */
const LAYERS = [
  "common",
  "storage",
  "images",
  "masks",
  "tables",
  "rois",
  "catalog",
  "link",
  "import",
  "export",
  "jobs",
  "rules",
  "search",
  "omero",
  "viewer",
  "(root)",
  "cli",
];

const imports = filesIn("src", "widget", "kernel-bridge")
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((from) =>
    Array.from(
      readFileSync(join(root, from), "utf8").matchAll(
        /(?:^(?:import|export)( type)?[^;"`=(]*?|\bimport\()"([^"]+)"/gm,
      ),
      ([, onlyTypes, to]) => ({
        from,
        to: to.startsWith(".") ? posix.join(dirname(from), to) : to,
        onlyTypes: Boolean(onlyTypes),
      }),
    ),
  );

const layerOf = (path: string) => LAYERS.indexOf(/^src\/([^/]+)\//.exec(path)?.[1] ?? "(root)");
const offending = (breaks: (edge: (typeof imports)[number]) => boolean) =>
  imports.filter(breaks).map(({ from, to }) => `${from} → ${to}`);

test("the imports were found", () => {
  expect(imports).toContainEqual({ from: "src/index.ts", to: "src/common/errors.js", onlyTypes: false });
  expect(imports).toContainEqual({ from: "src/workspace.ts", to: "src/viewer/open.js", onlyTypes: false });
});

test("the library's folders import one way", () => {
  expect(
    offending(
      ({ from, to }) =>
        from.startsWith("src/") && to.startsWith("src/") && (layerOf(to) > layerOf(from) || layerOf(to) < 0),
    ),
  ).toEqual([]);
});

test("nothing imports the widget or a kernel, and the widget no kernel", () => {
  const top = (path: string) => path.split("/")[0];
  expect(
    offending(({ from, to }) => ["widget", "kernel-bridge"].includes(top(to)) && top(to) !== top(from)),
  ).toEqual([]);
});

test("only Node's own files use Node, so the rest runs in a page", () => {
  const needsNode = (path: string) =>
    /^node:|\.node\.[jt]s$|^src\/(cli\/|index\.)|^kernel-bridge\//.test(path);
  expect(offending(({ from, to, onlyTypes }) => !onlyTypes && needsNode(to) && !needsNode(from))).toEqual([]);
});

test("the widget takes only the protocol and pure helpers from the library", () => {
  const reached = new Set(imports.filter(({ from }) => from.startsWith("widget/")).map(({ from }) => from));
  for (const file of reached) {
    for (const { from, to, onlyTypes } of imports)
      if (from === file && !onlyTypes) reached.add(to.replace(/^(src\/.*)\.js$/, "$1.ts"));
  }
  expect(
    [...reached].filter((path) =>
      /^src\/(catalog|storage|link|import|export|jobs|rules|search|cli|tables\/(engine|stored))\/|^apache-arrow|^zarrita/.test(
        path,
      ),
    ),
  ).toEqual([]);
});

test("only one file asks what the machine has, so that a job's grant holds everywhere", () => {
  const asking = filesIn("src", "kernel-bridge").filter(
    (file) =>
      /\.(ts|py)$/.test(file) &&
      /availableParallelism|\bcpus\(|totalmem|freemem|cpu_count/.test(readFileSync(join(root, file), "utf8")),
  );
  expect(asking).toEqual(["src/common/resources.node.ts"]);
});

test("the widget's bundle is at most 2 MB", () => {
  const size = (name: string) => statSync(join(root, "dist/widget", name)).size;
  expect(size("app.js") + size("loader.js")).toBeLessThanOrEqual(2_000_000);
});
