import type { AnyObject } from "../../catalog/catalog.js";
import { descendantsOf } from "../../catalog/containment.js";
import { type Mirrored, roiPairs } from "../../catalog/omero-details.js";
import {
  addressOf,
  OBJECT_TYPES,
  type ObjectRef,
  objectRecord,
  objectRecords,
  ownerKey,
} from "../../catalog/records.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkOptions } from "../../common/suggest.js";
import { warn, withProgress } from "../../common/task.js";
import { roiRecords } from "../../rois/records.js";
import { checkSwitches } from "../../tables/formats/options.js";
import { hasLocalChanges } from "../compare.js";
import { ANNOTATION_KINDS, hasUnpushedAnnotations, localAnnotations } from "../content/annotations.js";
import { hasUnpushedRois } from "../content/rois.js";
import { tableObstacle } from "../content/table-limits.js";
import { localTableNamed, localTables } from "../content/tables.js";
import { inTurn, type Mirror, pairsOf } from "../mirror.js";
import { groupBy, parseAddress } from "../remote.js";
import type { OmeroChange } from "../report.js";
import { pushAnnotations } from "./annotations.js";
import { Push, type Subject, type Target } from "./push.js";
import { pushRois } from "./rois.js";
import { pushTables } from "./tables.js";

/** The options of `push`. */
export interface PushOptions {
  /** Sends nothing, and lists what would be sent. */
  dryRun?: boolean;
  /** Also removes on the server what was removed here. */
  delete?: boolean;
  /** Sends your version of what changed on both sides. */
  overwrite?: boolean;
  /** Only this object and what is below it: its handle, or the server's address such as `"Dataset:12"`. */
  within?: AnyObject | string;
  /** The names of the tables to send. By default all that are on the server's objects. */
  tables?: readonly string[];
}

function scopeOf(mirror: Mirror, within: PushOptions["within"]): ObjectRef[] {
  const { store } = mirror;
  if (within === undefined)
    return OBJECT_TYPES.flatMap((type) => objectRecords(store, type).map(({ id }) => ({ type, id })));
  const address = typeof within === "string" ? parseAddress(within) : undefined;
  const root = address
    ? mirror.local(address.type, address.id)
    : mirror.catalog.own("within", within, OBJECT_TYPES);
  if (!root) throw new InputError(`${within} of the server has not been pulled into this workspace.`);
  return [{ type: root.type, id: root.id }, ...descendantsOf(store, root)];
}

/** Nothing may be sent of a push that holds a table which OMERO cannot. A table that is on nothing cannot go anywhere. */
async function checkTables(
  push: Push,
  objects: readonly ObjectRef[],
  { tables: names, within }: PushOptions,
): Promise<void> {
  const { catalog, store } = push.mirror;
  const parents = new Map(objects.map((object) => [ownerKey(object), object]));
  const tables = names
    ? await Promise.all(names.map((name) => catalog.tables.open(name)))
    : await catalog.tables.list();
  for (const { name, [internals]: stored } of tables) {
    const parent = parents.get(stored.parent ?? "");
    if (stored.current().layout.definition.reference) {
      if (names)
        throw new InputError(
          `Table "${name}" is attached by reference, so it cannot be pushed. Populate it without that option.`,
        );
      if (parent) warn(`Table "${name}" is attached by reference, so it is not pushed.`);
      continue;
    }
    if (!parent && (names || (stored.parent === undefined && within === undefined))) {
      const reason =
        "It is on none of the objects that are pushed. Populate it with one of them as the target.";
      push.note({
        action: names ? "refused" : "skipped",
        kind: "table",
        address: "",
        name: "",
        what: name,
        reason,
      });
    }
    const isSent =
      parent &&
      pairsOf(store, parent, "table").some(({ base }) => base === localTableNamed(store, name).digest);
    const obstacle = parent && !isSent && !push.options.dryRun && tableObstacle(stored.current().headers);
    if (obstacle)
      throw new InputError(
        `Nothing was sent, because of the table "${name}". ${obstacle} To push without it, name the others in the option tables.`,
      );
  }
}

/** The ROIs of an image whose annotations have changed. Those of an ROI that a dry run would add are only listed. */
async function annotatedRois(push: Push, image: Subject): Promise<Subject[]> {
  const { store } = push.mirror;
  const changed = roiRecords(store, image.owner.id).filter(({ id }) =>
    hasUnpushedAnnotations(store, { type: "roi", id }),
  );
  if (changed.length === 0) return [];
  const remoteIds = new Map(
    (await roiPairs(store, image.owner.id)).map(({ local, remote }) => [local, remote as number | undefined]),
  );
  return changed.flatMap(({ id, name }) => {
    const [owner, remoteId] = [{ type: "roi", id } as const, remoteIds.get(id)];
    if (remoteId !== undefined) return { owner, remoteId, name };
    const place = { address: addressOf({ type: "image", id: image.remoteId }), name: name || `ROI ${id}` };
    for (const kind of push.plannedRois.has(id) ? ANNOTATION_KINDS : [])
      for (const { what } of localAnnotations(store, owner, kind))
        push.note({ action: "add", kind, ...place, what });
    return [];
  });
}

/** ROIs go first, since annotations and tables need their ids. The server is asked only about what has changed here. */
async function pushObjects(
  push: Push,
  objects: readonly ObjectRef[],
  chosen: (table: string) => boolean,
): Promise<void> {
  const { mirror } = push;
  const { store, session } = mirror;
  const subjects = objects.map((owner) => {
    const name = objectRecord(store, owner.type, owner.id)?.name ?? "";
    return { owner, remoteId: (mirror.mirrored(owner) as Mirrored).id, name };
  });
  const images = subjects.filter(({ owner }) => owner.type === "image");
  const byType = (some: Subject[]) => groupBy(some, ({ owner }) => owner.type);
  const each = (label: string, targets: Target[], work: (target: Target) => Promise<void>) =>
    withProgress(label, async (progress) => {
      for (const [at, target] of targets.entries()) {
        await session.persist(() => work(target));
        progress.update(at + 1, targets.length);
      }
    });

  const drawnOn: Subject[] = [];
  for (const image of images) if (await hasUnpushedRois(store, image.owner.id)) drawnOn.push(image);
  await each("Pushing ROIs", await push.targets("image", drawnOn), (target) => pushRois(push, target));

  const annotated: Subject[][] = [subjects.filter(({ owner }) => hasUnpushedAnnotations(store, owner))];
  for (const image of images) annotated.push(await annotatedRois(push, image));
  for (const [type, some] of byType(annotated.flat()))
    await pushAnnotations(push, type, await push.targets(type, some));

  const withTables = subjects.filter(({ owner }) =>
    hasLocalChanges(pairsOf(store, owner, "table"), localTables(store, owner)),
  );
  for (const [type, some] of byType(withTables))
    await each("Pushing tables", await push.targets(type, some), (target) =>
      pushTables(push, target, chosen),
    );
}

/** Sends what is new or changed in the workspace. */
export async function push(mirror: Mirror, options: PushOptions): Promise<OmeroChange[]> {
  checkOptions("push", options, ["dryRun", "delete", "overwrite", "within", "tables"]);
  checkSwitches(options, ["dryRun", "delete", "overwrite"]);
  const { dryRun = false, overwrite = false, tables } = options;
  if (tables !== undefined && !(Array.isArray(tables) && tables.every((name) => typeof name === "string")))
    throw new InputError('The option tables is a list of names, such as ["cells"].');
  return inTurn(mirror, async () => {
    await mirror.store.refresh();
    // What was sent has to be noted in the workspace.
    if (!dryRun) mirror.store.require("annotate");
    const run = new Push(mirror, { dryRun, overwrite, delete: options.delete ?? false });
    const objects = scopeOf(mirror, options.within).filter((object) => mirror.mirrored(object));
    if (objects.length === 0)
      throw new InputError(
        `Nothing here was pulled from ${mirror.session.identity.host}, so there is nothing to push to. Pull first.`,
      );
    await checkTables(run, objects, options);
    await pushObjects(run, objects, (name) => tables?.includes(name) ?? true);
    return run.changes;
  });
}
