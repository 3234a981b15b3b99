import { FileError } from "../common/errors.js";
import type { Files } from "./files.js";
import { isS3 } from "./s3/urls.js";

const URL_PARTS = /^((?:https?|s3):\/\/)([^/?#]*@)?([^/?#]*)([^?#]*)(\?[^#]*)?/i;

export function isUrl(path: string): boolean {
  return URL_PARTS.test(path);
}

/** Disks and buckets have folders. A web server is never asked for a list. */
export function hasFolders(path: string): boolean {
  return !isUrl(path) || isS3(path);
}

/** Splits by pattern, not with `URL`, so that even an address that is not valid can be shown safely. */
function partsOf(url: string) {
  const [, scheme = "", user = "", host = "", path = "", query = ""] = URL_PARTS.exec(url) ?? [];
  return { scheme, user, host, path, query };
}

/** A URL without its user, password and query: the form to store, show or put in an error. Paths pass unchanged. */
export function withoutCredentials(url: string): string {
  if (!isUrl(url)) return url;
  // A password that holds an unescaped "/", "?" or "#" would otherwise pass for a port and a path.
  const { scheme, host, path } = partsOf(URL.canParse(url) ? url : url.replace(/\/\/.*@/, "//"));
  return scheme + host + path;
}

export function parseUrl(url: string): URL {
  if (URL.canParse(url) && partsOf(url).host) return new URL(url);
  throw new FileError(
    withoutCredentials(url),
    "is not a valid URL. Special characters in a password must be percent-encoded.",
  );
}

/**
 * Adds the credentials of `url` to each request for its host. Readers then work with plain addresses,
 * so they can join them like paths and cannot leak a secret, while a signature still reaches every chunk.
 */
export function withCredentialsOf(url: string, files: Files): Files {
  const { scheme, user, host, query } = partsOf(url);
  if (!user && !query) return files;
  const signed = (address: string): string => {
    const other = partsOf(address);
    return other.scheme === scheme && other.host === host
      ? scheme + user + host + other.path + (other.query || query)
      : address;
  };
  return {
    resolve: (path) => files.resolve(path),
    stat: (path, signal) => files.stat(signed(path), signal),
    read: (path, options) => files.read(signed(path), options),
    list: (path) => files.list(signed(path)),
    tree: async (path) => files.tree?.(signed(path)),
  };
}
