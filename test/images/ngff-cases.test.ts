import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FileError } from "../../src/common/errors.js";
import { type JsonObject, listOf, objectOf } from "../../src/common/json.js";
import { scratchFolders } from "../support/scratch.js";
import { corpus, describeShared } from "../support/shared.js";
import { failureOf, writeTree, zarray } from "./support.js";

const scratch = scratchFolders();
const PLAIN_IMAGE = { multiscales: [{ axes: ["y", "x"], datasets: [{ path: "0" }] }] };

/** The cases are metadata alone. This puts under a group all that its metadata refers to. */
function treeOf(attributes: JsonObject, at = ""): Record<string, unknown> {
  const given = objectOf(attributes.ome ?? attributes);
  const ome = "image-label" in given ? { ...PLAIN_IMAGE, ...given } : given;
  const tree: Record<string, unknown> = attributes.ome
    ? { [`${at}zarr.json`]: { zarr_format: 3, node_type: "group", attributes: { ome } } }
    : { [`${at}.zattrs`]: ome };
  const pathsIn = (entries: unknown) => listOf(entries).map((entry) => `${at}${objectOf(entry).path}/`);
  for (const { axes, datasets } of listOf(ome.multiscales).map(objectOf)) {
    for (const [level, path] of pathsIn(datasets).entries()) {
      const rank = listOf(axes).length || 5;
      const shape = Array.from({ length: rank }, (_, axis) => (axis < rank - 2 ? 2 : 16 >> level));
      tree[`${path}.zarray`] = zarray(shape);
    }
  }
  for (const path of pathsIn(objectOf(ome.plate).wells))
    Object.assign(tree, treeOf({ well: { images: [{ path: "0" }] } }, path));
  for (const path of pathsIn(objectOf(ome.well).images)) Object.assign(tree, treeOf(PLAIN_IMAGE, path));
  return tree;
}

describeShared("the specification's own cases", () => {
  const root = corpus("ngff-spec/ngff-0.5.2");
  const cases = readdirSync(root, { recursive: true, encoding: "utf8" }).flatMap((file) => {
    const read = () => JSON.parse(readFileSync(join(root, file), "utf8"));
    if (/valid.[^/\\]*\.json$/.test(file))
      return { name: file, valid: !/invalid[/\\]/.test(file), data: read() };
    if (!file.endsWith("_suite.json")) return [];
    return (read().tests as { valid: boolean; data: JsonObject }[]).map((one, index) => ({
      ...one,
      name: `${file} ${index}`,
    }));
  });
  const outcomeOf = (data: JsonObject) => failureOf(writeTree(scratch(), treeOf(data)));

  test("the valid ones are read", async () => {
    const valid = cases.filter((one) => one.valid);
    expect(valid.length).toBeGreaterThan(22 + 21);
    for (const { name, data } of valid) expect(await outcomeOf(data), name).toBeUndefined();
  });

  test("the invalid ones are read, or refused with a reason", async () => {
    const invalid = cases.filter((one) => !one.valid);
    expect(invalid.length).toBeGreaterThan(70 + 64);
    for (const { name, data } of invalid) {
      const error = await outcomeOf(data);
      if (error) expect(error, name).toBeInstanceOf(FileError);
      // That wording would be the catch-all for a reader's own exceptions.
      expect(error?.message ?? "", name).not.toContain("cannot be read as");
    }
  });
});
