// The container is parsed here rather than by geotiff, which pads a truncated file with zeros and has no guard
// against a chain of directories that loops.
import { hasMagic } from "../../common/bytes.js";
import { newOwner } from "../../common/serial.js";
import { breathe } from "../../common/task.js";
import type { Files } from "../../storage/files.js";
import { damaged, missing } from "../failures.js";
import { viewOf } from "../pixel-arrays.js";
import { Directory } from "./directory.js";

/** Directories and their values are small and lie close together, so they are read a window at a time. */
const WINDOW_BYTES = 16 * 1024;
const MAX_STRUCTURE_BYTES = 256 * 2 ** 20;

export function isTiff(head: Uint8Array | undefined): boolean {
  return ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => hasMagic(head, magic));
}

/** A TIFF or BigTIFF file, whose directories are read as far as they are asked for. */
export class TiffFile {
  readonly owner = newOwner();
  readonly littleEndian: boolean;
  /** The size of an offset: 4, or 8 in BigTIFF. */
  readonly pointerBytes: number;
  #window: { offset: number; bytes: Uint8Array };
  readonly #directories: Directory[] = [];
  readonly #visited = new Set<number>();
  #next: number;
  #walking: Promise<void> | undefined;

  static async open(path: string, files: Files, head?: Uint8Array): Promise<TiffFile> {
    const info = await files.stat(path);
    const start = info && (head ?? (await files.read(path, { range: { offset: 0, length: WINDOW_BYTES } })));
    if (!info || !start) throw missing(path);
    if (!isTiff(start) || start.length < 16) throw damaged(path, "it has no TIFF header");
    return new TiffFile(path, files, info.size, start);
  }

  private constructor(
    readonly path: string,
    readonly files: Files,
    readonly size: number,
    head: Uint8Array,
  ) {
    this.littleEndian = hasMagic(head, "II");
    this.pointerBytes = viewOf(head).getUint16(2, this.littleEndian) === 43 ? 8 : 4;
    this.#window = { offset: 0, bytes: head };
    this.#next = this.pointerAt(viewOf(head), this.pointerBytes);
  }

  pointerAt(view: DataView, at: number): number {
    const { littleEndian } = this;
    return this.pointerBytes === 8
      ? Number(view.getBigUint64(at, littleEndian))
      : view.getUint32(at, littleEndian);
  }

  checkReaches(end: number): void {
    if (!(end <= this.size)) throw damaged(this.path, `it ends at byte ${this.size}, but needs ${end}`);
  }

  /** Exactly these bytes, in an array that the caller owns. */
  async read(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    this.checkReaches(offset + length);
    const bytes = await this.files.read(this.path, { range: { offset, length }, signal });
    if (!bytes) throw missing(this.path);
    if (bytes.length < length) throw damaged(this.path, "it has become shorter since it was opened");
    return bytes;
  }

  /** Bytes of a directory or a tag. They must not be changed. */
  async structure(offset: number, length: number): Promise<Uint8Array> {
    let window = this.#window;
    if (offset < window.offset || offset + length > window.offset + window.bytes.length) {
      this.checkReaches(offset + length);
      if (length > MAX_STRUCTURE_BYTES) throw damaged(this.path, `a tag claims to hold ${length} bytes`);
      if (length > WINDOW_BYTES) return this.read(offset, length);
      window = { offset, bytes: await this.read(offset, Math.min(WINDOW_BYTES, this.size - offset)) };
      this.#window = window;
    }
    return window.bytes.subarray(offset - window.offset, offset - window.offset + length);
  }

  /** A directory of the main chain, counted from 0. */
  async directory(index: number): Promise<Directory | undefined> {
    while (index >= this.#directories.length && this.#next !== 0) {
      this.#walking ??= this.#step().finally(() => {
        this.#walking = undefined;
      });
      await this.#walking;
      await breathe();
    }
    return this.#directories[index];
  }

  async directories(): Promise<readonly Directory[]> {
    await this.directory(Infinity);
    return this.#directories;
  }

  async #step(): Promise<void> {
    if (this.#visited.has(this.#next)) throw damaged(this.path, "its chain of pages runs in a circle");
    const directory = await Directory.read(this, this.#next);
    this.#visited.add(this.#next);
    this.#directories.push(directory);
    this.#next = directory.next;
  }
}
