import { originOf } from "./catalog/origin.js";
import { guardingSources } from "./catalog/source-guard.js";
import { hasOptions } from "./common/path-options.js";
import { workflows } from "./workflows.node.js";
import "./platform.node.js";
import { userInfo } from "node:os";
import { checkName } from "./catalog/arguments.js";
import { Catalog } from "./catalog/catalog.js";
import { InputError } from "./common/errors.js";
import { internals } from "./common/internals.js";
import { checkChoice, checkOptions } from "./common/suggest.js";
import { SCANS } from "./import/acquisition/records.js";
import type { ImageSources } from "./import/images/options.js";
import { type QuickViewOptions, quickView } from "./quick-view.js";
import { disk } from "./storage/disk.node.js";
import { openDiskStore } from "./storage/disk-store.node.js";
import { isUrl } from "./storage/http-urls.js";
import { Logins } from "./storage/logins.js";
import { memoryStore } from "./storage/memory-store.js";
import { ACCESS_LEVELS, type Access, NO_OWNER, type Store } from "./storage/store.js";
import { Database } from "./tables/engine/database.js";
import type { Engine } from "./tables/engine/engine.js";
import { engineNamed } from "./tables/engines.node.js";
import { TableRegistry } from "./tables/registry.js";
import { pageKit } from "./viewer/export/html/page-kit.node.js";
import { overlay } from "./viewer/export/pictures/overlay.node.js";
import type { Viewer } from "./viewer/viewer.js";
import { Workspace } from "./workspace.js";

/** The options of `openWorkspace`. */
export interface WorkspaceOptions {
  /**
   * The DuckDB that runs queries. `wasm` by default.
   *
   * `wasm` runs on one thread, has about 3 GB of memory, and keeps up to 1 GB of columns loaded. `native` runs on
   * all cores, uses half of the memory and then a temporary folder, and keeps up to a quarter loaded. A workspace
   * opens on either.
   */
  engine?: "wasm" | "native";
  /**
   * By default `read-write`, or `read-only` where the folder cannot be written.
   *
   * `read-annotate` allows tags, ROIs and annotations. The viewer is bound as a cell is. This guards against
   * mistakes only: use file permissions to keep people out.
   */
  access?: Access;
  /** Who is credited with annotations. By default the JupyterHub user, or else the login name. */
  author?: string;
}

function loginName(): string {
  try {
    // On a hub every server may run as one system user.
    return process.env.JUPYTERHUB_USER || userInfo().username;
  } catch {
    // A container's user often has no entry in the password file.
    return process.env.USER || "unknown";
  }
}

const acquiring = () => import("./import/acquisition/acquire.node.js");

function assemble(store: Store, engine: Engine | Database, author: string): Workspace {
  const logins = new Logins(guardingSources(disk, store));
  const tables = new TableRegistry({ store, files: logins.files, engine, origin: () => originOf(store) });
  return new Workspace(new Catalog({ store, logins, tables, author, workflows }), {
    overlay,
    pageKit,
    acquire: async (...args) => (await acquiring()).acquire(...args),
  });
}

/**
 * Opens the workspace in a folder, and creates it if there is none. With no folder it lives in memory.
 *
 * A change is on disk when its call returns. Cytolens writes only inside `cytolens-workspace/`, so the folder may
 * hold the study's other files too.
 *
 * Several processes can have one workspace open. Each call first takes in what the others have committed, and
 * properties are as of the last call. When two commit at once, one change is worked out again on the other's
 * result, so neither is lost.
 *
 * After a crash, every commit that returned is there, and one that was under way is there whole or not at all. A
 * full disk leaves the last state whole. A stored file that was altered, cut short or deleted is an error that
 * names it; only the loss of the newest commits' whole folders goes unnoticed.
 *
 * @example
 * const study = await openWorkspace("study");
 */
export async function openWorkspace(folder?: string, options: WorkspaceOptions = {}): Promise<Workspace> {
  const inMemory = folder === undefined || folder === null;
  if (!inMemory && (typeof folder !== "string" || folder.trim() === "" || isUrl(folder))) {
    throw new InputError(
      "A workspace is a folder on this machine: give its path. For one in memory, call openWorkspace() " +
        "or openWorkspace(undefined, options).",
    );
  }
  checkOptions("openWorkspace", options, ["engine", "access", "author"]);
  const engine = engineNamed(options.engine ?? "wasm");
  const access =
    options.access === undefined ? undefined : checkChoice("access", options.access, ACCESS_LEVELS);
  const author = checkName("author", options.author ?? loginName());
  const store = inMemory ? memoryStore(access) : await openDiskStore(folder, { access });
  const workspace = assemble(store, engine, author);
  for (const scan of store.list(SCANS, NO_OWNER))
    await (await acquiring()).recoverScan(workspace[internals], scan);
  return workspace;
}

/** DuckDB takes a second to start and 100 MB to keep, so all viewers without a workspace share one. */
const sharedDatabases = new Map<string, Database>();

/**
 * Shows an image with its mask and table, or a tool's folder of results. It needs no workspace.
 *
 * The source is a file, folder, glob or URL. With `null`, masks, points and shapes show on a blank ground.
 *
 * In a folder, a file with an image's name and a word such as `mask`, `labels` or `seg`, in its own name or its
 * folder's, is laid on that image. If you give a mask's path, a folder is read as plain images and not as a tool's
 * results.
 *
 * @example
 * await view("sample/images", { mask: "sample/masks", table: "sample/cells.csv" });
 */
export async function view(source: ImageSources | null, options: QuickViewOptions = {}): Promise<Viewer> {
  if (hasOptions(source) && !("path" in source))
    return view(null, { ...(source as QuickViewOptions), ...options });
  checkOptions("view", options, [
    "mask",
    "scale",
    "offset",
    "table",
    "channels",
    "link",
    "layers",
    "height",
    "tool",
    "engine",
  ]);
  const tables = [
    options.table,
    ...[options.layers ?? []].flat().flatMap((layer) => Object.values(layer ?? {})),
  ];
  const isReferenced = tables.some(
    (table) => hasOptions(table) && "byReference" in table && table.byReference,
  );
  const { engine = isReferenced ? "native" : "wasm", ...shown } = options;
  const database = sharedDatabases.get(engine) ?? new Database(engineNamed(engine));
  sharedDatabases.set(engine, database);
  return quickView(assemble(memoryStore(), database, loginName()), source, shown);
}
