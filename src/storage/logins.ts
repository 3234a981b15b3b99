import { InputError } from "../common/errors.js";
import { baseName, imageStem } from "../common/file-names.js";
import type { Files, WritableFiles } from "./files.js";
import { isUrl, withCredentialsOf, withoutCredentials } from "./http-urls.js";
import { withUrls } from "./with-urls.js";

/** How to reach a URL. A workspace never stores these. */
export interface LoginOptions {
  /** Sent with each request to the URL's host, and to no other. */
  headers?: Record<string, string>;
  /** For `s3://` URLs whose bucket is not at AWS. */
  s3Endpoint?: string;
}

export const LOGIN_OPTIONS = ["headers", "s3Endpoint"];

const hostOf = (url: string) => withoutCredentials(url).split("/", 3).join("/");
const SIGNING_PARAMETER = /sig|token|key|credential|expires|auth|policy|^x-|^s[a-z]{1,4}$/i;

/** The part of a URL's query that may choose the file, as in `download?id=7`. */
function choiceIn(url: string): string {
  const { pathname, searchParams } = new URL(url);
  if (imageStem(pathname) !== baseName(pathname)) return "";
  return JSON.stringify([...searchParams].filter(([name]) => !SIGNING_PARAMETER.test(name)));
}

/** Holds a workspace's passwords, signatures and headers in memory, so that all else sees only plain URLs. */
export class Logins {
  /** Adds to each request what is known for its URL. */
  readonly files: WritableFiles;
  readonly #local: WritableFiles;
  readonly #byHost = new Map<string, { options: LoginOptions; files: Files }>();
  /** URLs as they were given, by their plain form. Each also serves all that lies under it. */
  readonly #given = new Map<string, string>();

  constructor(local: WritableFiles) {
    this.#local = local;
    const plain = withUrls(local);
    const filesFor = (path: string): Files => {
      if (!isUrl(path)) return plain;
      const files = this.#byHost.get(hostOf(path))?.files ?? plain;
      return withoutCredentials(path) === path ? withCredentialsOf(this.#givenFor(path), files) : files;
    };
    this.files = {
      resolve: plain.resolve,
      write: plain.write,
      stat: (path, signal) => filesFor(path).stat(path, signal),
      read: (path, options) => filesFor(path).read(path, options),
      list: (path) => filesFor(path).list(path),
      tree: async (path) => filesFor(path).tree?.(path),
    };
  }

  /** Takes note of a path's or URL's credentials, and gives its absolute form without them. */
  admit(given: string, { headers, s3Endpoint }: LoginOptions = {}): string {
    const full = this.files.resolve(given);
    if (!isUrl(full)) return full;
    const plain = withoutCredentials(full).replace(/\/+$/, "");
    if (headers !== undefined || s3Endpoint !== undefined) {
      const known = this.#byHost.get(hostOf(plain))?.options;
      const options = { headers: headers ?? known?.headers, s3Endpoint: s3Endpoint ?? known?.s3Endpoint };
      this.#byHost.set(hostOf(plain), { options, files: withUrls(this.#local, options) });
    }
    if (withoutCredentials(full) === full) return plain;
    const earlier = this.#given.get(plain);
    if (earlier !== undefined && choiceIn(earlier) !== choiceIn(full)) {
      throw new InputError(
        `${plain} was given before with another query. A workspace keeps URLs without their queries, which may ` +
          "be secret, so it cannot tell the two apart. Download the files, or use URLs whose paths differ.",
      );
    }
    this.#given.set(plain, full);
    return plain;
  }

  #givenFor(url: string): string {
    for (let above = url; above.includes("//"); above = above.slice(0, above.lastIndexOf("/"))) {
      const given = this.#given.get(above);
      if (given !== undefined) return given;
    }
    return url;
  }
}
