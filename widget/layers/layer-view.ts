import type { Layer } from "@deck.gl/core";
import { depthKey } from "../../src/viewer/layers/depth.js";
import {
  appearanceOf,
  outlineStrength,
  outlineWidth,
  paintsFor,
} from "../../src/viewer/layers/paint/paints.js";
import { sectionGrid } from "../../src/viewer/panes/section-grid.js";
import { countInView, type DensityPicture, type Geometry } from "../../src/viewer/protocol/geometry.js";
import type { Numbering, ObjectRef } from "../../src/viewer/protocol/messages.js";
import type { LayerState } from "../../src/viewer/protocol/view-state.js";
import type { Store } from "../kernel/store.js";
import type { PaneContent } from "../panes/pane-view.js";
import type { TileCache, WantedTile } from "../tiles/tile-cache.js";
import { DensityLayer } from "./density/density-layer.js";
import type { Drawing, Lens } from "./drawing.js";
import { ObjectsLayer } from "./objects-layer.js";
import { rasterDrawing } from "./raster/drawing.js";
import { vectorDrawing } from "./vectors/drawing.js";

interface LayerPlan {
  wanted: WantedTile[];
  /** Whether something is there for every part of the view. */
  covered: boolean;
  drawn(hovered: ObjectRef | undefined): Layer[];
}

const NOTHING: LayerPlan = { wanted: [], covered: true, drawn: () => [] };

/** Works out what to load and draw of one layer in one pane, and which object is drawn where. */
export class LayerView {
  #shown: { numbering: Numbering; drawing: Drawing } | undefined;
  #paints: { inputs: string; palette: unknown; table: Uint8Array } | undefined;
  /** The last picture of its density, which stays up until the next has come. */
  #density: { place: string; picture: DensityPicture } | undefined;

  constructor(
    private readonly store: Store,
    private readonly cache: TileCache,
    private readonly id: string,
  ) {}

  plan(layer: LayerState, content: PaneContent, lens: Lens): LayerPlan {
    const { store } = this;
    const { z, section, other: image } = content;
    const geometry = content.geometries[layer.id];
    this.#shown = undefined;
    if (!geometry || !layer.style.visible) return NOTHING;
    const { objectsKey, vectors, hasDensity } = geometry;
    const numbering = { objectsKey, image };
    // The kernel has yet to come to this plane.
    if (!section && typeof vectors?.z === "number" && vectors.z !== z) return { ...NOTHING, covered: false };
    const areFew = !!vectors && countInView(vectors.cells, lens.region) <= (vectors.most ?? Infinity);
    if (!section && !areFew && hasDensity)
      return this.#planDensity(layer, numbering, `${objectsKey}/${depthKey(vectors?.z)}`, lens);
    const drawing = this.#drawing(layer, content, geometry, areFew, lens);
    if (!drawing) return NOTHING;
    this.#shown = { numbering, drawing };

    const appearance = appearanceOf(layer, content.colorings[layer.id], layer.hasSelection);
    const { palette, ...others } = appearance;
    const inputs = JSON.stringify(others);
    if (
      this.#paints?.inputs !== inputs ||
      (this.#paints.palette !== palette && palette.length + (this.#paints.palette as string[]).length > 0)
    )
      this.#paints = { inputs, palette, table: paintsFor(appearance) };
    const span = drawing.span / lens.pixelRatio;
    const frame = {
      ...lens,
      drawing,
      objectPaints: store.paintsOf(layer.id, image),
      paints: this.#paints.table,
      outlineWidth: outlineWidth(appearance, span) * lens.pixelRatio,
      outlineStrength: outlineStrength(appearance, span),
    };
    return {
      wanted: drawing.wanted,
      covered: drawing.covered,
      drawn: (hovered) => [
        new ObjectsLayer({
          id: `${this.id} objects ${image}`,
          frame: {
            ...frame,
            hovered: hovered?.objectsKey === objectsKey && hovered.image === image ? hovered.index : 0,
          },
        }),
      ],
    };
  }

  /** The object that is drawn at a point of the image, with index 0 for the background. */
  objectAt(x: number, y: number): ObjectRef | undefined {
    return this.#shown && { ...this.#shown.numbering, index: this.#shown.drawing.objectAt(x, y) };
  }

  #drawing(
    { id: layer }: LayerState,
    { image: stack, other: image, z, t, section }: PaneContent,
    { objectsKey, raster, vectors, projected }: Geometry,
    areFew: boolean,
    lens: Lens,
  ): Drawing | undefined {
    const {
      store: { connection },
      cache,
    } = this;
    const paints = this.store.paintsOf(layer, image);
    if (section) {
      const { radius, radiusUnit } = this.#style(layer) ?? {};
      const source = {
        objectsKey,
        layer,
        section,
        z: 0,
        version: `${t}/${stack.zStep}/${radius}/${radiusUnit}`,
      };
      return rasterDrawing(connection, cache, source, sectionGrid(stack, section.axes), lens, paints);
    }
    if (vectors && areFew)
      return vectorDrawing(
        connection,
        cache,
        { objectsKey, image, layer },
        vectors,
        lens,
        projected ? paints : undefined,
      );
    const plane = projected ?? raster?.planes[z] ?? -1;
    if (!raster || plane === -1) return undefined;
    const source = { objectsKey, image, z: plane, version: "" };
    return rasterDrawing(connection, cache, source, raster, lens, paints);
  }

  /** As the kernel has it, which makes the tiles. */
  #style(layer: number): LayerState["style"] | undefined {
    return this.store.confirmed("layers").find(({ id }) => id === layer)?.style;
  }

  #planDensity(
    { id, paintVersion }: LayerState,
    numbering: Numbering,
    place: string,
    { region }: Lens,
  ): LayerPlan {
    const { store, cache } = this;
    const style = this.#style(id);
    const wanted: WantedTile = {
      key: `density ${id}/${place}/${paintVersion}/${JSON.stringify(style)}`,
      async load(signal) {
        const picture = await store.connection.request("densityPicture", { layer: id, ...numbering }, signal);
        return { ...picture, bytes: picture.rgba.length };
      },
    };
    const arrived = cache.get<DensityPicture & { bytes: number }>(wanted.key);
    if (arrived) this.#density = { place, picture: arrived };
    const picture = this.#density?.place === place ? this.#density.picture : undefined;
    return {
      wanted: [wanted],
      covered: !!picture,
      drawn: () => (picture ? [new DensityLayer({ id: `${this.id} density`, picture, region })] : []),
    };
  }
}
