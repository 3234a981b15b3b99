import type { Image, NamedRule, Workspace } from "../../src/index.js";
import { open, write } from "../catalog/support.js";

/** A workspace in memory with a small image for each name, in the order of the names. */
export async function study(folder: string, files: string[]): Promise<{ ws: Workspace; images: Image[] }> {
  const ws = await open();
  const imported = await ws.importImages(write(folder, files));
  const byName = new Map(imported.map((image) => [image.name.normalize(), image]));
  return { ws, images: files.map((file) => byName.get(file.normalize()) as Image) };
}

export async function tagsByName(ws: Workspace): Promise<Record<string, string[]>> {
  const images = await ws.images();
  return Object.fromEntries(
    await Promise.all(images.map(async (image) => [image.name, (await image.tags()).sort()])),
  );
}

type Test = NonNullable<NamedRule["rules"]>[number];

/** `when("image.sizex", "gt", 5)`. */
export const when = (path: string, operation: Test["operation"], value: Test["value"]): Test => ({
  attribute_path: path.split("."),
  operation,
  value,
});

/** The names of the objects for which all of these hold. */
export async function passing(ws: Workspace, ...rules: Test[]): Promise<string[]> {
  return (await ws.autoTag({ name: "x", rules }, { dryRun: true })).map(({ name }) => name);
}
