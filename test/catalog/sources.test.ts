import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, renameSync, statSync, utimesSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { internals } from "../../src/common/internals.js";
import { scratchFolders } from "../support/scratch.js";
import { collectWarnings, firstPixel, importOne, open, tiff, write } from "./support.js";

const scratch = scratchFolders();
const warnings = collectWarnings();

/** A closed workspace in `study/ws`, beside the images and masks that it holds. */
async function study() {
  const base = scratch();
  const folder = write(join(base, "study"), {
    "data/img/a.tif": tiff({ value: 5 }),
    "data/img/b.tif": tiff(),
    "data/m/a.tif": tiff(),
  });
  const ws = await open(join(folder, "ws"));
  await ws.importImages(join(folder, "data/img"));
  await ws.importMasks(join(folder, "data/m"));
  await ws.close();
  return { base, folder };
}

test("a study that is copied reads its own files, and knows them at another import", async () => {
  const { base, folder } = await study();
  const copy = join(base, "copy");
  cpSync(folder, copy, { recursive: true });
  write(folder, { "data/img/a.tif": tiff({ value: 9 }) });
  const ws = await open(join(copy, "ws"));
  const image = await ws.image("a");
  expect([await image.path(), await firstPixel(image)]).toEqual([`${copy}/data/img/a.tif`, 5]);
  expect(await importOne(ws, join(copy, "data/img"))).toBe(image);
  expect([(await ws.importMasks(join(copy, "data/m")))[0]?.id, warnings]).toEqual([1, []]);
  expect((await importOne(ws, join(folder, "data/img/a.tif"))).id).toBe(3);
});

test("a workspace that is moved alone still finds its files", async () => {
  const { base, folder } = await study();
  renameSync(join(folder, "ws"), join(base, "alone"));
  const ws = await open(join(base, "alone"));
  expect(await firstPixel(await ws.image("a"))).toBe(5);
  expect((await ws.importMasks(join(folder, "data/m")))[0]?.id).toBe(1);
  expect((await importOne(ws, join(folder, "data/img"))).id).toBe(1);
});

test("moved files say how to relink, and relinking a folder reports what does not fit", async () => {
  const { base, folder } = await study();
  const ws = await open(join(folder, "ws"));
  const [a, b] = [await ws.image("a"), await ws.image("b")];
  const mask = await a.mask("m");
  await a.readPlane();
  const archive = join(base, "archive");
  renameSync(join(folder, "data"), archive);
  await expect(a.readPlane()).rejects.toThrow(/data\/img\/a.tif: is no longer there.*image.relink/);
  await expect(mask[internals].open()).rejects.toThrow("mask.relink");

  write(archive, { "img/b.tif": tiff({ width: 3 }), "b.tif": tiff() });
  const failures = [{ path: `${archive}/img/b.tif`, reason: expect.stringMatching(/was 8 × 6.*now 3 × 6/) }];
  expect(await ws.relink(join(folder, "data"), archive)).toEqual({ images: 1, masks: 1, failures });
  expect([await firstPixel(a), (await mask[internals].open()).source.size.x]).toEqual([5, 8]);
  await expect(b.relink(join(archive, "img/a.tif"))).rejects.toThrow("already image 1");
  await b.relink(join(archive, "b.tif"));
  expect(await importOne(ws, join(archive, "b.tif"))).toBe(b);
  await expect(ws.relink(join(folder, "dat"), archive)).rejects.toThrow("No image or mask");
});

test("a mask that is overwritten, even at the same size, is refused until it is accepted", async () => {
  const { folder } = await study();
  const mask = await (await (await open(join(folder, "ws"))).image("a")).mask("m");
  const path = join(folder, "data/m/a.tif");
  utimesSync(path, 1, 1);
  await mask[internals].open();
  write(folder, { "data/m/a.tif": tiff({ value: 2 }) });
  await expect(mask[internals].open()).rejects.toThrow(/has changed since the mask "m".*mask.relink/);
  await mask.relink(path);
  const { source } = await mask[internals].open();
  expect([...(await source.read({ level: 0, c: 0, z: 0, t: 0, x: 0, y: 0, width: 1, height: 1 }))]).toEqual([
    2,
  ]);
  expect(warnings).toEqual([expect.stringContaining("earlier measurements")]);
});

test("importing a rewritten image again keeps its id and tags, and its old mask is not laid on it", async () => {
  const { folder } = await study();
  const ws = await open(join(folder, "ws"));
  const image = await ws.image("a");
  await image.addTag("kept");
  write(folder, { "data/img/a.tif": tiff({ width: 20 }) });
  await expect(image.readPlane()).rejects.toThrow("has changed");
  expect(await importOne(ws, join(folder, "data/img"))).toBe(image);
  expect([image.size.x, (await image.readPlane()).width, await image.tags()]).toEqual([20, 20, ["kept"]]);
  await expect((await image.mask("m"))[internals].open()).rejects.toThrow(/8 × 6.*20 × 6/);
});

/** Serves one TIFF at every path, to those who give `secret` in the query or in a header. */
async function serve(secret: string) {
  const seen: string[] = [];
  const server = createServer(({ url, headers }, response) => {
    const shown = `${url} ${headers.authorization}`;
    seen.push(shown);
    response.writeHead(shown.includes(secret) ? 200 : 403).end(tiff({ value: 3 }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, seen };
}

test("credentials are not stored, go only to their host, and can be supplied again", async () => {
  const [first, second] = [await serve("hush-one"), await serve("hush-two")];
  const folder = scratch();
  const ws = await open(folder);
  const headers = { Authorization: "Bearer hush-one" };
  await ws.importImages(`${first.url}/a.tif`, { headers });
  const signed = await importOne(ws, `${second.url}/b.tif?sig=hush-two`);
  await signed.addMask(`${first.url}/b_mask.tif`);
  expect([signed.name, await signed.path(), await firstPixel(signed)]).toEqual([
    "b.tif",
    `${second.url}/b.tif`,
    3,
  ]);
  expect(second.seen.join()).not.toContain("hush-one");
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  const stored = files
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, "utf8"))
    .join();
  expect(stored).toContain("b_mask.tif");
  expect(stored).not.toContain("hush");

  const reopened = await open(folder, { access: "read-only" });
  const images = await reopened.images();
  for (const image of images) await expect(image.readPlane()).rejects.toThrow(/403.*ws.authorize/);
  await reopened.authorize(first.url, { headers });
  await reopened.authorize(`${second.url}/?sig=hush-two`);
  expect(await Promise.all(images.map(firstPixel))).toEqual([3, 3]);
});

test("URLs that differ only in a query that chooses the file are not taken for one", async () => {
  const { url } = await serve("");
  const image = await importOne(await open(), `${url}/download?id=1`);
  await expect(image.addMask(`${url}/download?id=2`)).rejects.toThrow("cannot tell the two apart");
});
