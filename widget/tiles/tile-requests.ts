import { type Projection, projectedType } from "../../src/images/projection.js";
import type { Section } from "../../src/viewer/panes/section-grid.js";
import type { Args } from "../../src/viewer/protocol/messages.js";
import {
  imageTileKey,
  TEXTURE_ARRAY,
  type TextureArray,
  unpackTile,
} from "../../src/viewer/protocol/tile-codec.js";
import type { ImageState } from "../../src/viewer/protocol/view-state.js";
import { viewAs } from "../../src/viewer/protocol/wire.js";
import type { Connection } from "../kernel/connection.js";
import { expanded, StackedTile } from "./object-tiles.js";
import type { Line, WantedTile } from "./tile-cache.js";
import { type Cell, cellKey } from "./tile-grid.js";

/** Packing costs the kernel more time than it saves on a connection that is faster than this. */
const PACK_BELOW_BYTES_PER_MS = 6000;
/** A rate says little until this much has arrived. */
const SAMPLE_BYTES = 2 ** 21;
const RATES_KEPT = 64;
/** Enough to keep a distant kernel busy; few enough that a pan does not queue behind them. */
const MOST_REQUESTS = { fast: 16, slow: 6 };

/** The best rate at which tiles have lately arrived in this page. A busy page or kernel can only lower a rate. */
class Throughput {
  readonly #local = ["localhost", "127.0.0.1", "[::1]", ""].includes(location.hostname);
  #rates: number[] = [];
  #bytes = 0;

  /** Until it is known, only the local machine is fast. But a tunnel to a cluster also looks like localhost. */
  get slow(): boolean {
    return this.#bytes < SAMPLE_BYTES ? !this.#local : Math.max(...this.#rates) < PACK_BELOW_BYTES_PER_MS;
  }

  /** A tile's rate is of all that arrived while it was awaited. */
  async time<T extends { pixels: Uint8Array }>(request: Promise<T>): Promise<T> {
    const [since, before] = [performance.now(), this.#bytes];
    const reply = await request;
    this.#bytes += reply.pixels.byteLength;
    this.#rates = [...this.#rates, (this.#bytes - before) / (performance.now() - since)].slice(-RATES_KEPT);
    return reply;
  }
}

const throughput = new Throughput();

export function tileLine(connection: Connection): Line {
  return {
    get width() {
      return MOST_REQUESTS[throughput.slow ? "slow" : "fast"];
    },
    // Replies keep their order, so this one comes after every tile that has been sent.
    drained: () => connection.request("ping", { waiting: [] }),
  };
}

export function imageTile(
  connection: Connection,
  { id, pixelsKey, dtype }: ImageState,
  plane: { c: number; z: number; t: number; projection: Projection | null; section: Section | undefined },
  cell: Cell,
): WantedTile {
  return {
    key: imageTileKey(pixelsKey, { ...plane, ...cell }),
    async load(signal) {
      const args = { image: id, ...plane, ...cell, pack: throughput.slow };
      const { pixels, packed, width, height } = await throughput.time(
        connection.request("imageTile", args, signal),
      );
      const Type = TEXTURE_ARRAY[projectedType(dtype, plane.projection?.method)];
      const bytes = packed ? await unpackTile(pixels, Type.BYTES_PER_ELEMENT) : pixels;
      return { data: viewAs<TextureArray>(Type, bytes), width, height };
    },
  };
}

/** What tiles of objects are cut from. `version` changes with whatever else they depend on. */
export type RasterSource = Omit<Args<"rasterTile">, keyof Cell> & { version: string };

export function rasterTile(
  connection: Connection,
  { version, ...source }: RasterSource,
  cell: Cell,
): WantedTile {
  return {
    key: `raster ${JSON.stringify(source)}/${version}/${cellKey(cell)}`,
    async load(signal) {
      const tile = await connection.request("rasterTile", { ...source, ...cell }, signal);
      return tile.stacks ? new StackedTile(tile, tile.stacks) : expanded(tile);
    },
  };
}
