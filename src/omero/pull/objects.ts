import { CHILD_TYPE, link, unlink } from "../../catalog/containment.js";
import type { Group, Mirrored } from "../../catalog/omero-details.js";
import {
  addressOf,
  createObject,
  type ImageRecord,
  type ObjectRecord,
  type ObjectRef,
  objectRecord,
  type PlateRecord,
  putObject,
  sameJson,
} from "../../catalog/records.js";
import { wellName } from "../../catalog/wells.js";
import type { Transaction } from "../../storage/store.js";
import type { Rendering } from "../calls.js";
import { imageFields } from "../content/images.js";
import { gridOfPlate } from "../content/plates.js";
import { groupBy } from "../remote.js";
import type { OmeroChange } from "../report.js";
import type { Pull } from "./pull.js";
import type { Node } from "./tree.js";

interface Fetched {
  nodes: readonly Node[];
  groups: Map<number, Group>;
  /** By the server's ids of the images. */
  renderings: Map<number, Rendering | null>;
}

type Fields = Pick<ObjectRecord, "name" | "description">;

/** The server's name and description, unless the user has given others here. */
function mergedFields(
  { winner }: Pull,
  local: Fields,
  base: Fields,
  remote: Fields,
  conflict: (field: string) => void,
) {
  const [kept, bases] = [{ ...remote }, { ...remote }];
  for (const field of ["name", "description"] as const) {
    if (local[field] === base[field] || local[field] === remote[field]) continue;
    if (remote[field] !== base[field]) {
      if (winner) continue;
      conflict(field);
      bases[field] = base[field];
    }
    kept[field] = local[field];
  }
  return { kept, bases };
}

/** Links what the server has added, and unlinks what it has taken out. Links made or cut here stay so. */
function relink(
  { mirror }: Pull,
  transaction: Transaction,
  { object, children, complete }: Node,
  changes: OmeroChange[],
): void {
  if (object.type === "image") return;
  const type = CHILD_TYPE[object.type];
  const parent = mirror.local(object.type, object.id, transaction) as ObjectRef;
  const mirrored = mirror.mirrored(parent, transaction) as Mirrored;
  const before = new Set(mirrored.children);
  const now = new Set(children.flatMap((id) => mirror.local(type, id, transaction)?.id ?? []));
  for (const id of now) if (!before.has(id)) link(transaction, parent, { type, id });
  for (const id of complete ? before : []) {
    const child = !now.has(id) && objectRecord(transaction, type, id);
    if (!child) continue;
    unlink(transaction, parent, { type, id });
    changes.push({
      action: "remove",
      kind: "object",
      address: addressOf(object),
      name: object.name,
      what: child.name,
    });
  }
  mirror.remember(transaction, parent, {
    ...mirrored,
    children: [...new Set(complete ? now : [...before, ...now])],
  });
}

/** Brings the records of containers, wells and images up to date, with their hierarchy. */
export function storeObjects(
  pull: Pull,
  transaction: Transaction,
  { nodes, groups, renderings }: Fetched,
): OmeroChange[] {
  const { mirror } = pull;
  const { server, host } = mirror.session.identity;
  const changes: OmeroChange[] = [];
  const wells = groupBy(
    nodes.map(({ object }) => object),
    ({ position }) => position?.plate,
  );
  const recordOf = (type: ObjectRef["type"], remoteId: number) =>
    objectRecord(transaction, type, mirror.local(type, remoteId, transaction)?.id ?? 0);

  for (const { object } of nodes) {
    const { type, id, position, owner, canAnnotate, canEdit } = object;
    const known = recordOf(type, id);
    const name = position
      ? wellName(recordOf("plate", position.plate) as PlateRecord, position)
      : object.name || addressOf(object);
    const note = (action: OmeroChange["action"], what: string, reason?: string) =>
      changes.push({
        action,
        kind: "object",
        address: addressOf(object),
        name,
        what,
        ...(reason && { reason }),
      });
    const own = {
      ...(type === "image" && imageFields(server, object, renderings.get(id) ?? null)),
      ...(type === "plate" && gridOfPlate(object, wells.get(id) ?? [], known as PlateRecord | undefined)),
      ...(position && { row: position.row, column: position.column }),
    };
    const remote = { name, description: object.description };
    const ref = known
      ? { type, id: known.id }
      : createObject<"project">(transaction, type as "project", { ...remote, ...own });
    const before = mirror.mirrored(ref, transaction);
    const { kept, bases } = mergedFields(pull, known ?? remote, before ?? remote, remote, (field) =>
      note("conflict", field, "It was changed both here and on the server."),
    );
    // An image that was pointed at a file keeps that file's pixels.
    const isRelinked = (known as ImageRecord | undefined)?.source?.kind === "file";
    const record = { ...known, ...kept, ...(!isRelinked && own) } as ObjectRecord;
    if (!known) note("add", name);
    else if (!sameJson(known, record)) {
      putObject(transaction, type, record);
      note("update", name);
    }
    const group = groups.get(object.group) as Group;
    mirror.remember(transaction, ref, {
      server,
      host,
      id,
      owner,
      group,
      canAnnotate,
      canEdit,
      ...bases,
      children: before?.children ?? [],
    });
  }
  for (const node of nodes) relink(pull, transaction, node, changes);
  return changes;
}
