import type { Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import type { Mask } from "../catalog/mask.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import type { MaskFile } from "../catalog/workflows/mask-options.js";
import { CytolensError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { checkOptions } from "../common/suggest.js";
import { warn } from "../common/task.js";
import type { TableInput } from "../import/populate/index.js";
import { maskDescribed } from "../link/mask-described.js";
import { maskShapesLink } from "../link/mask-shapes.js";
import { plainLinkOptions } from "../link/options.js";
import type { MaskOffset, MaskScale } from "../masks/placement.js";
import type { Table } from "../tables/table.js";
import { type LayerOptions, prepareLayer } from "./layer-options.js";
import { RoiEditing } from "./rois/editing.js";
import { maskFor, tableFor } from "./sources.js";
import { Actions } from "./state/actions.js";
import { Assignments } from "./state/assignments.js";
import { homeOf } from "./state/changes.js";
import { type ChannelChoice, chooseChannels, defaultChannels } from "./state/channels.js";
import { checkList } from "./state/checks.js";
import type { ViewerPlatform } from "./state/core.js";
import type { Subject } from "./state/frame.js";
import { newLayer } from "./state/layer-settings.js";
import { ViewerModel } from "./state/model.js";
import type { LayerSettings, Settings } from "./state/settings.js";
import { ownLayers } from "./state/stored-layers.js";
import { Viewer } from "./viewer.js";

/** The options of a workspace's `view`. */
export interface ViewOptions {
  /**
   * One of the image's masks, its name, or a label image's path; `null` for none.
   *
   * By default it is the one that the table names or fits best, or else the first.
   */
  mask?: Mask | MaskFile | string | null;
  /** The mask's `scale`, as in `addMask`. */
  scale?: MaskScale;
  /** The mask's `offset`, as in `addMask`. */
  offset?: MaskOffset;
  /**
   * A table, its name, or anything that `populate` takes.
   *
   * Without a mask, its positions show as points.
   */
  table?: Table | TableInput;
  /**
   * The channels to show, as for `setChannels`.
   *
   * By default those that the file asks for, or else a nuclear stain and three others.
   */
  channels?: readonly ChannelChoice[];
  /** The columns that tie rows to objects, where they are not detected. */
  link?: LinkOptions;
  /** Masks, points and shapes, each with its own table. The first is the lowest, and is active. */
  layers?: readonly LayerOptions[];
  /** Of the whole viewer, in CSS pixels. By default it fits the window. */
  height?: number;
}

const VIEW_OPTIONS = ["mask", "scale", "offset", "table", "channels", "link", "layers", "height"];

/** The layer for a call's own `mask` and `table`. */
async function automaticLayer(image: Image, options: ViewOptions): Promise<LayerSettings> {
  const { catalog } = image[internals];
  const link = plainLinkOptions(catalog, options.link ?? {});
  const [usual, table] = await Promise.all([
    maskFor(image, options.mask, { scale: options.scale, offset: options.offset }),
    tableFor(catalog, options.table),
  ]);
  const isKeyOpen = link.object === undefined && link.by !== "position";
  const found = table && isKeyOpen ? await maskShapesLink(image, table) : undefined;
  const shapes = options.mask === undefined || usual === found?.mask ? found : undefined;
  if (shapes) link.object = shapes.column;
  const mask =
    shapes?.mask ?? (usual && table ? await maskDescribed(image, options.mask, usual, table, link) : usual);
  const role = mask?.name ?? (image[internals].masks().length > 0 ? null : undefined);
  const given = {
    name: mask?.name ?? table?.name ?? "mask",
    automatic: true,
    table: table?.name ?? null,
    link,
  };
  return newLayer(
    role === null ? "points" : "mask",
    { ...given, ...(role !== undefined && { mask: role }) },
    [],
  );
}

async function layersFor(image: Image, options: ViewOptions): Promise<LayerSettings[]> {
  const given = checkList("layers", options.layers ?? []);
  const isChosen = [options.mask, options.table, options.link].some(
    (each) => each !== undefined && each !== null,
  );
  const isAsked = options.layers || options.mask !== undefined || options.table !== undefined;
  const [active, ...others] = isAsked ? [] : await ownLayers(image);
  if (active) {
    const link = plainLinkOptions(image[internals].catalog, options.link ?? {});
    return [{ ...active, link: { ...active.link, ...link } }, ...others];
  }
  const hasOwn = given.length === 0 || isChosen;
  const layers = hasOwn
    ? [
        await automaticLayer(
          image,
          given.length > 0 && options.mask === undefined ? { ...options, mask: null } : options,
        ),
      ]
    : [];
  for (const layer of given) layers.push((await prepareLayer(image, layer))(layers));
  return layers;
}

export async function viewerOf(
  subject: Subject,
  platform: ViewerPlatform,
  settings: Settings,
): Promise<Viewer> {
  const model = await ViewerModel.open(subject, settings, homeOf);
  return new Viewer({
    model,
    assignments: new Assignments(model),
    editing: new RoiEditing(model),
    platform,
    actions: new Actions(model),
  });
}

/** Nobody asked for a stored layer, so one that fails shows without its table, or not at all. */
async function thatOpen(layers: LayerSettings[], open: (layers: LayerSettings[]) => Promise<Viewer>) {
  const sound: LayerSettings[] = [];
  for (const layer of layers) {
    const unlinked = { ...layer, table: null, color: null };
    for (const form of layer.kind === "points" || layer.table === null ? [layer] : [layer, unlinked]) {
      const viewer = await open([form]).catch((error) => {
        if (!(error instanceof CytolensError)) throw error;
        warn(
          `The layer "${layer.name}" cannot be shown${form.table ? " with its table" : ""}. ${error.message}`,
        );
      });
      if (!viewer) continue;
      await viewer.close();
      sound.push(form);
      break;
    }
  }
  return sound;
}

export async function openViewer(
  catalog: Catalog,
  platform: ViewerPlatform,
  wanted: Image | string | number | null,
  options: ViewOptions,
): Promise<Viewer> {
  checkOptions("view", options, VIEW_OPTIONS);
  await catalog.store.refresh();
  if (wanted === null) {
    const { onBlankGround } = await import("./blank-ground.js");
    return onBlankGround(catalog, options, (image, placed) => openViewer(catalog, platform, image, placed));
  }
  const image =
    typeof wanted === "string" || typeof wanted === "number"
      ? catalog.lookUp("image", wanted)
      : catalog.own("The image", wanted, ["image"]);
  const [layers, pixels] = await Promise.all([layersFor(image, options), image[internals].pixels()]);
  const channels = defaultChannels(pixels);
  const { size, defaultPlane = {} } = pixels;
  const within = (index: number | undefined, count: number): number | undefined =>
    index !== undefined && index >= 0 && index < count ? index : undefined;
  const open = (layers: LayerSettings[]) =>
    viewerOf({ catalog, firstImage: image }, platform, {
      image: image.id,
      // A stack's first plane is usually empty.
      z: within(defaultPlane.z, size.z) || Math.floor(size.z / 2),
      t: within(defaultPlane.t, size.t) ?? 0,
      channels: options.channels ? chooseChannels(channels, options.channels) : channels,
      rois: { visible: true, active: null, category: "", type: "", rule: "centroid", share: 0.85 },
      layout: {
        panel: pixels.blank ? "mask" : "channels",
        drawer: null,
        ...(options.height !== undefined && { height: options.height }),
      },
      layers,
      activeLayer: layers[0]?.id ?? 0,
    });
  return open(layers).catch(async (error) => {
    if (!(error instanceof CytolensError) || !layers[0]?.stored || options.link) throw error;
    const sound = await thatOpen(layers, open);
    return open(sound.length > 0 ? sound : [await automaticLayer(image, {})]);
  });
}
