import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { WorkspaceError } from "../common/errors.js";
import { CommitLog } from "./commit-log.node.js";
import { damaged, exists, syncFolder, writeNewFolder } from "./durable.node.js";

const FORMAT = "cytolens-workspace";
const VERSION = 1;

export const FORMAT_FILE = "format.json";
export const LOG_FOLDER = "log";
export const DATA_FOLDER = "data";

/** Builds an empty workspace aside and renames it to `home`, so that it is there whole or not at all. */
export async function createLayout(home: string): Promise<void> {
  const parent = dirname(home);
  const draft = join(parent, `.cytolens-${randomUUID()}`);
  await mkdir(parent, { recursive: true });
  try {
    await writeNewFolder(draft, FORMAT_FILE, `${JSON.stringify({ format: FORMAT, version: VERSION })}\n`);
    await mkdir(join(draft, DATA_FOLDER));
    await mkdir(join(draft, LOG_FOLDER));
    await CommitLog.create(join(draft, LOG_FOLDER));
    await syncFolder(draft);
    await rename(draft, home);
  } catch (error) {
    await rm(draft, { recursive: true, force: true }).catch(() => {});
    // Another process may have been quicker.
    if (!(await exists(home))) throw error;
  }
  await syncFolder(parent);
}

export async function checkFormat(home: string): Promise<void> {
  const path = join(home, FORMAT_FILE);
  if (!(await exists(path))) {
    if (await exists(join(home, LOG_FOLDER))) throw damaged(path, "is missing");
    throw new WorkspaceError(
      `${home} is not a Cytolens workspace, and was left alone. Rename it, or choose another folder.`,
    );
  }
  const text = await readFile(path, "utf8");
  let stated: { format?: unknown; version?: unknown } | null;
  try {
    stated = JSON.parse(text);
  } catch {
    throw damaged(path, "is not JSON");
  }
  const version = stated?.format === FORMAT ? stated.version : undefined;
  if (version === VERSION) return;
  if (typeof version !== "number" || version < VERSION) throw damaged(path, "states no format that exists");
  throw new WorkspaceError(
    `${path}: this workspace has format version ${version}, and this Cytolens reads version ${VERSION}. ` +
      "Update Cytolens to open it.",
  );
}
