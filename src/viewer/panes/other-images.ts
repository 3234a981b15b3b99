// Each other image that a pane shows has a frame of its own, with the viewer's selections and colours.

import type { Image } from "../../catalog/image.js";
import { depthKey } from "../layers/depth.js";
import { colorLike } from "../layers/paint/coloring.js";
import { Outdated } from "../protocol/stale-gestures.js";
import { rowFinder } from "../selection/row-finder.js";
import { Selection } from "../selection/selection.js";
import { carriedOver } from "../state/channels.js";
import type { Frame } from "../state/frame.js";
import type { LayerFrame } from "../state/layer-frame.js";
import { groundAt, linkOfLayer, openLayer } from "../state/open-layer.js";
import { withPaneContrast } from "./contrast.js";
import { depthOf, projectionOn } from "./projection.js";

/** The frame of an image on screen; by default the viewer's own. */
export function frameOf(frame: Frame, image: number | undefined): Frame {
  const found = [frame, ...frame.others].find(({ scene }) => image === undefined || scene.image.id === image);
  if (!found) throw new Outdated();
  return found;
}

async function frameOn(
  own: Frame,
  image: Image,
  before: Frame | undefined,
  signal?: AbortSignal,
): Promise<Frame> {
  const [z, t] = [Math.min(own.settings.z, image.size.z - 1), Math.min(own.settings.t, image.size.t - 1)];
  const ground = await groundAt(own, image, t, signal);
  if (before?.scene.pixels === ground.scene.pixels && before.scene.t === t) ground.scene = before.scene;
  const projection = projectionOn(own.settings, image.size.z);
  const depth = depthOf({ projection, settings: { z } });
  const sameDepth = before && depthKey(depthOf(before)) === depthKey(depth);

  const open = async (layer: LayerFrame): Promise<LayerFrame> => {
    const { id, color, clauses } = layer.settings;
    const earlier = before?.layers.find((each) => each.settings.id === id);
    // Of a table by reference each image has its own rows, and so its own link, selection and colours.
    const isPart = layer.link?.subject.part !== undefined;
    const last = isPart && before?.catalogVersion === own.catalogVersion ? (earlier ?? layer) : layer;
    const linked = await linkOfLayer(ground, layer.settings, last, { catalog: true, rois: true });
    // Nothing checks this link later, so it is checked in full before it highlights anything.
    const opened = await openLayer(ground, linked, clauses.length > 0 || color ? "always" : "never", signal);
    const { objects, settings, link } = opened;
    const relinked = earlier?.rows !== opened.rows;
    const selection = isPart
      ? await Selection.of(clauses, link, rowFinder(ground, [opened], signal), {
          previous: earlier?.selection,
          relinked,
          signal,
        })
      : layer.selection;
    const byColumn =
      isPart && link && color && layer.coloring
        ? await colorLike(layer.coloring, link, color)
        : layer.coloring;
    const same =
      sameDepth && earlier && earlier.objects === objects && earlier.settings.style === settings.style;
    return {
      ...opened,
      selection,
      coloring: color ? byColumn : settings.style.color ? undefined : objects?.ownColors,
      geometry: same ? earlier.geometry : await objects?.geometry(depth, settings.style),
    };
  };
  const layers = await Promise.all(own.layers.map(open));

  const carried = carriedOver(own.settings.channels, ground.scene.pixels).map((channel, c) =>
    channel.contrast ? channel : { ...channel, contrast: before?.settings.channels[c]?.contrast },
  );
  const settings = { ...own.settings, image: image.id, z, t, channels: carried };
  settings.channels = await withPaneContrast(settings, ground.scene, projection, signal);
  const active = layers[own.layers.indexOf(own.active)] as LayerFrame;
  return { ...ground, settings, projection, images: own.images, layers, active, others: [] };
}

export async function otherFrames(
  own: Frame,
  previous: Frame | undefined,
  signal?: AbortSignal,
): Promise<Frame[]> {
  const { panes, image: ownId } = own.settings;
  const ids = new Set(Array.isArray(panes) ? panes.map(({ image = ownId }) => image) : []);
  const frames: Frame[] = [];
  for (const id of ids) {
    if (id === ownId) continue;
    const image = own.subject.catalog.get("image", id);
    const before = previous?.others.find(({ scene }) => scene.image === image);
    frames.push(await frameOn(own, image, before, signal));
  }
  return frames;
}
