// What is derived from source files is kept on disk for later processes, where the platform has a disk.
import { lazy } from "../common/async.js";

/** The entries that were derived from one content. It never fails: what cannot be kept is made again. */
export interface Cache {
  /** Each part starts at a multiple of eight bytes. */
  read(name: string): Promise<Uint8Array[] | undefined>;
  write(name: string, parts: readonly ArrayBufferView[]): Promise<void>;
}

/** Where something was read from. */
export interface CacheOrigin {
  /** Every file or folder that holds part of it. */
  paths: readonly string[];
  /** When they were opened, in milliseconds since 1970. What is read after a later change may mix two versions. */
  openedAt: number;
  /** All else that decides what is read, as JSON. It holds no path, so that a copy of the files finds the same entries. */
  reading: unknown;
}

type OpenCache = (origin: CacheOrigin) => Promise<Cache | undefined>;

let openCache: OpenCache | undefined;

export function setCache(open: OpenCache): void {
  openCache = open;
}

const caches = new WeakMap<object, () => Promise<Cache | undefined>>();

/** Lets what is derived from `source` be cached. The files are not looked at until something is. */
export function allowCaching(source: object, origin: CacheOrigin | undefined, ...reading: unknown[]): void {
  if (!origin) return;
  caches.set(
    source,
    lazy(async () => openCache?.({ ...origin, reading: [origin.reading, ...reading] })),
  );
}

/** Whether it comes from local files, through a built-in reader. */
export function isCacheable(source: object): boolean {
  return caches.has(source);
}

export async function cacheOf(source: object): Promise<Cache | undefined> {
  return caches.get(source)?.();
}
