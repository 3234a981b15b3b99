// The changes to layers and their selections that both a cell and a view can ask for.

import type { Mask } from "../../catalog/mask.js";
import { InputError } from "../../common/errors.js";
import type { Point } from "../../common/polygon.js";
import { suggestion } from "../../common/suggest.js";
import type { AnyId } from "../../rois/sets/shape-set.js";
import { rowsOfObject } from "../layers/object-rows.js";
import { depthOf } from "../panes/projection.js";
import type { SeenSection } from "../panes/section-grid.js";
import { objectsInSection } from "../panes/sections.js";
import type { Combining } from "../protocol/messages.js";
import { around, boundsOfAll } from "../queries/locate.js";
import { amend, listing } from "../selection/amend.js";
import { checkOutline, withClause } from "../selection/clauses.js";
import { lostPlace, maskOf } from "../selection/object-sets.js";
import { OBJECT_CONTEXT } from "./changes.js";
import type { Frame } from "./frame.js";
import { type LayerFrame, needObjects, placeOf } from "./layer-frame.js";
import { freeName, isPlaceholder, newLayer, tableSettingsOf } from "./layer-settings.js";
import type { Changed } from "./model.js";
import {
  type Clause,
  LASSO,
  type LayerSettings,
  type Layout,
  LEGEND,
  PICKED,
  UNMATCHED,
} from "./settings.js";

export function listedLayers({ layers }: Frame): LayerFrame[] {
  return layers.filter((layer) => !isPlaceholder(layer));
}

export function layerNamed(frame: Frame, name: string): LayerFrame {
  const found = frame.layers.find(({ settings }) => settings.name === name);
  if (found) return found;
  throw new InputError(
    `There is no layer "${name}". ${suggestion(
      String(name),
      listedLayers(frame).map(({ settings }) => settings.name),
    )}`,
  );
}

export function layerWithId({ layers }: Frame, id: number): LayerFrame {
  const found = layers.find(({ settings }) => settings.id === id);
  if (found) return found;
  throw new InputError("This layer has been removed from its viewer.");
}

export function maskOfLayer({ subject }: Frame, { objects }: LayerFrame): Mask | undefined {
  return objects?.place && maskOf(subject.catalog, { ...objects.place, t: 0 });
}

/** The layer that the viewer's own `mask` and `setMask` are about. Beside a table's ROIs, that is the mask under them. */
export function maskLayerOf({ active, layers }: Frame): LayerFrame {
  return (active.settings.shapes === "rois" && layers.find(({ settings }) => settings.automatic)) || active;
}

/** Other layers of its table get its clauses, plots and order too. */
export function changedLayers(
  layers: readonly LayerSettings[],
  id: number,
  change: Partial<LayerSettings>,
): LayerSettings[] {
  const changed = { ...(layers.find((layer) => layer.id === id) as LayerSettings), ...change };
  return layers.map((other) =>
    other.id === id
      ? changed
      : other.table !== null && other.table === changed.table
        ? { ...other, ...tableSettingsOf(changed) }
        : other,
  );
}

export function changeLayer({ settings }: Frame, layer: LayerFrame, change: Partial<LayerSettings>): Changed {
  return { layers: changedLayers(settings.layers, layer.settings.id, change) };
}

export function changeLayout(frame: Frame, change: Partial<Layout>): Changed {
  const { sort = frame.active.settings.sort, plate = frame.active.settings.plate, ...others } = change;
  return {
    layout: { ...frame.settings.layout, ...others },
    ...changeLayer(frame, frame.active, { sort, plate }),
  };
}

/** A layer that is named for its mask follows it. */
export function setMask(frame: Frame, layer: LayerFrame, mask: string | null): Changed {
  const { kind, automatic, name, id } = layer.settings;
  if (kind !== "mask" && !automatic)
    throw new InputError(
      `The layer "${name}" shows ${kind}. To show a mask too, call viewer.addLayer({ mask }).`,
    );
  const others = frame.settings.layers.filter((other) => other.id !== id);
  const follows = automatic && mask !== null && (name === layer.maskName || layer.maskName === undefined);
  const style =
    kind === "mask"
      ? layer.settings.style
      : { ...layer.settings.style, opacity: newLayer("mask", { name }, []).style.opacity };
  const clauses = layer.settings.clauses.filter(
    (clause) => !lostPlace(frame.subject.catalog, [clause], others) || !follows,
  );
  return changeLayer(frame, layer, {
    kind: "mask",
    mask,
    style,
    ...(follows && { name: freeName(mask, others) }),
    ...(clauses.length < layer.settings.clauses.length && { clauses }),
  });
}

/** It goes on top. It is active only if no other layer has anything to show. */
export function addLayer(frame: Frame, make: (others: readonly LayerSettings[]) => LayerSettings): Changed {
  const { layers, activeLayer } = frame.settings;
  const unused = frame.layers
    .filter((layer) => isPlaceholder(layer) && !layer.table)
    .map(({ settings }) => settings);
  const kept = layers.filter((layer) => !unused.includes(layer));
  const added = { ...make(kept), id: Math.max(...layers.map(({ id }) => id)) + 1 };
  return {
    layers: [...kept, added],
    activeLayer: kept.some(({ id }) => id === activeLayer) ? activeLayer : added.id,
  };
}

/** A selection that names its objects goes with it. */
export function removeLayer({ settings, subject }: Frame, { settings: removed }: LayerFrame): Changed {
  const left = settings.layers.filter(({ id }) => id !== removed.id);
  const layers = left.map((layer) => ({
    ...layer,
    // Or it would bring its table's ROIs back.
    ...(removed.shapes === "rois" && layer.automatic && { automatic: false }),
    ...(lostPlace(subject.catalog, layer.clauses, left) && { clauses: [] }),
  }));
  if (layers.length === 0)
    layers.push(newLayer("mask", { id: removed.id + 1, name: "mask", mask: null, automatic: true }, []));
  return {
    layers,
    activeLayer:
      settings.activeLayer === removed.id ? (layers.at(-1) as LayerSettings).id : settings.activeLayer,
  };
}

/** `position` counts from the lowest. */
export function moveLayer({ settings }: Frame, layer: LayerFrame, position: number): Changed {
  if (!Number.isInteger(position) || position < 0)
    throw new InputError("A layer's position is a whole number, with 0 for the lowest.");
  return {
    layers: settings.layers
      .filter((other) => other !== layer.settings)
      .toSpliced(position, 0, layer.settings),
  };
}

export function setClause(frame: Frame, layer: LayerFrame, name: string, clause: Clause | null): Changed {
  return changeLayer(frame, layer, { clauses: withClause(layer.settings.clauses, name, clause) });
}

/** Sets a clause that lists these objects. */
export function selectObjects(
  frame: Frame,
  layer: LayerFrame,
  name: string,
  found: Iterable<number>,
): Changed {
  const objects = needObjects(frame, layer, "Selecting");
  return setClause(
    frame,
    layer,
    name,
    listing(undefined, placeOf(layer), new Set(Array.from(found, (object) => objects.idOf(object)))),
  );
}

export function pickObjects(
  frame: Frame,
  layer: LayerFrame,
  ids: AnyId[],
  combine: Combining | "toggle",
): Changed {
  needObjects(frame, layer, "Picking cells");
  return changeLayer(frame, layer, {
    clauses: amend(layer.settings.clauses, PICKED, { place: placeOf(layer), ids }, combine),
  });
}

export async function lasso(
  frame: Frame,
  layer: LayerFrame,
  points: readonly Point[],
  combine: Combining,
  section: SeenSection | undefined,
  signal?: AbortSignal,
): Promise<Changed> {
  const outline = checkOutline("The outline", points);
  const objects = needObjects(frame, layer, "Selecting a region");
  const found =
    outline.length < 3
      ? []
      : section
        ? await objectsInSection(frame.scene, objects, layer.settings.style, section, outline, signal)
        : await objects.inOutline(outline, depthOf(frame), signal);
  const ids = Array.from(found, (object) => objects.idOf(object));
  return changeLayer(frame, layer, {
    clauses: amend(layer.settings.clauses, LASSO, { place: placeOf(layer), ids }, combine),
  });
}

export async function showUnmatched(
  frame: Frame,
  what: "objects" | "rows",
  signal?: AbortSignal,
): Promise<Changed> {
  const { active, settings } = frame;
  if (what === "rows") {
    const clause = {
      name: UNMATCHED,
      kind: "unmatched",
      image: settings.image,
      layer: active.settings.name,
      t: settings.t,
    } as const;
    return {
      ...changeLayer(frame, active, { clauses: [clause] }),
      layout: { ...settings.layout, drawer: "rows" },
    };
  }
  const objects = needObjects(frame, active, "Showing objects");
  const extents = await objects.extents(signal);
  const found = [...Array(objects.end).keys()].filter(
    (object) => extents.has(object) && rowsOfObject(active.rows, object).length === 0,
  );
  return {
    ...pickObjects(
      frame,
      active,
      found.map((object) => objects.idOf(object)),
      "replace",
    ),
    ...(found.length > 0 && {
      camera: around(boundsOfAll(extents, found), found.length > 1 ? 1.2 : OBJECT_CONTEXT),
    }),
  };
}

/** The values of a column that clicks on the legend have chosen. */
export function chosenInLegend({ clauses }: LayerSettings, column: string | undefined): string[] {
  const clause = clauses.find(({ name }) => name === LEGEND);
  return clause?.kind === "categories" && clause.column === column ? clause.values : [];
}

export function toggleCategory(frame: Frame, layer: LayerFrame, column: string, value: string): Changed {
  const before = chosenInLegend(layer.settings, column);
  const values = before.includes(value) ? before.filter((other) => other !== value) : [...before, value];
  return setClause(frame, layer, LEGEND, values.length > 0 ? { kind: "categories", column, values } : null);
}
