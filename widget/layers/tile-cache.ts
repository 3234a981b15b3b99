import { LRUCache } from "lru-cache";
import type { TextureArray } from "../../src/viewer/tile-codec.js";
import { complaint } from "../kernel/connection.js";

export interface Tile {
  data: TextureArray;
  width: number;
  height: number;
  /** For a mask: the mean width of its objects here, in the tile's pixels. */
  span?: number;
}

export interface WantedTile {
  key: string;
  load(signal: AbortSignal): Promise<Tile>;
}

/** For all viewers of the page together. Tiles in view are held apart from it. */
const CACHE_BYTES = 256 * 2 ** 20;
/** Enough to keep a distant kernel busy; few enough that a pan does not queue behind them. */
const MOST_REQUESTS = 16;

const recent = new LRUCache<string, Tile>({
  maxSize: CACHE_BYTES,
  sizeCalculation: ({ data }) => data.byteLength || 1,
});
let caches = 0;

/** Loads the tiles that a view wants, in its order, and cancels those that it no longer wants. */
export class TileCache {
  readonly #prefix = `${++caches}/`;
  readonly #loading = new Map<string, AbortController>();
  /** A tile that was overtaken by a newer state has no message. */
  readonly #failed = new Map<string, string | undefined>();
  #inView = new Map<string, Tile | undefined>();
  #wanted: WantedTile[] = [];

  constructor(private readonly onChange: () => void) {}

  get(key: string): Tile | undefined {
    return this.#inView.get(key) ?? recent.get(this.#prefix + key);
  }

  get busy(): boolean {
    return this.#loading.size > 0;
  }

  get failure(): string | undefined {
    return [...this.#failed.values()].find((message) => message !== undefined);
  }

  want(tiles: WantedTile[]): void {
    this.#wanted = tiles;
    this.#inView = new Map(tiles.map(({ key }) => [key, this.get(key)]));
    for (const key of this.#failed.keys()) if (!this.#inView.has(key)) this.#failed.delete(key);
    for (const [key, request] of this.#loading) {
      if (this.#inView.has(key)) continue;
      request.abort();
      this.#loading.delete(key);
    }
    this.#loadMore();
  }

  retry(): void {
    this.#failed.clear();
    this.onChange();
  }

  dispose(): void {
    this.want([]);
    for (const key of [...recent.keys()]) if (key.startsWith(this.#prefix)) recent.delete(key);
  }

  #loadMore(): void {
    for (const tile of this.#wanted) {
      if (this.#loading.size >= MOST_REQUESTS) return;
      const { key } = tile;
      if (!this.#inView.get(key) && !this.#loading.has(key) && !this.#failed.has(key)) void this.#load(tile);
    }
  }

  async #load({ key, load }: WantedTile): Promise<void> {
    const request = new AbortController();
    this.#loading.set(key, request);
    try {
      const tile = await load(request.signal);
      if (request.signal.aborted) return;
      recent.set(this.#prefix + key, tile);
      this.#inView.set(key, tile);
    } catch (error) {
      if (request.signal.aborted) return;
      this.#failed.set(key, complaint(error));
    }
    this.#loading.delete(key);
    this.#loadMore();
    this.onChange();
  }
}
