// An entry is one file, which appears whole by a rename and has a checksum. So processes need no lock, and neither
// a kill nor a power cut leaves anything that is taken for an entry.
import { createHash, randomUUID } from "node:crypto";
import { mkdir, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { mapFew } from "../common/async.js";
import { InputError, messageOf } from "../common/errors.js";
import { warn } from "../common/task.js";
import type { Cache, CacheOrigin } from "./cache.js";
import { cacheKeyOf } from "./cache-key.node.js";
import { disk } from "./disk.node.js";
import { errorCode } from "./durable.node.js";

const USUAL_SIZE = "2GB";
/** Nothing else in the folder is ever counted or removed. */
const OWN_NAME = /^[0-9a-f]{64}\.cache(\.[0-9a-f-]{36}\.tmp)?$/;
/** A draft this old was left by a process that was killed. */
const ABANDONED_MS = 60 * 60 * 1000;
const ALIGNMENT = 8;

export interface CacheSettings {
  folder: string;
  /** In bytes. At 0 the cache is off. */
  limit: number;
}

function usualFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const ofSystem = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ofSystem), "cytolens");
}

export function cacheSettings(): CacheSettings {
  const size = process.env.CYTOLENS_CACHE_SIZE?.trim() || USUAL_SIZE;
  const [, count, prefix = "", binary] = /^(\d+(?:\.\d+)?)\s*(?:([KMGT])(i)?B?)?$/i.exec(size) ?? [];
  if (count === undefined || (Number(count) > 0 && !prefix))
    throw new InputError(
      `CYTOLENS_CACHE_SIZE is "${size}". Set it to a size such as 500MB or 10GB, or to 0.`,
    );
  return {
    folder: disk.resolve(process.env.CYTOLENS_CACHE_DIR || usualFolder()),
    limit: Number(count) * (binary ? 1024 : 1000) ** ("KMGT".indexOf(prefix.toUpperCase()) + 1),
  };
}

/** Entries and drafts, the most recently used first. */
export async function cacheFiles(folder: string) {
  const names = (await disk.list(folder))?.filter((name) => OWN_NAME.test(name)) ?? [];
  const found = await mapFew(names, async (name) => {
    const path = join(folder, name);
    // Another process may remove it at any moment.
    const stats = await stat(path).catch(() => undefined);
    return stats ? [{ path, size: stats.size, used: stats.mtimeMs, isDraft: name.endsWith(".tmp") }] : [];
  });
  return found.flat().sort((a, b) => b.used - a.used);
}

/** Removes what was used longest ago, until at most `limit` bytes are left. */
export async function trimCache({ folder, limit }: CacheSettings): Promise<void> {
  let total = 0;
  for (const { path, size, used, isDraft } of await cacheFiles(folder)) {
    const isAbandoned = isDraft && Date.now() - used > ABANDONED_MS;
    if (!isAbandoned) total += size;
    if (isAbandoned || total > limit || limit === 0) await rm(path, { force: true });
  }
}

/** The checksum of all that follows it, and then each part after its length. */
function encode(parts: readonly ArrayBufferView[]): Uint8Array[] {
  const numberOf = (value: number) => new Uint8Array(Float64Array.of(value).buffer);
  const pieces = parts
    .flatMap(({ buffer, byteOffset, byteLength }) => [
      numberOf(byteLength),
      new Uint8Array(buffer, byteOffset, byteLength),
      new Uint8Array(-byteLength & (ALIGNMENT - 1)),
    ])
    .filter(({ length }) => length > 0);
  return [numberOf(pieces.reduce((sum, piece) => crc32(piece, sum), 0)), ...pieces];
}

function decode(bytes: Uint8Array): Uint8Array[] | undefined {
  const numberAt = (at: number) => new Float64Array(bytes.buffer, bytes.byteOffset + at, 1)[0] as number;
  if (bytes.length <= ALIGNMENT || numberAt(0) !== crc32(bytes.subarray(ALIGNMENT))) return undefined;
  const parts: Uint8Array[] = [];
  for (let at = ALIGNMENT; at < bytes.length; ) {
    const [start, length] = [at + ALIGNMENT, numberAt(at)];
    parts.push(bytes.subarray(start, start + length));
    at = start + Math.ceil(length / ALIGNMENT) * ALIGNMENT;
  }
  return parts;
}

async function writeEntry(path: string, parts: readonly ArrayBufferView[], { folder, limit }: CacheSettings) {
  const pieces = encode(parts);
  const size = pieces.reduce((sum, { length }) => sum + length, 0);
  if (size > limit) return;
  // What is derived from patients' images is as private as they are.
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await trimCache({ folder, limit: limit - size });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, pieces, { mode: 0o600 });
    // The draft is gone if the cache was cleared meanwhile.
    await rename(draft, path).catch((error) => {
      if (errorCode(error) !== "ENOENT") throw error;
    });
  } finally {
    await rm(draft, { force: true });
  }
}

const warned = new Set<string>();

function warnOnce(message: string): undefined {
  if (warned.size < warned.add(message).size) warn(message);
}

export async function openCache(origin: CacheOrigin): Promise<Cache | undefined> {
  let settings: CacheSettings;
  try {
    settings = cacheSettings();
  } catch (error) {
    return warnOnce(`Nothing is cached. ${messageOf(error)}`);
  }
  const { folder, limit } = settings;
  const key = limit > 0 ? await cacheKeyOf(origin).catch(() => undefined) : undefined;
  if (!key) return undefined;
  const pathOf = (name: string) =>
    join(folder, `${createHash("sha256").update(key.digest).update(name).digest("hex")}.cache`);
  return {
    async read(name) {
      const bytes = await disk.read(pathOf(name)).catch(() => undefined);
      if (bytes) await utimes(pathOf(name), new Date(), new Date()).catch(() => {});
      return bytes && decode(bytes);
    },
    async write(name, parts) {
      if (!(await key.holds().catch(() => false))) return;
      await writeEntry(pathOf(name), parts, settings).catch((error) =>
        warnOnce(
          `The cache in ${folder} cannot be written (${errorCode(error) ?? messageOf(error)}), so large masks are read ` +
            "anew each time. Set CYTOLENS_CACHE_DIR to another folder, or CYTOLENS_CACHE_SIZE to 0.",
        ),
      );
    },
  };
}
