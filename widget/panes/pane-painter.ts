import type { Layer } from "@deck.gl/core";
import type { ObjectRef } from "../../src/viewer/protocol/messages.js";
import type { Store } from "../kernel/store.js";
import { LayerView } from "../layers/layer-view.js";
import { ImageLayers } from "../stage/image-tiles.js";
import { planImage } from "../stage/image-view.js";
import type { TileCache, WantedTile } from "../tiles/tile-cache.js";
import { contentOf, type PlacedPane } from "./pane-view.js";

interface PanePlan {
  /** Lists of tiles, each from the centre outwards, with an entry for each cell. */
  wanted: WantedTile[][][];
  backdrop: WantedTile[];
  /** Whether something is there for every part of the pane. */
  covered: boolean;
  /** Whether any tile has all of its channels. */
  begun: boolean;
  /** Names the planes that are shown. */
  key: string;
  drawn(hovered: ObjectRef | undefined): Layer[];
}

/** Works out what to load and draw of one pane. The ids of its deck.gl layers begin with `id` and a space. */
export class PanePainter {
  readonly #images: ImageLayers;
  #views = new Map<number, LayerView>();

  constructor(
    private readonly store: Store,
    private readonly cache: TileCache,
    private readonly id: string,
  ) {
    this.#images = new ImageLayers(id);
  }

  plan(pane: PlacedPane): PanePlan {
    const { store, cache, id: own } = this;
    const content = contentOf(store, pane);
    const lens = { region: pane.region, zoom: pane.zoom * devicePixelRatio, pixelRatio: devicePixelRatio };
    const image = planImage(store.connection, cache, content, lens);
    this.#views = new Map(
      content.layers.map(({ id }) => [
        id,
        this.#views.get(id) ?? new LayerView(store, cache, `${own} ${id}`),
      ]),
    );
    const plans = content.layers.map((layer) =>
      (this.#views.get(layer.id) as LayerView).plan(layer, content, lens),
    );
    return {
      wanted: [image.wanted, ...plans.map(({ wanted }) => wanted.map((tile) => [tile]))],
      backdrop: image.backdrop,
      covered: image.covered && plans.every(({ covered }) => covered),
      begun: image.begun,
      key: `${image.key} ${Object.values(content.geometries).map(({ objectsKey }) => objectsKey)}`,
      drawn: (hovered) => [
        ...this.#images.layers(image.tiles, image.channels),
        ...plans.flatMap(({ drawn }) => drawn(hovered)),
      ],
    };
  }

  objectAt(layer: number, x: number, y: number): ObjectRef | undefined {
    return this.#views.get(layer)?.objectAt(x, y);
  }
}
