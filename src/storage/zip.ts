import type { FileEntry } from "@zip.js/zip.js";
import { LRUCache } from "lru-cache";
import { hasMagic } from "../common/bytes.js";
import { FileError, messageOf } from "../common/errors.js";
import type { ByteRange, Files } from "./files.js";
import { isUrl } from "./http-urls.js";
import { percentDecoded } from "./s3/urls.js";

const STORED = 0;
const LOCAL_HEADER_BYTES = 30;
const MAX_ENTRY_BYTES = 2 ** 30;
/** A checksum covers a whole entry, so one on disk of up to this size is read whole even where a part is asked for. */
const MAX_CHECKED_BYTES = 4 * 2 ** 20;

/** A part of a compressed entry can be had only by inflating all of it, so the last ones are kept. */
const inflated = new LRUCache<FileEntry, Uint8Array>({
  maxSize: 128 * 2 ** 20,
  sizeCalculation: (bytes) => bytes.length || 1,
});

interface Zip {
  /** The files in it, by their paths inside. */
  names: string[];
  /** Reads them as `archive/name`. */
  files: Files;
}

export const isZip = (head: Uint8Array | undefined): boolean => hasMagic(head, "PK\x03\x04");

/** Opens a zip archive without reading more than its list of entries. */
export async function openZip(archive: string, files: Files): Promise<Zip> {
  const { Reader, Uint8ArrayWriter, ZipReader } = await import("@zip.js/zip.js");
  const size = (await files.stat(archive))?.size ?? 0;

  async function readArchive(range: ByteRange, signal?: AbortSignal): Promise<Uint8Array> {
    const bytes = await files.read(archive, { range, signal });
    if (!bytes) throw new FileError(archive, "does not exist. Check the path.");
    return bytes;
  }

  class ArchiveReader extends Reader<undefined> {
    override size = size;
    override readUint8Array = (offset: number, length: number) => readArchive({ offset, length });
  }

  async function unlessDamaged<T>(path: string, work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (cause) {
      if (cause instanceof FileError) throw cause;
      const problem = `cannot be unzipped (${messageOf(cause)}). It may be truncated: copy or zip it again.`;
      throw new FileError(path, problem, { cause });
    }
  }

  const reader = new ZipReader(new ArchiveReader(undefined), { useWebWorkers: false, checkCrc32: true });
  const entries = new Map<string, FileEntry>();
  const folders = new Map<string, Set<string>>();
  // A store that was changed in place lists a name twice, and the later entry counts.
  for (const entry of await unlessDamaged(archive, reader.getEntries())) {
    if (entry.directory) continue;
    let path = archive;
    for (const part of entry.filename.split(/[\\/]/).filter((name) => name && name !== ".")) {
      folders.set(path, (folders.get(path) ?? new Set<string>()).add(part));
      path += `/${part}`;
    }
    entries.set(path, entry);
  }

  function readWhole(path: string, entry: FileEntry): Promise<Uint8Array> {
    if (entry.uncompressedSize > MAX_ENTRY_BYTES)
      throw new FileError(
        path,
        "is larger than 1 GiB, the most that is unzipped at once. Unzip the archive.",
      );
    return unlessDamaged(path, entry.getData(new Uint8ArrayWriter()));
  }

  async function readPart(
    path: string,
    entry: FileEntry,
    { offset, length }: ByteRange,
    signal?: AbortSignal,
  ) {
    const isCheap = entry.uncompressedSize <= (isUrl(archive) ? length : MAX_CHECKED_BYTES);
    if (entry.compressionMethod !== STORED || entry.encrypted || isCheap) {
      const whole = inflated.get(entry) ?? (await readWhole(path, entry));
      inflated.set(entry, whole);
      return whole.slice(offset, offset + length);
    }
    const header = await readArchive({ offset: entry.offset, length: LOCAL_HEADER_BYTES }, signal);
    const view = new DataView(header.buffer, header.byteOffset, header.length);
    if (header.length < LOCAL_HEADER_BYTES || view.getUint32(0) !== 0x504b0304)
      throw new FileError(path, "has a damaged entry in its archive. Copy or zip it again.");
    const start = entry.offset + LOCAL_HEADER_BYTES + view.getUint16(26, true) + view.getUint16(28, true);
    const available = Math.max(0, Math.min(length, entry.uncompressedSize - offset));
    return readArchive({ offset: start + offset, length: available }, signal);
  }

  /** Under a URL, the names of entries arrive percent-encoded. */
  const plain = (path: string): string =>
    isUrl(archive) ? archive + percentDecoded(path.slice(archive.length)) : path;

  return {
    names: [...entries.keys()].map((path) => path.slice(archive.length + 1)),
    files: {
      resolve: (path) => path,
      async stat(path) {
        const entry = entries.get(plain(path));
        if (entry) return { kind: "file", size: entry.uncompressedSize };
        return folders.has(plain(path)) ? { kind: "folder", size: 0 } : undefined;
      },
      async read(path, { range, signal } = {}) {
        signal?.throwIfAborted();
        const entry = entries.get(plain(path));
        return entry && (range ? readPart(path, entry, range, signal) : readWhole(path, entry));
      },
      async list(path) {
        const names = folders.get(plain(path));
        return names && [...names];
      },
    },
  };
}
