// From a layer's settings to its objects and their rows, on the image on screen or on any other.

import type { Image } from "../../catalog/image.js";
import { internals } from "../../common/internals.js";
import type { Patience } from "../../link/keys/inquire.js";
import { proposedPositions } from "../../link/position-columns.js";
import { roiNameColumns } from "../../link/roi-columns.js";
import { TableLink } from "../../link/table-link.js";
import { PartSnapshot } from "../../tables/referenced/part.js";
import type { Table } from "../../tables/table.js";
import { KINDS } from "../layers/kinds.js";
import { maskShown } from "../layers/mask/kind.js";
import { ImageRois } from "../rois/image-rois.js";
import type { Subject } from "./frame.js";
import type { LinkedLayer } from "./layer-frame.js";
import { openScene, type Scene } from "./scene.js";
import type { LayerSettings } from "./settings.js";

/** What all layers of a frame are opened on. */
export interface Ground {
  subject: Subject;
  /** Goes up when images, masks or containers change. */
  catalogVersion: number;
  scene: Scene;
  rois: ImageRois;
}

async function tableOf(
  { catalog }: Subject,
  { table }: LayerSettings,
  before: LinkedLayer | undefined,
): Promise<Table | undefined> {
  if (table === null) return undefined;
  return before?.settings.table === table ? before.table : catalog.tables.open(table);
}

/** A layer that `view` made by itself shows the table's positions on an image without a mask. */
function withAutomaticKind(
  settings: LayerSettings,
  image: Image,
  table: Table | undefined,
  link?: TableLink,
): LayerSettings {
  if (!settings.automatic) return settings;
  const maskless =
    settings.mask === undefined
      ? !maskShown(image, settings)
      : settings.mask === null && settings.kind === "points";
  const placed =
    table &&
    !table[internals].deleted &&
    proposedPositions(table[internals].current(), settings.link).length > 0;
  const kind = maskless && placed && !link?.rois ? "points" : "mask";
  if (kind === settings.kind) return settings;
  const [{ style }, usual] = [settings, KINDS[settings.kind].defaultStyle.opacity];
  return {
    ...settings,
    kind,
    style: style.opacity === usual ? { ...style, opacity: KINDS[kind].defaultStyle.opacity } : style,
  };
}

/** `before` is the same layer in the last frame. `same` says what has not changed since. */
export async function linkOfLayer(
  { subject, scene }: Ground,
  wanted: LayerSettings,
  before: LinkedLayer | undefined,
  same: { catalog: boolean; rois: boolean },
): Promise<Pick<LinkedLayer, "settings" | "table" | "link">> {
  const table = await tableOf(subject, wanted, before);
  const settings = withAutomaticKind(wanted, scene.image, table, before?.link);
  if (!table || table[internals].deleted) return { settings, table, link: undefined };
  const [snapshot, options, withoutBackground] = [
    table[internals].current(),
    settings.link,
    settings.kind !== "mask",
  ];
  const known = before?.link;
  const holds =
    same.catalog &&
    known !== undefined &&
    (known.snapshot instanceof PartSnapshot ? known.snapshot.table : known.snapshot) === snapshot &&
    (known.subject.part?.image ?? scene.image) === scene.image &&
    known.subject.options === options &&
    known.subject.withoutBackground === withoutBackground;
  const { catalog, firstImage: shownWith, knownWarnings } = subject;
  const link =
    holds && (same.rois || roiNameColumns(known.subject).length === 0)
      ? known
      : await TableLink.of(
          {
            catalog,
            table,
            snapshot,
            options,
            shownWith,
            withoutBackground,
            checked: knownWarnings !== undefined,
          },
          scene.image,
        );
  return { settings: withAutomaticKind(settings, scene.image, table, link), table, link };
}

export async function openLayer(
  { subject, scene, catalogVersion, rois }: Ground,
  { settings, table, link }: Pick<LinkedLayer, "settings" | "table" | "link">,
  wait: Patience,
  signal?: AbortSignal,
): Promise<LinkedLayer> {
  const { catalog, firstImage: shownWith } = subject;
  const objects = await KINDS[settings.kind].open({
    catalog,
    scene,
    settings,
    link,
    shownWith,
    catalogVersion,
    rois,
    signal,
  });
  const rows = link && (await objects?.rowsIn(link, wait));
  const maskName = settings.kind === "mask" ? maskShown(scene.image, settings)?.name : undefined;
  return { settings, t: scene.t, table, link, backgroundRows: link?.backgroundRows, objects, maskName, rows };
}

/** The ground of another image or timepoint. */
export async function groundAt(
  ground: Ground,
  image: Image,
  t: number,
  signal?: AbortSignal,
): Promise<Ground> {
  const rois =
    image === ground.scene.image ? ground.rois : await ImageRois.of(image, elsewhere.get(image), signal);
  if (rois !== ground.rois) elsewhere.set(image, rois);
  const { subject, catalogVersion } = ground;
  return { subject, catalogVersion, scene: await openScene(image, t, ground.scene), rois };
}

const elsewhere = new WeakMap<Image, ImageRois>();
