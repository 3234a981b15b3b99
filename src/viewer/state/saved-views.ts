import { maskNamed } from "../../catalog/mask-choice.js";
import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { checkOptions } from "../../common/suggest.js";
import { plainLinkOptions } from "../../link/options.js";
import { chooseChannels, defaultChannels } from "./channels.js";
import { changedStyle, checkList } from "./checks.js";
import type { Frame } from "./frame.js";
import { changedLayers, maskLayerOf } from "./layer-changes.js";
import { checkLayers } from "./layer-settings.js";
import type { Changed, ViewerModel } from "./model.js";
import { NamedValues } from "./named.js";
import type { Camera, LayerSettings, SavedView } from "./settings.js";

export const VIEWS = new NamedValues<Partial<SavedView>>("views", "view");

const VERSION = 2;
const KEYS = [
  "version",
  "imageName",
  "tableName",
  "image",
  "mask",
  "z",
  "t",
  "camera",
  "channels",
  "maskStyle",
  "clauses",
  "color",
  "plots",
  "rois",
  "layout",
  "link",
  "layers",
  "activeLayer",
  "panes",
  "crosshair",
  "projection",
];

function viewOf(frame: Frame, camera: Camera): SavedView {
  const { settings, active, scene } = frame;
  const { style, clauses, color, plots, sort, plate, link } = active.settings;
  return structuredClone({
    crosshair: null,
    projection: null,
    ...settings,
    version: VERSION,
    imageName: scene.image.name,
    tableName: active.table?.name ?? null,
    mask: maskLayerOf(frame).maskName ?? null,
    camera,
    maskStyle: style,
    clauses,
    color,
    plots,
    layout: { ...settings.layout, sort, plate },
    link,
  });
}

export async function saveView(model: ViewerModel, name: string | undefined): Promise<SavedView> {
  const view = await model.withSettled((frame) => viewOf(frame, model.camera));
  // The image may be renamed later.
  const { imageName: _, ...stored } = view;
  if (name !== undefined) await VIEWS.put(model.subject.catalog.store, name, stored);
  return view;
}

/** A layer that `view` made by itself keeps this viewer's table, so that one view serves for several tables. */
function restoredLayers({ settings, active }: Frame, layers: readonly LayerSettings[]): LayerSettings[] {
  const saved = checkList("layers", layers).find((layer) => layer?.automatic);
  const own = settings.layers.find(({ automatic }) => automatic) ?? active.settings;
  const follows = (layer: LayerSettings): boolean =>
    layer === saved || (layer.shapes === "rois" && layer.table === saved?.table);
  const swapped = saved && saved.table !== own.table && (saved.table === null || layers.every(follows));
  return layers.map((layer) =>
    swapped && follows(layer) ? { ...layer, table: own.table, link: own.link } : layer,
  );
}

/** What a view leaves out stays as it is, as do the settings that have been added since it was saved. */
export async function restoredView(frame: Frame, view: string | Partial<SavedView>): Promise<Changed> {
  const { catalog } = frame.subject;
  await catalog.store.refresh();
  const given = structuredClone(
    typeof view === "string"
      ? await VIEWS.get(catalog.store, view)
      : { ...view, link: view?.link && plainLinkOptions(catalog, view.link) },
  );
  if ((given.version ?? 1) > VERSION)
    throw new InputError(
      `The view was saved by a later release of Cytolens, in version ${given.version}. Upgrade to restore it.`,
    );
  checkOptions("A view", typeof view === "string" ? given : view, KEYS);
  const {
    version: _,
    imageName,
    tableName,
    mask,
    maskStyle,
    clauses,
    color,
    plots,
    link,
    layout = {},
    layers: saved,
    activeLayer: savedActive,
    channels,
    rois,
    ...plain
  } = given;
  // Every workspace has an image 1, so ids alone could put one image's picked cells on another.
  if (imageName !== undefined && catalog.image(plain.image ?? 0)?.name !== imageName) {
    throw new InputError(
      `The view is of "${imageName}", image ${plain.image} of its workspace, which this is not. To take over only its look, pass only keys such as channels, maskStyle and color.`,
    );
  }
  const image = catalog.get("image", plain.image ?? frame.settings.image);
  let layers = saved ? restoredLayers(frame, saved) : frame.settings.layers;
  const activeLayer = savedActive ?? (saved ? (layers[0]?.id ?? 0) : frame.settings.activeLayer);
  checkLayers({ ...frame.settings, layers, activeLayer });
  const active = layers.find(({ id }) => id === activeLayer) as LayerSettings;
  const { sort, plate, ...around } = layout as Partial<SavedView["layout"]>;
  const own = Object.entries({ clauses, color, plots, sort, plate }).filter(
    ([, value]) => value !== undefined,
  );
  layers = changedLayers(layers, activeLayer, {
    ...Object.fromEntries(own),
    style: changedStyle(active.style, maskStyle ?? {}),
    // Under another link, the same clauses would select other cells.
    ...(link && (tableName === undefined || tableName === active.table) && { link }),
  });
  const masked = (active.shapes === "rois" && layers.find(({ automatic }) => automatic)) || active;
  const isMask = masked.kind === "mask" || (masked.automatic && typeof mask === "string");
  // A saved layer may ask for a mask that this image lacks, and then shows none.
  const isImplied =
    mask === null && saved && !image[internals].masks().some(({ name }) => name === masked.mask);
  if (mask !== undefined && isMask && !isImplied)
    layers = changedLayers(layers, masked.id, {
      kind: "mask",
      mask: mask === null ? null : maskNamed(image, mask).name,
    });
  return {
    ...plain,
    layers,
    activeLayer,
    rois: { ...frame.settings.rois, ...rois },
    layout: { ...frame.settings.layout, ...around },
    ...(channels && {
      channels: chooseChannels(
        defaultChannels(await image[internals].pixels()),
        checkList("channels", channels),
      ),
    }),
  };
}
