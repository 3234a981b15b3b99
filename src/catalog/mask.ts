import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { type Preview, preview } from "../common/preview.js";
import type { ImageSize, PixelType } from "../images/pixel-source.js";
import type { PlacedMask } from "../masks/placement.js";
import type { Records, Transaction } from "../storage/store.js";
import { checkName } from "./arguments.js";
import { inspect } from "./catalog-object.js";
import type { Image } from "./image.js";
import { describeShape } from "./image-records.js";
import { checkMaskName } from "./mask-records.js";
import { openMask } from "./open-mask.js";
import { type ImageRecord, MASKS, type MaskRecord, putMask } from "./records.js";
import type { MaskFile } from "./workflows/mask-options.js";

class MaskAccess {
  #last: MaskRecord;

  constructor(
    readonly image: Image,
    record: MaskRecord,
  ) {
    this.#last = record;
  }

  /** The newest record, or after a deletion the last one seen. */
  get record(): MaskRecord {
    this.#last = this.#find(this.image[internals].catalog.store) ?? this.#last;
    return this.#last;
  }

  existing(records: Records = this.image[internals].catalog.store): MaskRecord {
    const record = this.#find(records);
    if (record) return record;
    throw new InputError(`The mask "${this.#last.name}" of "${this.image.name}" was deleted.`);
  }

  change<T>(change: (transaction: Transaction, record: MaskRecord, image: ImageRecord) => T): Promise<T> {
    return this.image[internals].change("write", (transaction, image) =>
      change(transaction, this.existing(transaction), image),
    );
  }

  /** Its pixels and where they lie. The same object for as long as nothing changes. */
  async open(): Promise<PlacedMask> {
    return openMask(this.image[internals], this.existing());
  }

  #find(records: Records): MaskRecord | undefined {
    return records.get(MASKS, this.image[internals].key, String(this.#last.id));
  }
}

/** A label image laid on an image: each pixel holds an object's id, or 0. */
export class Mask {
  /** Unique in the workspace. */
  readonly id: number;
  /** The image that it lies on. */
  readonly image: Image;
  /** @internal */
  declare readonly [internals]: MaskAccess;

  /** @internal */
  constructor(image: Image, record: MaskRecord) {
    this.id = record.id;
    this.image = image;
    Object.defineProperty(this, internals, { value: new MaskAccess(image, record) });
  }

  /** Its role, such as "nucleus". No other mask of its image has it. */
  get name(): string {
    return this[internals].record.name;
  }

  /** The name of its file. */
  get fileName(): string {
    return this[internals].record.fileName;
  }

  /** Its size in its own pixels. */
  get size(): ImageSize {
    return { ...this[internals].record.size };
  }

  /** Its pixel type. */
  get dtype(): PixelType {
    return this[internals].record.dtype;
  }

  /** Changes its name. A table's column that names the mask is not rewritten. */
  async rename(name: string): Promise<void> {
    checkName("A mask's name", name);
    await this[internals].change((transaction, record, image) => {
      checkMaskName(transaction, image, name, this.id);
      putMask(transaction, image.id, { ...record, name });
    });
  }

  /** Points it at its file's new place. Given the present path, it accepts the file as it is now. */
  relink(path: string | MaskFile): Promise<void> {
    return this.image[internals].catalog.workflows.relinkMask(this, path);
  }

  /** Takes it off its image. Its file is not touched. */
  async delete(): Promise<void> {
    await this[internals].change((transaction) =>
      transaction.delete(MASKS, this.image[internals].key, String(this.id)),
    );
  }

  /** Gives its type, id and name. */
  toJSON(): { type: "mask"; id: number; name: string } {
    return { type: "mask", id: this.id, name: this.name };
  }

  /** @internal */
  [inspect](): string {
    return this[preview]().title;
  }

  /** @internal */
  [preview](): Preview {
    return {
      title: `Mask "${this.name}" of ${this.image.name}`,
      notes: [`${this.fileName}: ${describeShape(this)}`],
    };
  }
}
