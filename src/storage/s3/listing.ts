import { FileError } from "../../common/errors.js";
import { decodeText } from "../../common/text.js";
import { childNamed, childrenNamed, parseXml, type XmlElement } from "../../common/xml.js";
import type { FileInfo } from "../files.js";
import { collect } from "../http.js";
import type { Requester } from "../http-request.js";
import { percentDecoded, strictlyEncoded } from "./urls.js";

export interface Listing {
  bucket: string;
  prefix: string;
  /** Also lists what is in the folders below. */
  deep?: boolean;
  /** Stops at the first key. */
  first?: boolean;
  signal?: AbortSignal | undefined;
}

const textIn = (element: XmlElement, name: string) => childNamed(element, name)?.text ?? "";

/** What lies under a prefix, by key, over all pages. A folder's key ends with a slash. Nothing if the server has no lists. */
export async function listKeys(
  requestWith: (query: string) => Requester,
  { bucket, prefix, deep, first, signal }: Listing,
): Promise<Map<string, FileInfo> | undefined> {
  const url = `s3://${bucket}`;
  const found = new Map<string, FileInfo>();
  const tokens = new Set<string>();
  for (let token = ""; ; ) {
    const query = Object.entries({
      "continuation-token": token,
      delimiter: deep ? "" : "/",
      // XML cannot hold every character that a key can.
      "encoding-type": "url",
      "list-type": "2",
      "max-keys": first ? "1" : "",
      prefix,
    }).flatMap(([name, value]) => (value ? `${name}=${strictlyEncoded(value)}` : []));
    const body = await requestWith(query.join("&"))(url, { signal }, async (answer) =>
      decodeText(await collect(answer.body)),
    );
    if (!body?.includes("ListBucketResult")) {
      if (!token) return undefined;
      throw new FileError(`${url}/${prefix}`, "its listing broke off. Try again.");
    }
    const page = await parseXml(body, url);
    const keyOf = (text: string) =>
      textIn(page, "EncodingType") === "url" ? percentDecoded(text.replaceAll("+", " ")) : text;
    for (const folder of childrenNamed(page, "CommonPrefixes"))
      found.set(keyOf(textIn(folder, "Prefix")), { kind: "folder", size: 0 });
    for (const file of childrenNamed(page, "Contents")) {
      found.set(keyOf(textIn(file, "Key")), {
        kind: "file",
        size: Number(textIn(file, "Size")),
        modified: Date.parse(textIn(file, "LastModified")) || undefined,
        etag: textIn(file, "ETag") || undefined,
      });
    }
    if (textIn(page, "IsTruncated") !== "true" || (first && found.size > 0)) return found;
    token = textIn(page, "NextContinuationToken");
    if (!token || tokens.size === tokens.add(token).size)
      throw new FileError(
        `${url}/${prefix}`,
        "the server lists only a part of this folder. Give its files one by one.",
      );
  }
}
