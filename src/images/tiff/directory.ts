import { decodeText } from "../../common/text.js";
import { damaged } from "../failures.js";
import { viewOf } from "../pixel-arrays.js";
import { FIELD, TAG } from "./tags.js";
import type { TiffFile } from "./tiff-file.js";

type Field = [size: number, read: (view: DataView, at: number, little: boolean) => number];

const BYTE: Field = [1, (view, at) => view.getUint8(at)];
const LONG: Field = [4, (view, at, little) => view.getUint32(at, little)];
const LONG8: Field = [8, (view, at, little) => Number(view.getBigUint64(at, little))];

const FIELDS: Record<number, Field> = {
  1: BYTE,
  2: BYTE,
  3: [2, (view, at, little) => view.getUint16(at, little)],
  4: LONG,
  5: [8, (view, at, little) => view.getUint32(at, little) / view.getUint32(at + 4, little)],
  6: [1, (view, at) => view.getInt8(at)],
  7: BYTE,
  8: [2, (view, at, little) => view.getInt16(at, little)],
  9: [4, (view, at, little) => view.getInt32(at, little)],
  10: [8, (view, at, little) => view.getInt32(at, little) / view.getInt32(at + 4, little)],
  11: [4, (view, at, little) => view.getFloat32(at, little)],
  12: [8, (view, at, little) => view.getFloat64(at, little)],
  13: LONG,
  16: LONG8,
  17: LONG8,
  18: LONG8,
};

const MAX_ENTRIES = 4096;
/** Longer lists of numbers are layout or binary data, of no use as metadata. */
const MAX_SHOWN_NUMBERS = 16;
const TAG_NAMES = new Map<number, string>(Object.entries(TAG).map(([name, tag]) => [tag, name]));
const NOT_SHOWN = /Offsets|ByteCounts|SubIFDs|IJMetadata/;

/** One image file directory: the tags of a page. Values are read when they are asked for. */
export class Directory {
  readonly next: number;
  readonly #table: DataView;
  /** Where each tag's entry starts in the table. Of a repeated tag, the first counts. */
  readonly #entries = new Map<number, number>();

  static async read(file: TiffFile, offset: number): Promise<Directory> {
    const countBytes = file.pointerBytes === 8 ? 8 : 2;
    const header = viewOf(await file.structure(offset, countBytes));
    const count = countBytes === 8 ? file.pointerAt(header, 0) : header.getUint16(0, file.littleEndian);
    if (count === 0 || count > MAX_ENTRIES) throw damaged(file.path, `there is no page at byte ${offset}`);
    const length = count * (4 + 2 * file.pointerBytes) + file.pointerBytes;
    return new Directory(file, offset, new Uint8Array(await file.structure(offset + countBytes, length)));
  }

  private constructor(
    readonly file: TiffFile,
    readonly offset: number,
    table: Uint8Array,
  ) {
    this.#table = viewOf(table);
    const end = table.length - file.pointerBytes;
    for (let at = 0; at < end; at += 4 + 2 * file.pointerBytes) {
      const tag = this.#table.getUint16(at, file.littleEndian);
      if (!this.#entries.has(tag) && FIELDS[this.#typeAt(at)]) this.#entries.set(tag, at);
    }
    this.next = file.pointerAt(this.#table, end);
  }

  #typeAt(at: number): number {
    return this.#table.getUint16(at + 2, this.file.littleEndian);
  }

  has(tag: number): boolean {
    return this.#entries.has(tag);
  }

  /** The number of values that a tag holds. */
  count(tag: number): number {
    const at = this.#entries.get(tag);
    return at === undefined ? 0 : this.file.pointerAt(this.#table, at + 4);
  }

  async #value(tag: number): Promise<{ bytes: Uint8Array; field: Field } | undefined> {
    const at = this.#entries.get(tag);
    if (at === undefined) return undefined;
    const { file } = this;
    const field = FIELDS[this.#typeAt(at)] as Field;
    const length = field[0] * this.count(tag);
    const valueAt = at + 4 + file.pointerBytes;
    const bytes =
      length <= file.pointerBytes
        ? new Uint8Array(this.#table.buffer, valueAt, length)
        : await file.structure(file.pointerAt(this.#table, valueAt), length);
    return { bytes, field };
  }

  async bytes(tag: number): Promise<Uint8Array | undefined> {
    return (await this.#value(tag))?.bytes;
  }

  /** Empty where the tag is absent. */
  async numbers(tag: number): Promise<number[]> {
    const { bytes, field } = (await this.#value(tag)) ?? {};
    if (!bytes || !field) return [];
    const [size, read] = field;
    const view = viewOf(bytes);
    const numbers: number[] = [];
    for (let at = 0; at < bytes.length; at += size) numbers.push(read(view, at, this.file.littleEndian));
    return numbers;
  }

  async number(tag: number, fallback: number): Promise<number> {
    return (await this.numbers(tag))[0] ?? fallback;
  }

  /** Empty where the tag is absent. */
  async text(tag: number): Promise<string> {
    const bytes = (await this.bytes(tag)) ?? new Uint8Array();
    const end = bytes.indexOf(0);
    return decodeText(end < 0 ? bytes : bytes.subarray(0, end));
  }

  /** The tags that a person might read, by name. */
  async metadata(): Promise<Record<string, string>> {
    const pairs: Record<string, string> = {};
    for (const [tag, at] of this.#entries) {
      const name = TAG_NAMES.get(tag) ?? `Tag ${tag}`;
      if (NOT_SHOWN.test(name)) continue;
      if (this.#typeAt(at) === FIELD.ASCII) pairs[name] = await this.text(tag);
      else if (this.count(tag) <= MAX_SHOWN_NUMBERS) pairs[name] = (await this.numbers(tag)).join(", ");
    }
    return pairs;
  }
}
