import { FileError, messageOf } from "../common/errors.js";
import { abortable } from "../common/task.js";
import { counted } from "../common/words.js";
import { parseUrl, withoutCredentials } from "./http-urls.js";

export interface HttpOptions {
  /** Sent with each request, but not after a redirect to another origin. */
  headers?: Record<string, string>;
  /** Serves `s3://` addresses in place of AWS. */
  s3Endpoint?: string;
  /** How long a server may send nothing before the request is tried again. */
  stallMs?: number;
  /** The wait before the first retry. It doubles each time. */
  retryMs?: number;
}

const ATTEMPTS = 4;
const MAX_REDIRECTS = 10;
const MAX_RETRY_AFTER_MS = 10_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

/** An answer with status 200, 206 or 416. Reading `body` keeps the stall timer at bay. */
export interface Answer {
  status: number;
  headers: Headers;
  body: AsyncIterable<Uint8Array>;
}

/** For a service with addresses and errors of its own. */
export interface Service {
  /** For a guess, which is not worth waiting for. */
  once?: boolean;
  /** What to check once all tries have failed. */
  advice?: string;
  /** Called for each try. The headers are secret. */
  prepare(): Promise<{ address: URL; headers: HeadersInit }>;
  /** Sees each answer that brings no content and is no passing failure. It may throw a `FileError`. */
  check(response: Response, body: string): void;
}

/** GETs a URL and reads the answer with `take`. It gives nothing where the URL is absent. */
export type Requester = <T>(
  url: string,
  options: { range?: string; signal?: AbortSignal; service?: Service },
  take: (answer: Answer) => Promise<T>,
) => Promise<T | undefined>;

async function* piecesOf(response: Response, onProgress: () => void): AsyncIterable<Uint8Array> {
  const reader = response.body?.getReader();
  for (let piece = await reader?.read(); piece?.value; piece = await reader?.read()) {
    onProgress();
    yield piece.value;
  }
}

function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}

/** Follows redirects itself where it has headers to guard: `fetch` would pass all but a few of them on. */
async function send(address: URL, secret: Headers, range: string | undefined, signal: AbortSignal) {
  let url = address;
  let guarded = [...secret];
  for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
    const headers = new Headers(guarded);
    if (range) headers.set("range", range);
    const response = await fetch(url, {
      headers,
      signal,
      redirect: guarded.length > 0 ? "manual" : "follow",
    });
    const location = response.headers.get("location");
    // A bucket in another region wants another signature.
    const isMoved = response.headers.has("x-amz-bucket-region") && secret.has("x-amz-date");
    if (!REDIRECT_STATUSES.includes(response.status) || !location || isMoved) return response;
    await response.body?.cancel();
    url = new URL(location, url);
    if (url.origin !== address.origin) guarded = [];
  }
  throw new Error("too many redirects");
}

function reasonOf(error: unknown): string {
  const reason = messageOf((error instanceof Error && error.cause) || error) || messageOf(error);
  return reason.replace(/https?:\/\/\S+/gi, withoutCredentials);
}

function refusal(url: string, status: number): FileError {
  const advice =
    status === 401 || status === 403
      ? "Give a freshly signed URL, or credentials in the headers option."
      : "Check the address.";
  return new FileError(withoutCredentials(url), `the server answered with status ${status}. ${advice}`);
}

/** Tries both the request and the reading again after a passing failure. */
export function requester({ headers, stallMs = 20_000, retryMs = 250 }: HttpOptions): Requester {
  return async (url, { range, signal: shared, service }, take) => {
    // Many requests share a signal, and Node warns of more than ten listeners on one.
    const signal = shared && AbortSignal.any([shared]);
    const given = parseUrl(url);
    const secret = new Headers(headers);
    if (given.username || given.password) secret.set("authorization", basicAuthorization(given));
    given.username = given.password = "";

    for (let attempt = 1; ; attempt++) {
      signal?.throwIfAborted();
      const control = new AbortController();
      const stop = (): void => control.abort();
      signal?.addEventListener("abort", stop);
      let timer: ReturnType<typeof setTimeout> | undefined;
      const watch = (): void => {
        clearTimeout(timer);
        timer = setTimeout(() => control.abort(new Error(`no data came for ${stallMs / 1000} s`)), stallMs);
      };
      let wait = retryMs * 2 ** (attempt - 1);
      try {
        const { address = given, headers: signed } = (await service?.prepare()) ?? {};
        for (const [name, value] of new Headers(signed)) secret.set(name, value);
        watch();
        const response = await send(address, secret, range, control.signal);
        const { status } = response;
        if (status === 200 || status === 206 || status === 416)
          return await take({ status, headers: response.headers, body: piecesOf(response, watch) });
        if (!PASSING_STATUSES.includes(status)) {
          const isAbsent = status === 404 || status === 410;
          // Reading the body frees the connection for the next chunk.
          const body = isAbsent || service ? await response.text() : "";
          service?.check(response, body);
          if (isAbsent) return undefined;
          throw refusal(url, status);
        }
        const asked = Number(response.headers.get("retry-after")) * 1000;
        if (asked > wait) wait = Math.min(asked, MAX_RETRY_AFTER_MS);
        throw new Error(`the server answered with status ${status}`);
      } catch (error) {
        signal?.throwIfAborted();
        if (error instanceof FileError) throw error;
        if (attempt === ATTEMPTS || service?.once) {
          // The cause is left out, as it may quote the address with its credentials.
          const problem = `cannot be fetched after ${counted(attempt, "try", "tries")} (${reasonOf(error)})`;
          throw new FileError(
            withoutCredentials(url),
            `${problem}. ${service?.advice ?? "Check the address and the connection."}`,
          );
        }
      } finally {
        clearTimeout(timer);
        signal?.removeEventListener("abort", stop);
        stop();
      }
      await abortable(new Promise((resolve) => setTimeout(resolve, wait)), signal);
    }
  };
}
