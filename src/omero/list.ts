import { CHILD_TYPE } from "../catalog/containment.js";
import type { Group, GroupLevel } from "../catalog/omero-details.js";
import { addressOf, OBJECT_TYPES, type ObjectType } from "../catalog/records.js";
import { wellName } from "../catalog/wells.js";
import { InputError } from "../common/errors.js";
import { PREVIEW_ROWS, withPreview } from "../common/preview.js";
import { checkOptions, suggestion } from "../common/suggest.js";
import { counted, naturalOrder } from "../common/words.js";
import type { Filter, RemoteObject } from "./calls.js";
import { gridOfPlate } from "./content/plates.js";
import {
  type Address,
  distinct,
  groupsById,
  objectAt,
  objectsWhere,
  PAGE,
  parseAddress,
  wholeObjects,
} from "./remote.js";
import type { Session } from "./session.js";

/** A group, container, well or image of a server. */
export interface OmeroEntry {
  /** Its type and the server's id, as `list`, `pull` and `view` take them. */
  address: string;
  type: ObjectType | "group";
  id: number;
  name: string;
  /** A group has none. */
  owner: string | null;
  group: string;
  level: GroupLevel;
}

/** One page. `next` is the `offset` of the page after it, or null after the last. */
export type OmeroListing = OmeroEntry[] & { readonly next: number | null };

/** The options of a server's `list`. */
export interface OmeroListOptions {
  /** How many to pass over. */
  offset?: number;
  /** 200 by default, and at most 500. */
  limit?: number;
}

const TOP_LEVEL = ["project", "dataset", "screen", "plate", "image"] as const;

async function ownGroups(session: Session): Promise<Group[]> {
  return [...(await groupsById(session, session.identity.groups)).values()].sort((a, b) =>
    naturalOrder(a.name, b.name),
  );
}

/** An administrator also sees groups without being in them, so an id need not be one of the user's. */
export async function groupNamed(session: Session, wanted: string | number): Promise<Group> {
  const own = await ownGroups(session);
  const byId = /^\d{1,15}$/.test(String(wanted)) ? await groupsById(session, [Number(wanted)]) : undefined;
  const group = own.find(({ name }) => name === wanted) ?? byId?.get(Number(wanted));
  if (group) return group;
  const names = own.map(({ name }) => name);
  throw new InputError(
    `${session.identity.user} is in no group "${wanted}". ${suggestion(String(wanted), names)}`,
  );
}

/** Several lists as one: a group's projects, then its datasets that are in none, and so on. */
async function pageOf(
  session: Session,
  lists: [ObjectType, Filter][],
  group: number,
  start: number,
  limit: number,
) {
  const found: RemoteObject[] = [];
  let offset = start;
  for (const [at, [type, filter]] of lists.entries()) {
    if (found.length >= limit) break;
    const order_by = type === "well" ? "obj.row, obj.column" : "lower(obj.name)";
    const page = await session.read("objects", {
      type,
      group,
      filter: { ...filter, order_by, offset, limit: limit - found.length },
    });
    found.push(...distinct(page));
    const isPassed = page.length === 0 && offset > 0 && at < lists.length - 1;
    offset = isPassed ? offset - (await objectsWhere(session, type, filter, group)).length : 0;
  }
  return found;
}

async function contentsOf(
  session: Session,
  parent: Address<ObjectType | "group">,
  offset: number,
  limit: number,
) {
  const { type, id } = parent;
  if (type === "group") {
    const lists = TOP_LEVEL.map((each): [ObjectType, Filter] => [each, { orphaned: true }]);
    return pageOf(session, lists, (await groupNamed(session, id)).id, offset, limit);
  }
  const object = await objectAt(session, { type, id });
  if (type === "image") return [object].slice(offset);
  if (type === "well")
    return wholeObjects(session, "image", object.images?.slice(offset, offset + limit) ?? [], object.group);
  const page = await pageOf(session, [[CHILD_TYPE[type], { [type]: id }]], object.group, offset, limit);
  const grid = type === "plate" && gridOfPlate(object, page);
  return page.map((each) =>
    grid && each.position ? { ...each, name: wellName(grid, each.position) } : each,
  );
}

async function entriesOf(
  session: Session,
  parent: string | undefined,
  offset: number,
  limit: number,
): Promise<OmeroEntry[]> {
  const entry = (
    { type, id, name, owner }: Omit<OmeroEntry, "address" | "group" | "level">,
    group: Group,
  ) => {
    return { address: addressOf({ type, id }), type, id, name, owner, group: group.name, level: group.level };
  };
  if (parent === undefined) {
    const groups = (await ownGroups(session)).slice(offset, offset + limit);
    return groups.map((group) => entry({ ...group, type: "group", owner: null }, group));
  }
  const objects = await contentsOf(session, parseAddress(parent, ["group", ...OBJECT_TYPES]), offset, limit);
  const groups = await groupsById(
    session,
    objects.map(({ group }) => group),
  );
  return objects.map((object) =>
    entry({ ...object, type: object.type as ObjectType }, groups.get(object.group) as Group),
  );
}

/** One page of what an object or a group holds, by name. With no parent, of the user's groups. */
export async function list(
  session: Session,
  parent: string | undefined,
  options: OmeroListOptions,
): Promise<OmeroListing> {
  checkOptions("list", options, ["offset", "limit"]);
  const { offset = 0, limit = 200 } = options;
  if (!Number.isInteger(offset) || offset < 0 || offset >= 2 ** 30)
    throw new InputError("offset is a whole number from 0.");
  if (!Number.isInteger(limit) || limit < 1 || limit > PAGE)
    throw new InputError(`limit is a whole number from 1 to ${PAGE}. For more, ask again with an offset.`);
  const found = await entriesOf(session, parent, offset, limit + 1);
  const [page, next] = [found.slice(0, limit), found.length > limit ? offset + limit : null];
  const columns = ["address", "name", "owner", "group", "level"] as const;
  return withPreview(Object.defineProperty(page, "next", { value: next }) as OmeroListing, () => ({
    title: `${counted(page.length, "entry", "entries")} in ${parent ?? session.identity.host}`,
    notes: next === null ? [] : [`There are more, from offset ${next}.`],
    table: {
      columns: columns.map((name) => ({ name })),
      rows: page.slice(0, PREVIEW_ROWS).map((each) => columns.map((name) => each[name] ?? "")),
      totalRows: page.length,
    },
  }));
}
