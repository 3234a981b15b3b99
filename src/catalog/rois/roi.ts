import { InputError } from "../../common/errors.js";
import { internals } from "../../common/internals.js";
import { type Preview, preview } from "../../common/preview.js";
import { checkOptions } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import type { ObjectId } from "../../masks/id-map.js";
import { checkRoi, ROI_FIELDS } from "../../rois/check.js";
import { type Bounds, boundsOf } from "../../rois/outline.js";
import { ROIS, replaceRois, roiKey } from "../../rois/records.js";
import { describeRoi, type RoiInput, type RoiRecord } from "../../rois/shapes.js";
import type { ChannelStatistics } from "../../rois/statistics.js";
import { packRois } from "../../rois/stored/pack.js";
import { fromRecord, readRois, type StoredRoi, wholeRoi } from "../../rois/stored/read.js";
import type { ChangeKind, Transaction } from "../../storage/store.js";
import { Annotated } from "../annotations/annotated.js";
import { exists } from "../annotations/owners.js";
import type { Catalog } from "../catalog.js";
import { inspect } from "../catalog-object.js";
import type { Image } from "../image.js";
import type { Mask } from "../mask.js";
import { type OmeroDetails, roiDetails } from "../omero-details.js";
import { checkPlanes } from "./fit.js";
import type { ObjectsOptions, StatisticsOptions } from "./regions.js";
import { removeRois } from "./remove.js";

class RoiAccess {
  readonly type = "roi";
  readonly id: number;
  readonly catalog: Catalog;
  /** The owner of its tags and annotations: `roi:7`. */
  readonly key: string;

  constructor(
    readonly image: Image,
    public last: StoredRoi,
  ) {
    this.id = last.id;
    this.catalog = image[internals].catalog;
    this.key = roiKey(last.id);
  }

  /** The newest version that needs no file to be read. After a deletion it is the last one seen. */
  get stored(): StoredRoi {
    const { catalog, key } = this.image[internals];
    const record = catalog.store.get(ROIS, key, String(this.last.id));
    if (record && record !== this.last.version) this.last = fromRecord(record);
    return this.last;
  }

  /** As of the store's last refresh. It must still be there. */
  async existing(): Promise<StoredRoi> {
    const [found] = await readRois(this.image[internals].catalog.store, this.image.id, [this.last.id]);
    if (!found) throw this.#deleted();
    this.last = found;
    return found;
  }

  change<T>(kind: ChangeKind, change: (transaction: Transaction) => T): Promise<T> {
    return this.image[internals].change(kind, (transaction) => {
      if (exists(transaction, this)) return change(transaction);
      throw this.#deleted();
    });
  }

  #deleted(): InputError {
    return new InputError(`${describeRoi(this.last)} of "${this.image.name}" was deleted.`);
  }

  async refreshed(): Promise<StoredRoi> {
    await this.image[internals].refreshed();
    return this.existing();
  }
}

/** A region of interest on an image: a union of shapes. Its properties are copies, as of the last call. */
export class Roi extends Annotated {
  /** Unique in the workspace, and never given to another. */
  readonly id: number;
  /** The image that it is on. */
  readonly image: Image;
  /** @internal */
  declare readonly [internals]: RoiAccess;

  /** @internal */
  constructor(image: Image, stored: StoredRoi) {
    super();
    this.id = stored.id;
    this.image = image;
    Object.defineProperty(this, internals, { value: new RoiAccess(image, stored) });
  }

  /** Its name, or empty text. */
  get name(): string {
    return this[internals].stored.name;
  }

  /** Its description, or empty text. */
  get description(): string {
    return this[internals].stored.read().description;
  }

  /** What is being annotated, such as "qc". */
  get category(): string {
    return this[internals].stored.read().category;
  }

  /** Its value within the category, such as "good". */
  get type(): string {
    return this[internals].stored.read().type;
  }

  /** Its shapes. A pixel in several of them counts once. */
  get shapes(): RoiRecord["shapes"] {
    return structuredClone(this[internals].stored.read().shapes);
  }

  /** The numbers that it was imported or added with. */
  get measurements(): Record<string, number | null> {
    return wholeRoi(this[internals].stored).measurements ?? {};
  }

  /** The text that it was imported or added with, by name. */
  get properties(): Record<string, string> {
    return { ...this[internals].stored.read().properties };
  }

  /** The smallest upright box around its shapes, in pixels. */
  get bounds(): Bounds {
    return boundsOf(this[internals].stored.read().shapes);
  }

  /** Changes the fields that are given. A shape that comes with its `id` keeps it. */
  async update(changes: Partial<Omit<RoiInput, "id">>): Promise<void> {
    checkOptions("update", changes, ROI_FIELDS);
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
    const access = this.image[internals];
    await access.change("annotate", async (transaction) => {
      const roi = checkRoi({ ...wholeRoi(await this[internals].existing()), ...given });
      if (given.shapes) checkPlanes(this.image, roi.shapes);
      replaceRois(transaction, this.image.id, await packRois(access.catalog.store, [roi]));
    });
    await this[internals].existing();
  }

  /** Removes it from its image, with its annotations. */
  async delete(): Promise<void> {
    await this.image[internals].change("annotate", (transaction) =>
      removeRois(transaction, this.image.id, [this.id]),
    );
  }

  /** Gives its address, owner, group and your rights on the OMERO server that has it. */
  async omeroDetails(): Promise<OmeroDetails | null> {
    await this[internals].refreshed();
    return roiDetails(this[internals].catalog.store, this.image.id, this.id);
  }

  /**
   * Gives the area, mean, min, max, median, standard deviation, sum and hot-pixel value of each channel.
   *
   * They are of the raw pixels at full resolution, without NaN. For the hot-pixel values, neighbours outside the
   * region count.
   *
   * The region is read in blocks, so it may be of any size, and the median is exact. Past 4,194,304 values it is
   * read again to narrow the median down: once for pixels of up to 16 bits, and at most four times.
   *
   * @example
   * await roi.statistics({ channels: ["CD8"] });
   */
  async statistics(options: StatisticsOptions = {}): Promise<ChannelStatistics[]> {
    const { statisticsOfRegion } = await import("./regions.js");
    return statisticsOfRegion(this.image, (await this[internals].refreshed()).read().shapes, options);
  }

  /**
   * Lists the ascending ids of the objects in it. The mask is by default the image's first.
   *
   * Points and lines take whatever they touch, under any rule. An object of a 3D mask is judged as a whole, so for
   * a shape on one plane you usually want the rule `overlap`.
   */
  async objects(mask?: Mask | string | null, options: ObjectsOptions = {}): Promise<ObjectId[]> {
    const { objectsInRegion } = await import("./regions.js");
    return objectsInRegion(this.image, (await this[internals].refreshed()).read().shapes, mask, options);
  }

  /** Gives all that it holds, as `addRoi` takes it. */
  toJSON(): RoiRecord {
    return structuredClone(wholeRoi(this[internals].stored));
  }

  /** @internal */
  [inspect](): string {
    return this[preview]().title;
  }

  /** @internal */
  [preview](): Preview {
    const { description, category, type, shapes } = this[internals].stored.read();
    const kinds = [...new Set(shapes.map(({ kind }) => kind))].map((kind) =>
      counted(shapes.filter((shape) => shape.kind === kind).length, kind),
    );
    return {
      title: `${describeRoi(this)} of ${this.image.name}`,
      notes: [kinds.join(", "), [category, type].filter(Boolean).join(": "), description].filter(Boolean),
    };
  }
}
