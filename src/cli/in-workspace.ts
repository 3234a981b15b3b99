import { Command } from "commander";
import { parseOwner } from "../catalog/annotations/owners.js";
import type { AnyObject } from "../catalog/catalog.js";
import type { Roi } from "../catalog/rois/roi.js";
import type { Owner } from "../catalog/tags.js";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { imageOfRoi } from "../rois/records.js";
import { type Access, NO_OWNER } from "../storage/store.js";
import { DEFINITIONS } from "../tables/stored/records.js";
import type { Workspace } from "../workspace.js";

/** What omero-metadata exits with where there is no such object. */
const NO_SUCH_OBJECT = 100;

export function noSuchObject({ type, id }: Owner): void {
  process.stderr.write(`cytolens: This workspace has no ${type} with id ${id}.\n`);
  process.exitCode = NO_SUCH_OBJECT;
}

export function workspaceCommand(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .requiredOption("-w, --workspace <folder>", "the workspace");
}

/** One line a row, with tabs between its fields. A user's text must neither break the line nor steer the terminal. */
export function printRows(rows: readonly (string | readonly unknown[])[]): void {
  const line = (row: (typeof rows)[number]) =>
    [row]
      .flat()
      .map((field) => String(field).replace(/\p{Cc}+/gu, " "))
      .join("\t");
  process.stdout.write(rows.map((row) => `${line(row)}\n`).join(""));
}

export const printJson = (value: unknown): void =>
  void process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);

/** Opens a workspace on the engine that its tables need. */
export async function openForCommand(folder: string, access: Access): Promise<Workspace> {
  const { openWorkspace } = await import("../open-workspace.node.js");
  const ws = await openWorkspace(folder, { access });
  if (!ws[internals].store.list(DEFINITIONS, NO_OWNER).some(({ reference }) => reference)) return ws;
  await ws.close();
  return openWorkspace(folder, { access, engine: "native" });
}

/** Opens a workspace that is already there, and closes it afterwards. */
export async function inWorkspace(
  folder: string,
  access: Access,
  work: (ws: Workspace) => Promise<void>,
): Promise<void> {
  const { openWorkspace } = await import("../open-workspace.node.js");
  // Only read-write access would create one.
  if (access === "read-write") await (await openWorkspace(folder, { access: "read-only" })).close();
  const ws = await openForCommand(folder, access);
  try {
    await work(ws);
  } finally {
    await ws.close();
  }
}

async function find(ws: Workspace, { type, id }: Owner): Promise<AnyObject | Roi | undefined> {
  const catalog = ws[internals];
  if (type !== "roi") return catalog.find(type, id);
  const image = catalog.image(imageOfRoi(catalog.store, id) ?? 0);
  const { listRois } = await import("../catalog/rois/image-rois.js");
  return image && (await listRois(image, id))[0];
}

/** Like `inWorkspace`, for one object that is named as in `Dataset:1`. */
export function onObject(
  address: string,
  folder: string,
  access: Access,
  work: (object: AnyObject | Roi, ws: Workspace) => Promise<void>,
): Promise<void> {
  const wanted = parseOwner(address);
  if (!wanted)
    throw new InputError(`"${address}" names no object. Write its type and id, as in Dataset:1 or Image:7.`);
  return inWorkspace(folder, access, async (ws) => {
    const object = await find(ws, wanted);
    return object ? work(object, ws) : noSuchObject(wanted);
  });
}

/** Every image that an object is or holds. */
export async function imagesOf(object: AnyObject | Roi) {
  if ("images" in object) return object.images();
  if ("readPlane" in object) return [object];
  throw new InputError("Give an image or a container, not an ROI.");
}
