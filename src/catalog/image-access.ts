import { CytolensError } from "../common/errors.js";
import { serialOf } from "../common/serial.js";
import { warn } from "../common/task.js";
import type { PixelSource } from "../images/pixel-source.js";
import { allowCaching } from "../storage/cache.js";
import type { Records } from "../storage/store.js";
import { ObjectAccess } from "./catalog-object.js";
import { correctionNote, imageCorrections, isOutdated } from "./corrections.js";
import { describePixels, shapeChange, withOverrides } from "./image-records.js";
import type { Mask } from "./mask.js";
import { type ImageRecord, maskRecords, objectRecord, putObject } from "./records.js";
import type { SourceOwner } from "./sources.js";

/**
 * A store that another process is writing may have more timepoints than the record, or more than it had when it was
 * opened. Neither is a change to the pixels that were there.
 */
async function inTimeWith(
  { size: { t } }: ImageRecord,
  opened: PixelSource,
  reopen: () => Promise<PixelSource | undefined>,
) {
  if (!opened.changes?.timepoints) return opened;
  const pixels = (opened.size.t < t && (await reopen())) || opened;
  return pixels.size.t > t ? { ...pixels, size: { ...pixels.size, t } } : pixels;
}

export class ImageAccess extends ObjectAccess<"image"> {
  get owner(): SourceOwner {
    return { what: `the image "${this.record.name}"`, relink: "image.relink" };
  }

  /** Set while this process writes the image, whose newest pixels are then not in its files yet. */
  live: { pixels(): Promise<PixelSource> /** Waits until they are. */; flush(): Promise<void> } | undefined;

  /** What its file was found to say, where the record is from an earlier edition of the readers. */
  #reading: ReturnType<typeof describePixels> | undefined;
  #corrected: { stored: ImageRecord; record: ImageRecord } | undefined;

  #withCorrections(stored: ImageRecord): ImageRecord {
    if (!this.#reading || !isOutdated(stored)) return stored;
    const { dtype, calibration } = this.#reading;
    if (this.#corrected?.stored !== stored)
      this.#corrected = { stored, record: { ...stored, dtype, calibration } };
    return this.#corrected.record;
  }

  override get record(): ImageRecord {
    return this.#withCorrections(super.record);
  }

  /** The record, after any corrections that its file brings. A file that cannot be opened brings none. */
  async corrected(): Promise<ImageRecord> {
    if (!this.#reading && isOutdated(this.existing())) {
      await this.pixels().catch((error) => {
        if (!(error instanceof CytolensError)) throw error;
      });
    }
    return this.asCorrected();
  }

  /** The same, as far as it is known by now. */
  asCorrected(records?: Records): ImageRecord {
    return this.#withCorrections(this.existing(records));
  }

  /** With the channel names and pixel size that were set. The same object for as long as nothing changes. */
  async pixels(): Promise<PixelSource> {
    const live = await this.live?.pixels();
    const record = this.existing();
    const { sources } = this.catalog;
    const { source, size, dtype, channelNames, pixelSize } = record;
    const key = ["image", size, dtype, channelNames, pixelSize];
    if (live) return sources.cached([serialOf(live), key], async () => withOverrides(live, record));
    if (source.kind === "memory") {
      const held = sources.held(source, this.owner);
      return sources.cached([source, key], async () => withOverrides(held, record));
    }
    if (source.kind === "omero") {
      return sources.cached([source, key, record.channels, record.calibration], async () =>
        withOverrides(await this.catalog.workflows.omeroPixels(this.catalog, record, source), record),
      );
    }
    const { own, shown } = await sources.open(
      source,
      this.owner,
      key,
      async (series, changed, { origin }) => {
        const own = await inTimeWith(record, await series.pixels(), async () => {
          const { file } = await sources.read((await sources.locate(source)).path, source, () => source);
          return file.series.find(({ key }) => key === source.series)?.pixels();
        });
        const change = shapeChange(record, own);
        if (change) throw changed(change);
        const shown = withOverrides(own, record);
        allowCaching(shown, origin, "image", size);
        return { own, shown };
      },
    );
    if (!this.#reading && isOutdated(record)) {
      this.#reading = describePixels(own);
      const note = correctionNote(imageCorrections(record, { ...own, ...this.#reading }));
      if (note) warn(`The image "${record.name}" ${note} Importing its file again ends this warning.`);
    }
    return shown;
  }

  /** Notes that its store has gained timepoints. An image that was deleted stays so. */
  grow(t: number): Promise<void> {
    return this.catalog.store.commit("write", (transaction) => {
      const record = objectRecord(transaction, "image", this.id);
      if (record && record.size.t < t)
        putObject(transaction, "image", { ...record, size: { ...record.size, t } });
    });
  }

  /** As of the last refresh, in the order in which they were added. */
  masks(): Mask[] {
    const image = this.catalog.get("image", this.id);
    return maskRecords(this.catalog.store, this.id).map((record) => this.catalog.mask(image, record));
  }
}
