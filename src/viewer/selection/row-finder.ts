import type { Mask } from "../../catalog/mask.js";
import type { TableLink } from "../../link/table-link.js";
import type { PartSnapshot } from "../../tables/referenced/part.js";
import { NO_ROW, rowsOfObject } from "../layers/object-rows.js";
import type { LinkedLayer } from "../state/layer-frame.js";
import { type Ground, groundAt, linkOfLayer, openLayer } from "../state/open-layer.js";
import type { Clause } from "../state/settings.js";
import { clauseRows, type RowFinder } from "./clause-rows.js";
import { idsOf, maskOf, type SetPlace } from "./object-sets.js";

/** Finds rows of the table that these layers share, on whichever image and timepoint objects were picked. */
export function rowFinder(ground: Ground, layers: readonly LinkedLayer[], signal?: AbortSignal): RowFinder {
  const { catalog } = ground.subject;
  /** Of a table by reference, only one image's rows are at hand. */
  const isElsewhere = ({ image }: SetPlace): boolean =>
    (layers[0]?.link?.subject.part?.image.id ?? image) !== image;
  const opened = async ({ image, layer: name, t }: SetPlace): Promise<LinkedLayer | undefined> => {
    const layer = layers.find(({ settings }) => settings.name === name);
    if (!layer) return undefined;
    const isOnScreen =
      image === ground.scene.image.id && (t === ground.scene.t || layer.rows?.scene.timeless);
    return openLayer(
      isOnScreen ? ground : await groundAt(ground, catalog.get("image", image), t, signal),
      layer,
      "always",
      signal,
    );
  };
  return {
    async rowsOf(set) {
      if (isElsewhere(set)) return [];
      if (set.layer !== undefined) {
        const { objects, rows } = (await opened(set)) ?? {};
        return objects ? idsOf(set).flatMap((id) => rowsOfObject(rows, objects.find(id))) : [];
      }
      // An id that the mask lacks still has its row, so the mask need not be read.
      const mask = maskOf(catalog, set) as Mask;
      const masks = layers.filter(({ settings }) => settings.kind === "mask");
      const { link } =
        masks.find(({ maskName }) => maskName === mask.name) ?? masks[0] ?? (layers[0] as LinkedLayer);
      const [scene, ids] = [await link?.rowsOf(mask.image, mask, set.t), new Set<unknown>(idsOf(set))];
      return scene?.rows.filter((row) => ids.has(scene.idAt(row))) ?? [];
    },
    async rowsInTable(clause) {
      const places = clause.kind === "objects" ? clause.objects : clause.kind === "unmatched" ? [clause] : [];
      const found: number[][] = [];
      for (const id of new Set([ground.scene.image.id, ...places.map(({ image }) => image)])) {
        const there =
          id === ground.scene.image.id ? ground : await groundAt(ground, catalog.get("image", id), 0);
        const relinked = async (layer: LinkedLayer): Promise<LinkedLayer> =>
          there === ground
            ? layer
            : {
                ...layer,
                rows: undefined,
                ...(await linkOfLayer(there, layer.settings, layer, { catalog: true, rois: true })),
              };
        const own = await Promise.all(layers.map(relinked));
        const link = own[0]?.link as TableLink;
        const marks = await clauseRows(link, rowFinder(there, own), { ...clause, inverted: false } as Clause);
        found.push(Array.from((link.snapshot as PartSnapshot).rows.filter((_, row) => marks[row])));
      }
      return Uint32Array.from(found.flat());
    },
    async unmatchedAt(place) {
      if (isElsewhere(place)) return [];
      const { objects, rows } = (await opened(place)) ?? {};
      if (!objects || !rows) return [];
      const { has } = await objects.extents(signal);
      const matched = new Uint8Array(rows.link.snapshot.rowCount);
      for (const [object, first] of rows.firstRows().entries())
        if (first !== NO_ROW && has(object)) for (const row of rowsOfObject(rows, object)) matched[row] = 1;
      return rows.scene.rows.filter((row) => !matched[row]);
    },
  };
}
