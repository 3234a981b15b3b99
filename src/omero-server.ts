import type { AnyObject } from "./catalog/catalog.js";
import type { Image } from "./catalog/image.js";
import { addressOf, OBJECT_TYPES, type ObjectType } from "./catalog/records.js";
import { InputError, OmeroError } from "./common/errors.js";
import { internals } from "./common/internals.js";
import { type Preview, preview } from "./common/preview.js";
import { warn } from "./common/task.js";
import { connect, disconnect } from "./omero/connections.js";
import { groupNamed, list, type OmeroListing, type OmeroListOptions } from "./omero/list.js";
import { credentialsOf, type OmeroLogin } from "./omero/login.js";
import { Mirror } from "./omero/mirror.js";
import { type PullOptions, pull } from "./omero/pull/index.js";
import { type PushOptions, push } from "./omero/push/index.js";
import { type Address, parseAddress } from "./omero/remote.js";
import { type OmeroChange, shownChanges, warnOfTrouble } from "./omero/report.js";
import { Session } from "./omero/session.js";
import { startWorker, type Transport } from "./omero/transport.js";
import { pullToView } from "./omero/view.js";
import type { ViewOptions } from "./viewer/open.js";
import type { Viewer } from "./viewer/viewer.js";
import type { Workspace } from "./workspace.js";

/** A login to an OMERO server, for one workspace. Its methods take the server's ids, as in `"Dataset:12"`. */
export class OmeroServer {
  /** @internal */
  declare readonly [internals]: Mirror;
  readonly #ws: Workspace;
  readonly #group: string | undefined;

  /** @internal */
  constructor(ws: Workspace, session: Session, group: string | undefined) {
    this.#ws = ws;
    this.#group = group;
    Object.defineProperty(this, internals, { value: new Mirror(ws[internals], session) });
  }

  /** The server's name, with its port unless that is 4064. */
  get host(): string {
    return this[internals].session.identity.host;
  }

  /** The name of the user who is logged in. */
  get user(): string {
    return this[internals].session.identity.user;
  }

  /**
   * Lists one page of what a group, container or well holds. With no parent, it lists your groups.
   *
   * If you connected with a `group`, it starts with that group's contents. A group's list has its projects and
   * screens, and what lies in neither.
   */
  async list(parent?: string | null, options: OmeroListOptions = {}): Promise<OmeroListing> {
    return list(this[internals].session, parent ?? this.#group, options);
  }

  /**
   * Mirrors an object and all below it in the workspace, and gives its handle there.
   *
   * It takes the hierarchy, names, channel names, pixel sizes, tags, key-value pairs, ROIs and tables, and your
   * rendering settings or else the owner's. Pixels stay on the server, and come raw, tile by tile. Mask shapes also
   * make the mask `rois`, whose values are those ROIs' ids; where they overlap, the smaller has the pixels. A table
   * whose name is taken gains its object's, as in `cells_image_7`.
   *
   * Pulling again takes in the server's changes and keeps yours. An image that has left its dataset stays in the
   * workspace, outside that dataset.
   *
   * Ids in a table's `Image`, `Roi`, `Well`, `Plate`, `Dataset` and `shape` columns are translated in both
   * directions. An object that you have not pulled appears as -1 minus its id on the server.
   */
  async pull(object: string | AnyObject, options: PullOptions = {}): Promise<AnyObject> {
    const pulled = await pull(this[internals], this.#address(object, OBJECT_TYPES), options);
    warnOfTrouble(pulled.changes);
    return this[internals].catalog.get(pulled.object.type, pulled.object.id);
  }

  /**
   * Sends new and changed tags, key-value pairs, ROIs and tables, and lists them with what it left alone.
   *
   * Pushing twice makes no duplicates, also after a push that was cut off. What the server does not let you change
   * is `refused`, and the rest is sent.
   *
   * - A tag of the same text in the object's group is reused. Removing one only unlinks it.
   * - A table becomes an OMERO.table on its target, in the bulk-annotation namespace. A changed one keeps its
   *   annotation and gets a new file; the old file stays unless you give `delete`. In a table that was measured
   *   from the mask `rois`, `object_id` is sent as `Roi`.
   * - OMERO holds 1,092 columns of doubles with short names, or 655 with names of 40 bytes, and no name with a `/`.
   *   If a table breaks either rule, nothing at all is sent.
   * - An ROI's category, type, properties and measurements are sent as key-value pairs on it. A shape's `nucleus`
   *   and `pixelRule` are not sent.
   * - A map or table that several objects share on the server is not changed through one of them.
   */
  async push(options: PushOptions = {}): Promise<OmeroChange[]> {
    const changes = await push(this[internals], options);
    if (!options.dryRun) warnOfTrouble(changes);
    return shownChanges(changes, options.dryRun ?? false);
  }

  /**
   * Pulls an image, and shows it with its ROIs, its mask shapes and the table that describes them.
   *
   * That is the newest table whose `Roi` column names the image's ROIs, on the image or else on the containers
   * above it.
   */
  async view(image: string | Image, options: ViewOptions = {}): Promise<Viewer> {
    const pulled = await pullToView(this[internals], this.#address(image, ["image"]), options);
    return this.#ws.view(pulled.image, pulled.table ? { ...options, table: pulled.table } : options);
  }

  /** Logs out. A session that was joined by its key stays open, and so does a Python `conn`. */
  close(): Promise<void> {
    return disconnect(this[internals].catalog, this[internals].session);
  }

  /** @internal */
  [preview](): Preview {
    return { title: `OMERO server ${this.host}, as ${this.user}` };
  }

  #address(given: string | AnyObject, types: readonly ObjectType[]): Address {
    if (typeof given !== "object" || given === null) return parseAddress(given, types);
    const object = this[internals].catalog.own("The object", given, types);
    const mirrored = this[internals].mirrored(object);
    if (mirrored) return { type: object.type, id: mirrored.id };
    throw new InputError(`The ${object.type} "${object.name}" was not pulled from ${this.host}.`);
  }
}

/** `lent` leads to the connection of a Python user. Without it, a worker is started. */
export async function connectOmero(ws: Workspace, login: OmeroLogin, lent?: Transport): Promise<OmeroServer> {
  const credentials = credentialsOf(login, lent !== undefined);
  const catalog = ws[internals];
  await catalog.store.refresh();
  const transport = lent ?? (await startWorker?.(login.python));
  if (!transport) throw new OmeroError("An OMERO server can be reached only from a kernel or a script.");
  const session = await Session.open(transport, credentials);
  try {
    const group = login.group === undefined ? undefined : await groupNamed(session, login.group);
    await catalog.store.refresh();
    await connect(catalog, session);
    if (!session.identity.secure)
      warn(
        "This conn is not encrypted, so all data crosses the network in the clear. Open it with secure=True.",
      );
    return new OmeroServer(ws, session, group && addressOf({ type: "group", id: group.id }));
  } catch (error) {
    await session.close();
    throw error;
  }
}
