// An `s3://` URL spells its key as it is, like a path, so that names pair and sort as they do on a disk.
// Only what would be misread is percent-encoded: `?`, `#`, control characters, and a `%` that looks like an escape.

const PARTS = /^s3:\/\/([^/?]*)([^?]*)(.*)$/is;

export function isS3(path: string): boolean {
  return PARTS.test(path);
}

/** Leaves alone what is not valid UTF-8, such as the `%FB` of `5%FBS`. */
export function percentDecoded(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

/** A key, or a part of one, as it stands in an `s3://` URL. */
export function escapeKey(key: string): string {
  return key.replace(/%(?=[0-9a-f]{2})|[?#\p{Cc}]/giu, encodeURIComponent);
}

/** The one spelling of a URL, whether its key came percent-encoded or not. */
export function normalS3(url: string): string {
  const [, host = "", path = "", query = ""] = PARTS.exec(url) ?? [];
  return `s3://${host}${escapeKey(percentDecoded(path))}${query}`;
}

export function bucketAndKey(url: string): { bucket: string; key: string } {
  const [, host = "", path = ""] = PARTS.exec(url) ?? [];
  return { bucket: host.replace(/.*@/, ""), key: percentDecoded(path.slice(1)) };
}

/** As signatures want it. S3 would read a bare "+" as a space. */
export function strictlyEncoded(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** The HTTP address of an `s3://` object. A bucket with a dot in its name does not fit AWS's certificate as a host. */
export function s3Address(
  url: string,
  { endpoint, region }: { endpoint?: string; region?: string } = {},
): URL {
  const { bucket, key } = bucketAndKey(url);
  const rest = `${key.split("/").map(strictlyEncoded).join("/")}${PARTS.exec(url)?.[3] ?? ""}`;
  if (endpoint) return new URL(`${endpoint.replace(/\/+$/, "")}/${bucket}/${rest}`);
  const domain = region?.startsWith("cn-") ? "amazonaws.com.cn" : "amazonaws.com";
  const service = region ? `s3.${region}.${domain}` : `s3.${domain}`;
  return new URL(
    /[._A-Z]/.test(bucket) ? `https://${service}/${bucket}/${rest}` : `https://${bucket}.${service}/${rest}`,
  );
}
