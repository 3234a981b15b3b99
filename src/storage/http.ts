import { LRUCache } from "lru-cache";
import { InputError } from "../common/errors.js";
import type { ByteRange, Files } from "./files.js";
import { type Answer, type HttpOptions, type Requester, requester } from "./http-request.js";
import { parseUrl } from "./http-urls.js";
import { isS3 } from "./s3/urls.js";

export type { HttpOptions };

/** A server that ignores ranges sends the whole file for each tile, so files up to this size are kept a while. */
const WHOLE_FILE_BYTES = 256 * 2 ** 20;
const WHOLE_FILE_MS = 60_000;

const wholeFiles = new LRUCache<string, Uint8Array>({
  maxSize: WHOLE_FILE_BYTES,
  sizeCalculation: (bytes) => bytes.length || 1,
  ttl: WHOLE_FILE_MS,
  updateAgeOnGet: true,
});
let clients = 0;

/** Keeps only `range` of a body, and stops reading there. */
export async function collect(
  body: Answer["body"],
  { offset, length }: ByteRange = { offset: 0, length: Infinity },
) {
  const kept: Uint8Array[] = [];
  let position = 0;
  for await (const piece of body) {
    if (position + piece.length > offset)
      kept.push(piece.subarray(Math.max(0, offset - position), offset + length - position));
    position += piece.length;
    if (position >= offset + length) break;
  }
  const bytes = new Uint8Array(kept.reduce((sum, piece) => sum + piece.length, 0));
  position = 0;
  for (const piece of kept) {
    bytes.set(piece, position);
    position += piece.length;
  }
  return bytes;
}

function statedLength({ headers }: Answer): number | undefined {
  const length = headers.get("content-length");
  return length === null || headers.has("content-encoding") ? undefined : Number(length);
}

function checkHeaders(headers: unknown): void {
  try {
    new Headers(headers as HeadersInit);
  } catch {
    // The original message quotes the value, which is a secret.
    throw new InputError('headers must map names to one-line texts, as in { Authorization: "Bearer …" }.');
  }
}

/** Files behind URLs. Only GET is used, since signed URLs and some servers refuse HEAD. */
export function httpFiles(options: HttpOptions, request: Requester = requester(options)): Files {
  // Node takes a while to load `Headers`, which most workspaces never need.
  if (options.headers !== undefined) checkHeaders(options.headers);
  // Other headers may be shown other content, so clients do not share what they keep.
  const client = ++clients;

  async function readRange(url: string, { offset, length }: ByteRange, signal?: AbortSignal) {
    const key = `${client} ${url}`;
    const kept = wholeFiles.get(key);
    if (kept) return kept.slice(offset, offset + length);
    const range = `bytes=${offset}-${offset + Math.max(1, length) - 1}`;
    return request(url, { range, signal }, async (answer) => {
      if (answer.status === 416) return new Uint8Array();
      if (answer.status === 200) {
        if ((statedLength(answer) ?? Infinity) > WHOLE_FILE_BYTES)
          return collect(answer.body, { offset, length });
        const whole = await collect(answer.body);
        wholeFiles.set(key, whole);
        return whole.slice(offset, offset + length);
      }
      const stated = /(\d+)-(\d+)\/(\d*)/.exec(answer.headers.get("content-range") ?? "");
      const start = stated ? Number(stated[1]) : offset;
      const bytes = (await collect(answer.body)).subarray(offset - start, offset - start + length);
      const due = stated?.[3] ? Math.min(length, Number(stated[3]) - offset) : 0;
      if (start > offset || bytes.length < due)
        throw new Error("the server sent another range than was asked for");
      return bytes;
    });
  }

  /** For a server that does not tell: the length of the whole body. */
  async function measure(answer: Answer): Promise<number> {
    let size = statedLength(answer);
    if (size !== undefined) return size;
    size = 0;
    for await (const piece of answer.body) size += piece.length;
    return size;
  }

  return {
    resolve: (url) => parseUrl(url).href,

    async stat(url, signal) {
      const found = await request(url, { range: "bytes=0-0", signal }, async (answer) => {
        const modified = Date.parse(answer.headers.get("last-modified") ?? "") || undefined;
        const etag = isS3(url) ? (answer.headers.get("etag") ?? undefined) : undefined;
        if (answer.status === 200) return { size: await measure(answer), modified, etag };
        await collect(answer.body);
        const total = /\/(\d+)$/.exec(answer.headers.get("content-range") ?? "")?.[1];
        return {
          size: answer.status === 416 ? 0 : total === undefined ? undefined : Number(total),
          modified,
          etag,
        };
      });
      const size = found && (found.size ?? (await request(url, { signal }, measure)));
      if (size === undefined) return undefined;
      return { kind: "file", size, modified: found?.modified, ...(found?.etag && { etag: found.etag }) };
    },

    read: (url, { range, signal } = {}) =>
      range ? readRange(url, range, signal) : request(url, { signal }, (answer) => collect(answer.body)),

    list: async () => undefined,
  };
}
