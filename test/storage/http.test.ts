import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { openImageFile } from "../../src/images/open.js";
import { encodeTiff } from "../../src/images/write-tiff.js";
import { disk } from "../../src/storage/disk.node.js";
import type { HttpOptions } from "../../src/storage/http.js";
import { withoutCredentials } from "../../src/storage/http-urls.js";
import { s3Address } from "../../src/storage/s3/urls.js";
import { withUrls } from "../../src/storage/with-urls.js";
import { allBytes, failureOf, pixelsAt, zarray } from "../images/support.js";
import { useAws } from "../support/bucket.js";

const DIGITS = Buffer.from("0123456789");
const json = (value: unknown) => Buffer.from(JSON.stringify(value));
const STORE = {
  ".zattrs": json({ multiscales: [{ axes: ["y", "x"], datasets: [{ path: "a #1" }] }] }),
  "a #1/.zarray": json({ ...zarray([2, 2]), chunks: [1, 2], fill_value: 9, dimension_separator: "." }),
  "a #1/0.0": Buffer.of(1, 2),
};
const CONTENT: Record<string, Uint8Array> = {
  "/digits": DIGITS,
  "/image.tif": encodeTiff({ width: 2, height: 2, dtype: "uint8", planes: [Uint8Array.of(1, 2, 9, 9)] }),
  "/store.zip": zipSync(STORE),
  ...Object.fromEntries(Object.entries(STORE).map(([name, bytes]) => [`/store/${name}`, bytes])),
};
const DENIED = "<Error><Code>AccessDenied</Code></Error>";

/** Answers first. Giving nothing leaves the request to the well-behaved server. */
type Quirk = (request: IncomingMessage, response: ServerResponse, nth: number) => unknown;

const contentOf = ({ url = "" }: IncomingMessage) => CONTENT[decodeURIComponent(url.replace(/\?.*/, ""))];

async function serve(quirk?: Quirk) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, response) => {
    requests.push(request);
    if (quirk?.(request, response, requests.length)) return;
    const bytes = contentOf(request);
    if (request.method !== "GET" || !bytes) return void response.writeHead(bytes ? 405 : 404).end();
    const [start, last] = request.headers.range?.match(/\d+/g)?.map(Number) ?? [];
    if (start === undefined || last === undefined) return void response.end(bytes);
    if (start >= bytes.length) return void response.writeHead(416).end();
    const part = bytes.subarray(start, last + 1);
    response
      .writeHead(206, { "content-range": `bytes ${start}-${start + part.length - 1}/${bytes.length}` })
      .end(part);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests };
}

const client = (options?: HttpOptions) => withUrls(disk, { retryMs: 1, ...options });
const text = async (bytes: Promise<Uint8Array | undefined>) => new TextDecoder().decode(await bytes);

describe.each<[string, Quirk | undefined]>([
  ["honours ranges", undefined],
  ["ignores ranges", (request, response) => contentOf(request) && response.end(contentOf(request))],
  [
    "states no length",
    (request, response) => contentOf(request) && response.writeHead(200).end(contentOf(request)),
  ],
  ["fails now and then", (_, response, nth) => nth % 2 === 1 && nth < 6 && response.writeHead(503).end()],
  [
    "lists folders",
    (request, response) => request.url === "/store" && response.end("<!DOCTYPE html><ul></ul>"),
  ],
])("a server that %s", (_, quirk) => {
  test("gives sizes, ranges and absence", async () => {
    const [{ url }, files] = [await serve(quirk), client()];
    expect(await files.stat(`${url}/digits`)).toMatchObject({ kind: "file", size: 10 });
    const range = (offset: number, length: number) =>
      text(files.read(`${url}/digits`, { range: { offset, length } }));
    expect([await range(2, 3), await range(8, 5), await range(12, 1), await range(3, 0)]).toEqual([
      "234",
      "89",
      "",
      "",
    ]);
    expect([await files.read(`${url}/absent`), await files.stat(`${url}/absent`)]).toEqual([
      undefined,
      undefined,
    ]);
  });

  test.each(["image.tif", "store", "store/", "store.zip"])("gives the pixels of %s", async (name) => {
    const { url } = await serve(quirk);
    expect([...(await allBytes(await pixelsAt(`${url}/${name}`, client())))]).toEqual([1, 2, 9, 9]);
  });
});

test("a file whose server ignores ranges is fetched once", async () => {
  const [{ url, requests }, files] = [await serve((_, response) => response.end(DIGITS)), client()];
  for (const offset of [0, 4, 8]) await files.read(`${url}/digits`, { range: { offset, length: 2 } });
  expect(requests).toHaveLength(1);
});

describe("failures", () => {
  const halfWay = (response: ServerResponse, then?: () => void) => {
    response.writeHead(200, { "content-length": 10 }).write("01234", then);
    return true;
  };

  test.each<[string, Quirk]>([
    ["never answers", () => true],
    ["stalls in the body", (_, response) => halfWay(response)],
    ["drops the connection in the body", (_, response) => halfWay(response, () => response.destroy())],
    [
      "sends the wrong range",
      (_, response) => response.writeHead(206, { "content-range": "bytes 5-6/10" }).end("56"),
    ],
  ])("a server that %s once is asked again", async (_, quirk) => {
    const { url } = await serve((request, response, nth) => nth === 1 && quirk(request, response, nth));
    const read = client({ stallMs: 400 }).read(`${url}/digits`, { range: { offset: 0, length: 10 } });
    expect(await text(read)).toBe("0123456789");
  });

  test("retries end, in an error that names the address", async () => {
    const { url, requests } = await serve((_, response) => response.writeHead(500).end());
    await expect(client().read(`${url}/digits`)).rejects.toThrow(
      `${url}/digits: cannot be fetched after 4 tries (the server answered with status 500)`,
    );
    expect(requests).toHaveLength(4);
    const silent = await serve(() => true);
    await expect(client({ stallMs: 20 }).read(`${silent.url}/digits`)).rejects.toThrow(/no data came/);
  });

  test("a chunk that cannot be fetched is an error, not the fill value", async () => {
    const { url } = await serve(
      (request, response) => request.url?.endsWith("1.0") && response.writeHead(502).end(),
    );
    expect((await failureOf(`${url}/store`, client()))?.message).toMatch(/1\.0: cannot be fetched/);
  });

  test("an abort ends the wait", async () => {
    const control = new AbortController();
    const { url } = await serve(() => control.abort(new Error("Interrupted.")) ?? true);
    await expect(client().read(`${url}/digits`, { signal: control.signal })).rejects.toThrow("Interrupted.");
  });

  test("a URL cannot be written, and a login page is no image", async () => {
    const { url } = await serve(
      (request, response) => request.url === "/a.tif" && response.end("<html>Log in</html>"),
    );
    await expect(client().write(`${url}/a`, DIGITS)).rejects.toThrow(/can only be read/);
    expect((await failureOf(`${url}/a.tif`, client()))?.message).toContain("gives a web page");
  });
});

describe("credentials", () => {
  test.each([
    ["https://me:pw@host.example/a/b.zarr?sig=1#top", "https://host.example/a/b.zarr"],
    ["https://me:p/w?d@host.example/a", "https://host.example/a"],
    ["s3://bucket/a@b.tif?x=1", "s3://bucket/a@b.tif"],
    ["/data/what?.tif", "/data/what?.tif"],
  ])("%s is shown as %s", (url, shown) => {
    expect(withoutCredentials(url)).toBe(shown);
  });

  test("reach every chunk of a store, and appear in no result", async () => {
    const { url, requests } = await serve();
    const secret = `${url.replace("//", "//me:p%40ss@")}/store?sig=a%2Fb`;
    const files = client({ headers: { "X-Key": "k" } });
    expect((await openImageFile(secret, files)).usedFiles).toEqual([`${url}/store`]);
    expect(await failureOf(secret, files)).toBeUndefined();
    const sent = requests.map(({ url = "", headers }) =>
      [url.split("?")[1], headers.authorization, headers["x-key"]].join(),
    );
    expect(new Set(sent)).toEqual(new Set([`sig=a%2Fb,Basic ${btoa("me:p@ss")},k`]));
  });

  test("that have expired are an error, which does not quote them", async () => {
    const { url } = await serve(
      (request, response) => request.url?.includes("0.0") && response.writeHead(403).end(DENIED),
    );
    const error = await failureOf(`${url}/store?sig=SECRET`, client());
    expect(error?.message).toContain("status 403");
    expect(JSON.stringify([error, error?.stack])).not.toContain("SECRET");
    expect(() => client({ headers: { a: "SECRET\nb" } })).toThrow(/^(?!.*SECRET)/s);
  });

  test("follow a redirect within their origin, and no further", async () => {
    const other = await serve();
    const redirects: Record<string, string> = { "/first": "/second", "/second": `${other.url}/digits` };
    const { url, requests } = await serve((request, response) =>
      response.writeHead(302, { location: redirects[request.url ?? ""] }).end(),
    );
    const read = client({ headers: { "X-Key": "k" } }).read(`${url}/first`, {
      range: { offset: 1, length: 2 },
    });
    expect(await text(read)).toBe("12");
    expect([...requests, ...other.requests].map(({ headers }) => headers["x-key"])).toEqual([
      "k",
      "k",
      undefined,
    ]);
  });
});

describe("S3", () => {
  test.each([
    ["s3://bucket/a b/c+d.zarr", undefined, "https://bucket.s3.amazonaws.com/a%20b/c%2Bd.zarr"],
    ["s3://my.bucket/a", "eu-west-1", "https://s3.eu-west-1.amazonaws.com/my.bucket/a"],
  ])("%s maps to its HTTPS address", (url, region, address) => {
    expect(s3Address(url, { region }).href).toBe(address);
  });

  test("a public bucket's denial of a missing key is absence", async () => {
    const { url } = await serve(
      (request, response) => !contentOf(request) && response.writeHead(403).end(DENIED),
    );
    useAws(url);
    expect([...(await allBytes(await pixelsAt("s3://store", client({ s3Endpoint: url }))))]).toEqual([
      1, 2, 9, 9,
    ]);
  });

  test("any other 403 is an error", async () => {
    const { url } = await serve((_, response) => response.writeHead(403).end("Forbidden"));
    await expect(client().read(`${url}/digits`)).rejects.toThrow(/status 403/);
  });
});
