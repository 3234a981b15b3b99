import { sectionGrid } from "../../src/viewer/panes/section-grid.js";
import type { ChannelSettings } from "../../src/viewer/state/settings.js";
import type { Connection } from "../kernel/connection.js";
import type { Lens } from "../layers/drawing.js";
import type { PaneContent } from "../panes/pane-view.js";
import type { Tile, TileCache, WantedTile } from "../tiles/tile-cache.js";
import { type Cell, cellKey, TileGrid } from "../tiles/tile-grid.js";
import { imageTile } from "../tiles/tile-requests.js";
import type { ImageTile } from "./image-tiles.js";

interface ImagePlan {
  /** A list for each cell in view, from the centre outwards. */
  wanted: WantedTile[][];
  /** The whole image at its coarsest, which fills in while a pan or zoom is loading. */
  backdrop: WantedTile[];
  covered: boolean;
  /** Whether any tile has all of its channels. */
  begun: boolean;
  tiles: ImageTile[];
  channels: ChannelSettings[];
  /** Names the planes that are shown. */
  key: string;
}

/** Works out what to load and draw of the image in one pane. */
export function planImage(
  connection: Connection,
  cache: TileCache,
  content: PaneContent,
  { region, zoom }: Lens,
): ImagePlan {
  const { image, t, projection, section } = content;
  const z = projection || section ? 0 : content.z;
  const shown = [...content.channels.entries()].filter(([, { visible, contrast }]) => visible && contrast);
  const cut = section && sectionGrid(image, section.axes);
  const grid = new TileGrid(cut?.levels ?? image.levels, cut?.scale);
  const requests = (cell: Cell): WantedTile[] =>
    shown.map(([c]) => imageTile(connection, image, { c, z, t, projection, section }, cell));
  const parts = (cell: Cell): (Tile | undefined)[] => requests(cell).map(({ key }) => cache.get(key));

  const cells = shown.length > 0 ? grid.cellsIn(region, zoom) : [];
  const { drawn, gaps } = grid.cover(cells, (cell) => parts(cell).every(Boolean));
  // Where nothing whole is there, the channels that are keep showing while a new one loads.
  const tiles = [...gaps, ...drawn].flatMap((cell) => {
    const channels = parts(cell);
    const any = channels.find(Boolean);
    return any ? [{ key: `${image.pixelsKey}/${cellKey(cell)}`, box: grid.box(cell, any), channels }] : [];
  });
  return {
    wanted: cells.map(requests),
    backdrop: requests(grid.top),
    covered: gaps.length === 0,
    begun: drawn.length > 0,
    tiles,
    channels: shown.map(([, channel]) => channel),
    key: [image.pixelsKey, z, t, JSON.stringify([projection, section]), ...shown.map(([c]) => c)].join(),
  };
}
