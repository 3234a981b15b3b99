import { prepareLayer } from "../layer-options.js";
import { runsOf } from "../layers/depth.js";
import { Stacks } from "../layers/stacks.js";
import { frameOf } from "../panes/other-images.js";
import { depthOf, tableOf } from "../panes/projection.js";
import { objectsSection } from "../panes/sections.js";
import { describeObject, layerWithKey, objectOf } from "../queries/items.js";
import { objectsWithin } from "../selection/across-layers.js";
import { changedStyle } from "../state/checks.js";
import type { ViewerCore } from "../state/core.js";
import type { Frame } from "../state/frame.js";
import * as changes from "../state/layer-changes.js";
import type { LayerFrame } from "../state/layer-frame.js";
import type { Changed } from "../state/model.js";
import { type LayerSettings, WITHIN } from "../state/settings.js";
import type { Handlers, LayerIntents, LayerQueries } from "./messages.js";
import { Outdated, stillShowing } from "./stale-gestures.js";

/** A tile is asked for by its layer, whose style it may depend on. */
function layerOfTile(frame: Frame, id: number, objectsKey: number) {
  const layer = frame.layers.find(
    ({ settings, objects }) => settings.id === id && objects?.key === objectsKey,
  );
  if (!layer?.objects) throw new Outdated();
  return { ...layer, objects: layer.objects };
}

export function layerQueries({ model }: ViewerCore) {
  return {
    async rasterTile({ objectsKey, image, layer: id, section, ...address }, signal) {
      const frame = frameOf(model.frame, image);
      const layer = id === undefined ? layerWithKey(frame, objectsKey) : layerOfTile(frame, id, objectsKey);
      const { objects, settings } = layer;
      if (section) {
        const pyramid = objectsSection(frame.scene, objects, settings.style, section);
        const { data, ...size } = await pyramid.readTile({ ...address, c: 0, z: 0, t: 0 }, signal);
        return {
          runs: runsOf((data as Uint32Array).map((object) => objects.send?.(object) ?? object)),
          ...size,
        };
      }
      const stacks = typeof address.z === "object" ? new Stacks() : undefined;
      const tile = await objects.rasterTile?.(address, signal, stacks?.over);
      if (!tile) throw new Outdated();
      return stacks ? { ...tile, stacks: await tableOf(stacks, objects, signal) } : tile;
    },
    async vectorTile({ layer: id, objectsKey, image, version, ...address }, signal) {
      const layer = layerOfTile(frameOf(model.frame, image), id, objectsKey);
      if (layer.geometry?.vectors?.version !== version) throw new Outdated();
      return layer.objects.vectorTile(address, layer.settings.style, signal);
    },
    async densityPicture({ layer: id, objectsKey, image }) {
      const frame = frameOf(model.frame, image);
      const layer = layerOfTile(frame, id, objectsKey);
      const picture = layer.objects.density?.(depthOf(frame), layer);
      if (!picture) throw new Outdated();
      return picture;
    },
    describeObject: (args) => describeObject(frameOf(model.frame, args.image), args),
  } satisfies Handlers<LayerQueries>;
}

export function layerIntents({ model }: ViewerCore) {
  const change =
    <A>(make: (frame: Frame, args: A, signal: AbortSignal) => Changed | Promise<Changed>) =>
    (args: A, signal: AbortSignal): Promise<void> =>
      model.update((frame) => make(frame, args, signal), signal);
  const ofActive = <A>(make: (settings: LayerSettings, args: A) => Partial<LayerSettings>) =>
    change<A>((frame, args) => changes.changeLayer(frame, frame.active, make(frame.active.settings, args)));
  const ofLayer = <A extends { layer: number }>(
    make: (frame: Frame, layer: LayerFrame, args: A, signal: AbortSignal) => Changed | Promise<Changed>,
  ) => change<A>((frame, args, signal) => make(frame, changes.layerWithId(frame, args.layer), args, signal));
  return {
    setActiveLayer: ofLayer((_, { settings }) => ({ activeLayer: settings.id })),
    addLayer: change(async (frame, options) =>
      changes.addLayer(frame, await prepareLayer(frame.scene.image, options)),
    ),
    removeLayer: ofLayer(changes.removeLayer),
    moveLayer: ofLayer((frame, layer, { position }) => changes.moveLayer(frame, layer, position)),
    setMask: ofLayer((frame, layer, { name }) => changes.setMask(frame, layer, name)),
    setStyle: ofLayer((frame, layer, { style, without = [] }) => {
      const kept = Object.entries(changedStyle(layer.settings.style, style)).filter(
        ([key]) => !without.includes(key as "radius"),
      );
      return changes.changeLayer(frame, layer, { style: Object.fromEntries(kept) as LayerSettings["style"] });
    }),
    selectWithin: ofLayer(async (frame, other, { seen }, signal) =>
      changes.selectObjects(
        stillShowing(frame, seen),
        frame.active,
        WITHIN,
        await objectsWithin(frame, frame.active, other, signal),
      ),
    ),
    setLink: ofActive((_, link) => ({ link })),
    showUnmatched: change((frame, { what, seen }, signal) =>
      changes.showUnmatched(stillShowing(frame, seen), what, signal),
    ),
    setClause: change((frame, { name, clause }) => changes.setClause(frame, frame.active, name, clause)),
    clearSelection: ofActive(() => ({ clauses: [] })),
    pick: change((frame, { toggle, seen, ...reference }) => {
      const there = frameOf(stillShowing(frame, seen), reference.image);
      const { layer, objects, object } = objectOf(there, reference);
      const ids = object === 0 ? [] : [objects.idOf(object)];
      // A pane that lacks the active layer selects in one of its own, which then becomes active.
      return {
        ...changes.pickObjects(there, layer, ids, toggle ? "toggle" : "replace"),
        activeLayer: layer.settings.id,
      };
    }),
    selectRegion: change(async (frame, { outline, combine, image, layer: id, section, seen }, signal) => {
      const there = frameOf(stillShowing(frame, seen), image);
      const layer = id === undefined ? there.active : changes.layerWithId(there, id);
      return {
        ...(await changes.lasso(there, layer, outline, combine, section, signal)),
        activeLayer: layer.settings.id,
      };
    }),
    setColor: ofActive((_, { column }) => ({ color: column === null ? null : { column } })),
    adjustColor: ofActive(({ color }, { options, automaticRange }) => ({
      color: color && { ...color, ...(automaticRange && { range: undefined }), ...options },
    })),
    setCategoryColor: ofLayer((frame, layer, { value, color: hex }) => {
      const { color } = layer.settings;
      return changes.changeLayer(frame, layer, {
        color: color && { ...color, colors: { ...color.colors, [value]: hex } },
      });
    }),
    toggleCategory: ofLayer((frame, layer, { column, value }) =>
      changes.toggleCategory(frame, layer, column, value),
    ),
  } satisfies Handlers<LayerIntents>;
}
