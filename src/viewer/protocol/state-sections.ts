import { describeDetails, detailsOf, mirroredAs } from "../../catalog/omero-details.js";
import { internals } from "../../common/internals.js";
import { serialOf } from "../../common/serial.js";
import type { ColumnType } from "../../tables/columns.js";
import { phenotypeColumns } from "../../tables/stored/phenotype-records.js";
import type { StoredSnapshot } from "../../tables/stored/stored-snapshot.js";
import { explanation } from "../layers/link-report.js";
import { crosshairOf, panesOf } from "../panes/panes.js";
import type { ImageView } from "../panes/protocol.js";
import { stackOf } from "../panes/sections.js";
import { wellOf } from "../queries/plate-map.js";
import { tableVersion } from "../queries/row-list.js";
import { chipsOf } from "../selection/clauses.js";
import { homeOf } from "../state/changes.js";
import type { ViewerCore } from "../state/core.js";
import type { Frame } from "../state/frame.js";
import { GATES } from "../state/gates.js";
import { chosenInLegend } from "../state/layer-changes.js";
import type { Counts } from "../state/layer-counts.js";
import { type LayerFrame, selectedBits } from "../state/layer-frame.js";
import { isPlaceholder } from "../state/layer-settings.js";
import { VIEWS } from "../state/saved-views.js";
import { gestureTarget } from "./stale-gestures.js";
import type { ColumnKind, ImageState, LayerState, SelectionState, Tally, ViewState } from "./view-state.js";

function kindOf(type: ColumnType): ColumnKind {
  if (type === "long" || type === "double") return "number";
  return type === "mask" || type.endsWith("Array") ? "other" : "category";
}

function objectTally(layer: LayerFrame, { extents }: Counts): Tally {
  const bits = layer.selection.active.length > 0 ? selectedBits(layer) : [];
  let selected = 0;
  for (let byte = 0; byte < bits.length; byte++) {
    // Only the bits that are set take a step.
    for (let rest = bits[byte] as number; rest !== 0; rest &= rest - 1)
      if (extents.has(8 * byte + 31 - Math.clz32(rest & -rest))) selected += 1;
  }
  return { selected, total: extents.count };
}

/**
 * Each section of the state as what it is made from and how. A section is made again only when one of
 * those has changed, since the camera moves many times a second and a tally may take a million steps.
 */
type Recipes = { [S in keyof ViewState]: [inputs: unknown[], make: () => ViewState[S]] };

function layerState(layer: LayerFrame): LayerState {
  const {
    settings: { id, name, kind, style, shapes, color },
    objects,
    maskName,
    selection,
    coloring,
  } = layer;
  return {
    id,
    name,
    kind,
    style,
    noun: objects?.noun,
    listed: !isPlaceholder(layer),
    mask: maskName,
    showsRois: shapes === "rois",
    column: color?.column,
    chosenInLegend: chosenInLegend(layer.settings, color?.column),
    hasSelection: selection.clauses.length > 0,
    // Only a picture of the density needs it, and a new filter should otherwise send no layers again.
    paintVersion: objects?.density ? `${selection.version}/${coloring && serialOf(coloring)}` : "",
  };
}

function byLayer<T>(
  { layers }: Frame,
  part: (layer: LayerFrame) => T | undefined,
): [unknown[], () => Record<number, T>] {
  const entries = layers.flatMap((layer) =>
    part(layer) ? [[layer.settings.id, part(layer) as T] as const] : [],
  );
  return [entries.flat(), () => Object.fromEntries(entries)];
}

function imageState(frame: Frame): ImageState {
  const {
    scene,
    images,
    subject: { catalog },
  } = frame;
  return {
    id: scene.image.id,
    pixelsKey: serialOf(scene.pixels),
    name: scene.image.name,
    size: scene.pixels.size,
    dtype: scene.pixels.dtype,
    pixelSize: scene.pixels.calibration.pixelSize.x,
    zStep: stackOf(scene.pixels).zStep,
    levels: scene.pyramid.levels,
    blank: scene.pixels.blank !== undefined,
    home: homeOf(frame),
    masks: scene.image[internals].masks().map(({ name }) => name),
    position: images.indexOf(scene.image),
    imageCount: images.length,
    onPlate: wellOf(catalog, scene.image) !== undefined,
  };
}

function imageView(frame: Frame): ImageView {
  const { settings, projection, layers } = frame;
  return {
    image: imageState(frame),
    z: settings.z,
    t: settings.t,
    channels: settings.channels,
    projection,
    layers: layers.map(layerState),
    geometries: byLayer(frame, ({ geometry }) => geometry)[1](),
    colorings: byLayer(frame, ({ coloring }) => coloring?.state)[1](),
    warnings: layers.flatMap(({ rows }) => rows?.scene.warnings ?? []),
  };
}

export function recipes({ model, assignments, editing, actions }: ViewerCore): Recipes {
  const { frame, failure, camera, commits: catalogVersion } = model;
  const { settings, scene, images, rois, active: layer } = frame;
  const { link, selection, objects, rows } = layer;
  const { plots, sort, plate, link: given } = layer.settings;
  const [counts, percent] = [model.counts.of(layer), model.counts.percentOf(layer)];
  const active = settings.rois.active === null ? undefined : rois.find(settings.rois.active);
  const { catalog } = model.subject;
  const mirrored = mirroredAs(catalog.store, scene.image);
  const plain = <T>(value: T): [unknown[], () => T] => [[value], () => value];
  const selectionState = (): SelectionState => ({
    version: selection.version,
    chips: chipsOf(selection.clauses, selection.warnings),
    rows: link && {
      selected: selection.rowCount,
      total: link.snapshot.rowCount - (selection.link ?? link).backgroundRows.length,
    },
    objects: counts && objectTally(layer, counts),
  });
  const linkState = (): ViewState["link"] => {
    if (failure !== undefined) return { status: "failed", message: failure };
    if (objects && !counts) return { status: "counting", ...(percent !== undefined && { percent }) };
    if (!counts || !rows) return { status: "none" };
    const report = { ...counts.report, ...explanation(rows.scene) };
    const hasChoice = layer.settings.kind !== "points" && layer.settings.shapes !== "rois";
    return { status: "counted", report, chosen: rows.scene.surprising, ...(hasChoice && { given }) };
  };
  return {
    camera: plain(camera),
    channels: plain(settings.channels),
    plots: plain(plots),
    layout: [[settings.layout, sort, plate], () => ({ ...settings.layout, sort, plate })],
    z: plain(settings.z),
    panes: [
      [frame],
      () =>
        panesOf(frame).map(({ frame: of, ...pane }) => ({
          ...pane,
          ...(of !== frame && { image: of.scene.image.id }),
        })),
    ],
    paneChoice: plain(settings.panes ?? null),
    otherImages: [
      [frame],
      () => Object.fromEntries(frame.others.map((other) => [other.scene.image.id, imageView(other)])),
    ],
    crosshair: [[settings.crosshair, scene], () => crosshairOf(frame)],
    projection: plain(frame.projection),
    wantedT: plain(settings.t),
    catalogVersion: plain(catalogVersion),
    layers: [[frame], () => frame.layers.map(layerState)],
    activeLayer: plain(settings.activeLayer),
    geometries: byLayer(frame, ({ geometry }) => geometry),
    colorings: byLayer(frame, ({ coloring }) => coloring?.state),
    selection: [[selection, objects, layer.t, rows, counts], selectionState],
    link: [[objects, rows, counts, failure, percent], linkState],
    rois: plain(settings.rois),
    roiPages: [[rois], () => ({ count: rois.count, pages: rois.pages.map(serialOf) })],
    activeRoi: [[active?.id, active?.version], () => active?.read() ?? null],
    roiHistory: plain(editing.history),
    image: [[scene, images, scene.pixels.blank && frame], () => imageState(frame)],
    scene: [
      [scene, gestureTarget(frame)],
      () => ({ key: serialOf(scene), t: scene.t, target: gestureTarget(frame) }),
    ],
    table: [
      [link, link?.borneOut],
      () => {
        if (!link) return null;
        const columns = link.snapshot.headers.map(({ name, type }) => ({ name, kind: kindOf(type) }));
        return { name: link.subject.table.name, version: tableVersion(link), columns, keys: link.keyColumns };
      },
    ],
    outOfDate: [
      [link, catalogVersion],
      () =>
        (link ? phenotypeColumns(catalog.store, (link.snapshot as StoredSnapshot).layout) : []).flatMap(
          ({ column, outOfDate }) => (outOfDate ? column : []),
        ),
    ],
    actions: [[actions.buttons.map(({ id }) => id).join()], () => actions.buttons],
    rights: [
      [mirrored, rois, active?.id],
      () => ({
        annotate: catalog.store.access !== "read-only" && mirrored?.canAnnotate !== false,
        editRoi: catalog.store.access !== "read-only" && !rois.locked.has(active?.id ?? 0),
        origin: mirrored && describeDetails(detailsOf("image", mirrored)),
      }),
    ],
    saved: [
      [catalogVersion, assignments.undoable],
      () => ({
        gates: GATES.names(catalog.store),
        views: VIEWS.names(catalog.store),
        undo: assignments.undoable,
        canWrite: catalog.store.access === "read-write",
        canAnnotate: catalog.store.access !== "read-only",
      }),
    ],
  };
}
