export interface FileInfo {
  kind: "file" | "folder";
  size: number;
  /** Milliseconds since 1970, where known. */
  modified?: number;
  /** The same for every path that leads to this file or folder, where known. It stops walks round a loop of links. */
  identity?: string;
  /** Of an object in a bucket. It changes with the content. */
  etag?: string;
}

export interface ByteRange {
  offset: number;
  length: number;
}

export interface ReadOptions {
  /** A range that passes the end of the file is cut short there. */
  range?: ByteRange;
  signal?: AbortSignal;
}

/**
 * All reading of users' files goes through this, so that the library runs wherever it is implemented:
 * on a disk, over HTTP, inside a zip or in a page. Paths use `/`.
 * Only absence gives `undefined`; every other failure is a `FileError`.
 */
export interface Files {
  /** The absolute form of a path that a user gave. */
  resolve(path: string): string;
  stat(path: string, signal?: AbortSignal): Promise<FileInfo | undefined>;
  read(path: string, options?: ReadOptions): Promise<Uint8Array | undefined>;
  /** The names in a folder, or `undefined` where there is none or it cannot be listed. */
  list(path: string): Promise<string[] | undefined>;
  /** All files under a folder, by their paths, where one call can tell that quicker than a walk. */
  tree?(path: string): Promise<Map<string, FileInfo> | undefined>;
}

export interface WritableFiles extends Files {
  /** Writes a whole file or nothing: on failure, what was at `path` stays as it was. */
  write(path: string, content: Uint8Array | AsyncIterable<Uint8Array>): Promise<void>;
}
