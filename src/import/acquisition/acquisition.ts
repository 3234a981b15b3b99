import type { Image } from "../../catalog/image.js";
import { type Preview, preview } from "../../common/preview.js";
import type { Tile, TileRegion } from "./tile.js";

/** Where the tiles that have been written are by now. Each is counted once. */
export interface AcquisitionProgress {
  /** In memory, on their way to the image. */
  queued: number;
  /** Waiting on the local disk, since the queue was full. */
  spilled: number;
  /** In the image's files. */
  done: number;
  /** Why the image cannot be written just now. It is tried again and again. */
  problem?: string;
}

/** What `finish` did. */
export interface AcquisitionReport {
  image: Image;
  /** The regions that were never written. They read as 0. */
  missing: TileRegion[];
  /** The destinations that could not be written. Another call of `finish` tries them again. */
  failures: { destination: string; reason: string }[];
}

/** The work behind an `Acquisition`, which needs a disk. */
export interface Scan {
  readonly image: Image;
  readonly isOpen: boolean;
  write(tile: Tile): Promise<void>;
  progress(): AcquisitionProgress;
  missing(): Promise<TileRegion[]>;
  finish(): Promise<AcquisitionReport>;
}

/** An image that is being written, tile by tile. `ws.acquire` gives one. */
export class Acquisition {
  /** It can be viewed, read and measured while it grows. */
  readonly image: Image;
  readonly #scan: Scan;

  /** @internal */
  constructor(scan: Scan) {
    this.#scan = scan;
    this.image = scan.image;
  }

  /**
   * Adds a tile, over any that were there, without waiting for the image's files.
   *
   * Tiles may have any size and come in any order. A tile must lie inside the image, except that a higher `t` adds
   * timepoints.
   *
   * The tile is appended to a file in the spill folder, and up to 32 MiB also wait in memory. If the image cannot
   * be written there is a warning, and it is tried again; this call fails only if the spill disk does. After a
   * crash, opening the workspace stores every tile whose call had returned. Tiles are not flushed one by one, so a
   * power cut can lose or damage the latest.
   */
  write(tile: Tile): Promise<void> {
    return this.#scan.write(tile);
  }

  /** Counts the tiles that are queued, spilled and done. */
  async progress(): Promise<AcquisitionProgress> {
    return this.#scan.progress();
  }

  /** Lists the regions that have not been written yet, such as after a crash. */
  missing(): Promise<TileRegion[]> {
    return this.#scan.missing();
  }

  /**
   * Waits until the image has every tile, and sends it to the other destinations.
   *
   * A destination that fails is listed in `failures`, and stops no other. The scan then stays open: call this
   * again, also after reopening it with `acquire`. If the OME-Zarr itself cannot be written, this throws after
   * about 15 seconds and keeps the tiles for the next call.
   */
  finish(): Promise<AcquisitionReport> {
    return this.#scan.finish();
  }

  /** @internal */
  [preview](): Preview {
    const { queued, spilled, done, problem } = this.#scan.progress();
    return {
      title: `${this.#scan.isOpen ? "Acquiring" : "No longer acquiring"} ${this.image.name}`,
      notes: [`Tiles: ${queued} queued, ${spilled} spilled, ${done} done`, ...(problem ? [problem] : [])],
    };
  }
}
