import { LRUCache } from "lru-cache";
import type { TextureArray } from "../../src/viewer/protocol/tile-codec.js";
import { complaint } from "../kernel/connection.js";

export interface Tile {
  data: TextureArray;
  width: number;
  height: number;
  /** For a mask: the mean width of its objects here, in the tile's pixels. */
  span?: number | undefined;
}

/** Pixels, or anything else that says how much room it takes. */
type Loaded = Tile | { bytes: number };

export interface WantedTile {
  key: string;
  load(signal: AbortSignal): Promise<Loaded>;
}

/** The way by which tiles come. */
export interface Line {
  /** How many may be under way. */
  readonly width: number;
  /** Settles once all that the kernel has sent so far has arrived. */
  drained(): Promise<unknown>;
}

/** For all viewers of the page together. Tiles in view are held apart from it. */
const CACHE_BYTES = 256 * 2 ** 20;
const ASK_AGAIN_MS = 250;

const recent = new LRUCache<string, Loaded>({
  maxSize: CACHE_BYTES,
  sizeCalculation: (tile) => ("bytes" in tile ? tile.bytes : tile.data.byteLength) || 1,
});
let caches = 0;

/** Loads the tiles that a view wants, in its order, and cancels those that it no longer wants. */
export class TileCache {
  readonly #prefix = `${++caches}/`;
  readonly #loading = new Map<string, AbortController>();
  /** A tile that was overtaken by a newer state has no message. */
  readonly #failed = new Map<string, string | undefined>();
  /** They are still drawn, until they have been loaded again. */
  readonly #outdated = new Set<string>();
  #inView = new Map<string, Loaded | undefined>();
  #wanted: WantedTile[] = [];
  /** Cancelled tiles that may still be on their way. Unless they count, a quick pan fills a slow line for seconds. */
  #abandoned = 0;

  constructor(
    private readonly line: Line,
    private readonly onChange: () => void,
  ) {}

  get<T extends Loaded = Tile>(key: string): T | undefined {
    return (this.#inView.get(key) ?? recent.get(this.#prefix + key)) as T | undefined;
  }

  get busy(): boolean {
    return this.#loading.size + this.#abandoned > 0;
  }

  get failure(): string | undefined {
    return [...this.#failed.values()].find((message) => message !== undefined);
  }

  want(tiles: WantedTile[]): void {
    this.#wanted = tiles;
    this.#inView = new Map(tiles.map(({ key }) => [key, this.get(key)]));
    for (const key of this.#failed.keys()) if (!this.#inView.has(key)) this.#failed.delete(key);
    for (const key of this.#outdated) {
      if (this.#inView.has(key)) continue;
      this.#outdated.delete(key);
      recent.delete(this.#prefix + key);
    }
    const unwanted = [...this.#loading].filter(([key]) => !this.#inView.has(key));
    for (const [key, request] of unwanted) {
      request.abort();
      this.#loading.delete(key);
    }
    if (unwanted.length > 0) void this.#abandon(unwanted.length);
    this.#loadMore();
  }

  /** Loads these again if they are in view, and forgets the others. */
  outdate(keys: string[] | "all"): void {
    const own = () =>
      [...recent.keys()].flatMap((key) =>
        key.startsWith(this.#prefix) ? key.slice(this.#prefix.length) : [],
      );
    for (const key of keys === "all" ? [...own(), ...this.#inView.keys()] : keys) {
      if (this.#inView.has(key)) this.#outdated.add(key);
      recent.delete(this.#prefix + key);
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

  async #abandon(count: number): Promise<void> {
    this.#abandoned += count;
    await this.line.drained().catch(() => {});
    this.#abandoned -= count;
    this.#loadMore();
    this.onChange();
  }

  #loadMore(): void {
    for (const tile of this.#wanted) {
      if (this.#loading.size + this.#abandoned >= this.line.width) return;
      const { key } = tile;
      const isDue = !this.#inView.get(key) || this.#outdated.has(key);
      if (isDue && !this.#loading.has(key) && !this.#failed.has(key)) void this.#load(tile);
    }
  }

  async #load({ key, load }: WantedTile): Promise<void> {
    const request = new AbortController();
    this.#loading.set(key, request);
    this.#outdated.delete(key);
    try {
      const tile = await load(request.signal);
      if (request.signal.aborted) return;
      recent.set(this.#prefix + key, tile);
      this.#inView.set(key, tile);
    } catch (error) {
      if (request.signal.aborted) return;
      const message = complaint(error);
      this.#failed.set(key, message);
      if (this.#inView.get(key)) this.#outdated.add(key);
      // The kernel had moved on. If it has come back by now, the tile is still wanted.
      if (message === undefined) setTimeout(() => this.#failed.delete(key) && this.onChange(), ASK_AGAIN_MS);
    }
    this.#loading.delete(key);
    this.#loadMore();
    this.onChange();
  }
}
