import { TILE_SIZE } from "../../../src/images/pyramid.js";
import type { Geometry } from "../../../src/viewer/protocol/geometry.js";
import type { Connection } from "../../kernel/connection.js";
import type { ObjectPaints } from "../../kernel/object-paints.js";
import { StackedTile } from "../../tiles/object-tiles.js";
import type { Tile, TileCache, WantedTile } from "../../tiles/tile-cache.js";
import { type Cell, TileGrid } from "../../tiles/tile-grid.js";
import { type RasterSource, rasterTile } from "../../tiles/tile-requests.js";
import { type Drawing, inClipSpace, type Lens } from "../drawing.js";
import { Program, upload } from "../gl.js";
import rectangle from "../rectangle.vert.glsl";
import fragment from "./tile-indices.frag.glsl";

/** Tiles of object numbers: those of a mask, or of shapes that are too small for their outlines to matter. */
export function rasterDrawing(
  connection: Connection,
  cache: TileCache,
  source: RasterSource,
  {
    levels,
    scale,
    offset,
  }: Pick<NonNullable<Geometry["raster"]>, "levels" | "scale"> & { offset?: { x: number; y: number } },
  { region, zoom }: Lens,
  paints: ObjectPaints,
): Drawing {
  const grid = new TileGrid(levels, scale, offset);
  const request = (cell: Cell): WantedTile => rasterTile(connection, source, cell);
  const cells = grid.cellsIn(region, zoom);
  const { drawn, gaps } = grid.cover(cells, (cell) => cache.get(request(cell).key) !== undefined);
  const tiles = drawn.map((cell) => {
    const tile = cache.get(request(cell).key) as Tile | StackedTile;
    return { cell, tile: tile instanceof StackedTile ? tile.shownWith(paints) : tile };
  });
  const spans = tiles.flatMap(({ cell, tile }) => (tile.span ? [tile.span * 2 ** cell.level] : []));
  return {
    wanted: cells.map(request),
    covered: gaps.length === 0,
    parts: tiles.map(({ tile }) => tile),
    span: (spans.reduce((sum, one) => sum + one, 0) / Math.max(1, spans.length)) * scale.x * zoom,
    blocky: zoom * scale.x > 2,
    drawIndices({ gl, keep }) {
      const program = Program.of(gl, rectangle, fragment).activate();
      for (const { cell, tile } of tiles) {
        const texture = keep(
          tile,
          () => upload(gl, gl.createTexture(), tile.width, tile.height, tile.data),
          (each) => gl.deleteTexture(each),
        );
        program.bind("tile", 0, texture);
        gl.uniform2f(program.at("size"), tile.width, tile.height);
        gl.uniform4f(program.at("corners"), ...inClipSpace(region, grid.box(cell, tile)));
        gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
      }
    },
    objectAt(x, y) {
      for (const { cell, tile } of tiles.toReversed()) {
        const [across, down] = grid.pixelAt(x, y, cell.level);
        const [column, row] = [
          Math.floor(across) - cell.x * TILE_SIZE,
          Math.floor(down) - cell.y * TILE_SIZE,
        ];
        if (column >= 0 && row >= 0 && column < tile.width && row < tile.height)
          return tile.data[row * tile.width + column] as number;
      }
      return 0;
    },
  };
}
