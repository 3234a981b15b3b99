import type { ObjectRef } from "../../catalog/records.js";
import { addressOf } from "../../catalog/records.js";
import { mapFew } from "../../common/async.js";
import { InputError } from "../../common/errors.js";
import { checkOptions } from "../../common/suggest.js";
import { withProgress } from "../../common/task.js";
import { checkSwitches } from "../../tables/formats/options.js";
import type { RemoteLink } from "../calls.js";
import { unreadable } from "../content/images.js";
import { inTurn, type Mirror } from "../mirror.js";
import { type Address, groupBy, groupsById, linksOf, objectAt } from "../remote.js";
import type { OmeroChange } from "../report.js";
import { storeAnnotations } from "./annotations.js";
import { storeObjects } from "./objects.js";
import type { Pull } from "./pull.js";
import { pullRois } from "./rois.js";
import { pullTables, resolveTables } from "./tables.js";
import { type Node, treeUnder } from "./tree.js";

/** The options of `pull`. */
export interface PullOptions {
  /** Takes the server's version of what changed on both sides, and brings back what was removed here. */
  overwrite?: boolean;
}

/** An image's ROIs are held whole while they are compared. */
const IMAGES_AT_ONCE = 4;

/** The objects and their annotations are one commit. Then each image's ROIs are one, and each table. */
export async function pullNodes(pull: Pull, all: readonly Node[]): Promise<OmeroChange[]> {
  const { mirror } = pull;
  const { session, store } = mirror;
  const obstacle = ({ object }: Node) => (object.type === "image" ? unreadable(object) : undefined);
  const nodes = all.filter((node) => !obstacle(node));
  const objects = nodes.map(({ object }) => object);
  const images = objects.filter(({ type }) => type === "image");
  const changes = [
    all.filter(obstacle).map((node): OmeroChange => {
      const { name } = node.object;
      return {
        action: "refused",
        kind: "object",
        address: addressOf(node.object),
        name,
        what: name,
        reason: obstacle(node),
      };
    }),
  ];

  await withProgress("Pulling", async (progress) => {
    let done = 0;
    const stepped = <T>(result: T): T => {
      progress.update(++done, 2 * images.length);
      return result;
    };
    const groups = await groupsById(
      session,
      objects.map(({ group }) => group),
    );
    const renderings = new Map(
      await mapFew(images, async ({ id, pixels, group }) =>
        stepped([id, await session.read("rendering", { pixels: pixels?.id as number, group })] as const),
      ),
    );
    const links = new Map<Node["object"], RemoteLink[]>();
    for (const alike of groupBy(objects, ({ type, group }) => `${type} ${group}`).values()) {
      const { type, group } = alike[0] as Node["object"];
      const found = await linksOf(
        session,
        type,
        alike.map(({ id }) => id),
        group,
      );
      for (const object of alike) links.set(object, found.get(object.id) ?? []);
    }

    const refs = new Map<Node["object"], ObjectRef>();
    const stored = await store.commit("write", (transaction) => [
      ...storeObjects(pull, transaction, { nodes, groups, renderings }),
      ...[...links].flatMap(([object, own]) => {
        const ref = mirror.local(object.type, object.id, transaction) as ObjectRef;
        refs.set(object, ref);
        return storeAnnotations(pull, transaction, ref, own, {
          address: addressOf(object),
          name: object.name,
        });
      }),
    ]);
    const ofRois = await mapFew(
      images,
      async (image) => stepped(await pullRois(pull, image, refs.get(image)?.id as number)),
      IMAGES_AT_ONCE,
    );
    changes.push(stored, ofRois.flat());
    for (const [object, own] of links)
      changes.push(await pullTables(pull, object, refs.get(object) as ObjectRef, own));
    await resolveTables(mirror);
  });
  return changes.flat();
}

/** Mirrors an object and all below it. */
export async function pull(mirror: Mirror, address: Address, options: PullOptions = {}) {
  checkOptions("pull", options, ["overwrite"]);
  checkSwitches(options, ["overwrite"]);
  await mirror.store.refresh();
  mirror.store.require("write");
  return inTurn(mirror, async () => {
    const root = await objectAt(mirror.session, address);
    const obstacle = root.type === "image" && unreadable(root);
    if (obstacle) throw new InputError(`${addressOf(root)} cannot be pulled. ${obstacle}`);
    const nodes = await treeUnder(mirror.session, root);
    const changes = await pullNodes({ mirror, winner: options.overwrite ? "there" : undefined }, nodes);
    return { object: mirror.local(address.type, address.id) as ObjectRef, nodes, changes };
  });
}
