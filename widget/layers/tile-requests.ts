import { expandRuns } from "../../src/masks/runs.js";
import { TEXTURE_ARRAY, type TextureArray, unpackTile } from "../../src/viewer/tile-codec.js";
import type { ImageState } from "../../src/viewer/view-state.js";
import { viewAs } from "../../src/viewer/wire.js";
import type { Connection } from "../kernel/connection.js";
import type { WantedTile } from "./tile-cache.js";
import { type Cell, cellKey } from "./tile-grid.js";

/** Packing costs the kernel more time than it saves on a connection that is faster than this. */
const PACK_BELOW_BYTES_PER_MS = 12_000;
const SAMPLE_BYTES = 2 ** 20;

/** The best rate at which tiles have arrived in this page. Until it is known, only the local machine is fast. */
class Throughput {
  #fast = ["localhost", "127.0.0.1", "[::1]", ""].includes(location.hostname);
  #underWay = 0;
  #since = 0;
  #busyMs = 0;
  #bytes = 0;

  get slow(): boolean {
    return !this.#fast;
  }

  /** Counts only the time in which some tile is awaited. A tunnel to a cluster also looks like localhost. */
  async time<T extends { pixels: Uint8Array }>(request: Promise<T>): Promise<T> {
    if (this.#underWay++ === 0) this.#since = performance.now();
    try {
      const reply = await request;
      this.#bytes += reply.pixels.byteLength;
      return reply;
    } finally {
      this.#underWay -= 1;
      this.#busyMs += performance.now() - this.#since;
      this.#since = performance.now();
      if (this.#bytes > SAMPLE_BYTES) {
        this.#fast = this.#bytes / this.#busyMs > PACK_BELOW_BYTES_PER_MS;
        this.#bytes = this.#busyMs = 0;
      }
    }
  }
}

const throughput = new Throughput();

export function imageTile(
  connection: Connection,
  { id, pixelsKey, dtype }: ImageState,
  plane: { c: number; z: number; t: number },
  cell: Cell,
): WantedTile {
  return {
    key: `image ${pixelsKey}/${plane.c}/${plane.z}/${plane.t}/${cellKey(cell)}`,
    async load(signal) {
      const args = { image: id, ...plane, ...cell, pack: throughput.slow };
      const { pixels, packed, width, height } = await throughput.time(
        connection.request("imageTile", args, signal),
      );
      const Type = TEXTURE_ARRAY[dtype];
      const bytes = packed ? await unpackTile(pixels, Type.BYTES_PER_ELEMENT) : pixels;
      return { data: viewAs<TextureArray>(Type, bytes), width, height };
    },
  };
}

export function maskTile(connection: Connection, objectsKey: number, z: number, cell: Cell): WantedTile {
  return {
    key: `mask ${objectsKey}/${z}/${cellKey(cell)}`,
    async load(signal) {
      const { runs, width, height } = await connection.request(
        "maskTile",
        { objectsKey, z, ...cell },
        signal,
      );
      return { data: expandRuns(runs, width * height), width, height, span: meanSpan(runs) };
    },
  };
}

function meanSpan(runs: Uint32Array): number | undefined {
  let [count, pixels] = [0, 0];
  for (let i = 0; i < runs.length; i += 2) {
    if (runs[i] === 0) continue;
    count += 1;
    pixels += runs[i + 1] as number;
  }
  return count > 0 ? pixels / count : undefined;
}
