import { execFile } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { internals } from "../../src/common/internals.js";
import { halvingPyramid } from "../../src/images/halving.js";
import { type Image, type MaskFile, openWorkspace } from "../../src/index.js";
import { MaskObjects } from "../../src/masks/mask-objects.js";
import { Survey } from "../../src/masks/survey.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { root } from "../support/shared.js";
import { collectWarnings } from "../support/study.js";

const scratch = scratchFolders();
const slide = scratch();
const [OVERVIEW_WIDTH, FIRST_TILE] = [513, { level: 3, c: 0, z: 0, t: 0, x: 0, y: 0 }];
const blocksRead = vi.spyOn(Survey.prototype, "add");
let truth: { objects: number[][]; others: number };
let cache: string;

beforeAll(async () => {
  truth = await python("masks/make_flat_slide.py", slide);
});
beforeEach(() => {
  cache = join(scratch(), "cache");
  vi.stubEnv("CYTOLENS_CACHE_DIR", cache).stubEnv("CYTOLENS_CACHE_SIZE", "1GB");
});
afterEach(() => void vi.unstubAllEnvs());

async function imageOf(path: string) {
  // A file that changed within the millisecond in which it is opened is not cached.
  await setTimeout(20);
  return (await (await openWorkspace()).importImages(path))[0] as Image;
}

/** In a workspace of its own, which shares nothing with an earlier one but the disk. */
async function opened(file: string | MaskFile): Promise<MaskObjects> {
  const mask = await (await imageOf(join(slide, "raw.tif"))).addMask(file);
  blocksRead.mockClear();
  return MaskObjects.of((await mask[internals].open()).source, 0, mask.fileName);
}

async function objectsOf(objects: MaskObjects): Promise<number[][]> {
  const survey = await objects.survey();
  const rows = objects.index.ids.flatMap((id, object) => {
    const { from, to } = survey.bounds(object);
    return survey.has(object) ? [[Number(id), survey.area(object), from.x, to.y]] : [];
  });
  expect(rows).toHaveLength(survey.objectCount);
  return rows.sort(([a = 0], [b = 0]) => a - b);
}

async function expectOverview({ pyramid }: MaskObjects): Promise<void> {
  const stored = readFileSync(join(slide, "overview.bin"));
  for (const [x, y] of [
    [1, 1],
    [0, 0],
  ] as const) {
    const { data, width, height } = await pyramid.readTile({ ...FIRST_TILE, x, y });
    const expected = Uint16Array.from({ length: width * height }, (_, at) =>
      stored.readUint16LE(2 * ((512 * y + Math.floor(at / width)) * OVERVIEW_WIDTH + 512 * x + (at % width))),
    );
    expect(Buffer.from(data.buffer).equals(Buffer.from(expected.buffer))).toBe(true);
  }
}

const entries = () => readdirSync(cache).map((name) => join(cache, name));

test.each(["tiles.tif", "strips.tif"])(
  "one pass over %s gives its objects and small levels, and a copy of it needs none",
  async (name) => {
    const first = await opened(join(slide, name));
    await expectOverview(first);
    expect(await objectsOf(first)).toEqual(truth.objects);
    const blocks = blocksRead.mock.calls.map(([block]) => JSON.stringify(block));
    expect(blocks).toEqual([...new Set(blocks)]);
    expect(blocks.length).toBeGreaterThan(9);

    const copy = join(scratch(), "copy.tif");
    copyFileSync(join(slide, name), copy);
    const second = await opened(copy);
    // A tile that was shown first gives the objects other indices than they had.
    second.index.runs((await second.pyramid.readTile({ ...FIRST_TILE, level: 0, x: 5, y: 6 })).data);
    expect(await objectsOf(second)).toEqual(truth.objects);
    await expectOverview(second);
    const corner = { z: 0, x: 0, y: 0, width: 1, height: 1 };
    const inCorner = async (objects: MaskObjects) =>
      Array.from((await objects.survey()).objectsIn(corner), (object) => objects.index.ids[object]);
    expect(await inCorner(second)).toEqual(expect.arrayContaining([1, 2, 41]));
    expect(blocksRead).not.toHaveBeenCalled();
  },
);

test("a tile of the overview reads only the blocks under it", async () => {
  const objects = await opened(join(slide, "tiles.tif"));
  await objects.pyramid.readTile({ ...FIRST_TILE, x: 1, y: 1 });
  expect(blocksRead).toHaveBeenCalledTimes(1);
});

test("other content of the same name, size and time, or another part of a file, is read anew", async () => {
  const path = join(scratch(), "mask.tif");
  const count = async (file: string | MaskFile) => (await (await opened(file)).survey()).objectCount;
  for (const [name, expected] of [
    ["raw.tif", truth.objects.length],
    ["other.tif", truth.others],
  ] as const) {
    copyFileSync(join(slide, name), path);
    utimesSync(path, 1e9, 1e9);
    expect(await count(path)).toBe(expected);
  }
  expect(await count({ path: join(slide, "both.tif"), part: 0 })).toBe(truth.objects.length);
  expect(await count({ path: join(slide, "both.tif"), part: 1 })).toBe(truth.others);
});

test("what was read of a file that changed while it was open is not kept", async () => {
  const path = join(scratch(), "mask.tif");
  copyFileSync(join(slide, "raw.tif"), path);
  const objects = await opened(path);
  await objects.pyramid.readTile({ ...FIRST_TILE, x: 1, y: 1 });
  copyFileSync(join(slide, "other.tif"), path);
  await objects.survey();
  expect(await objectsOf(await opened(join(slide, "raw.tif")))).toEqual(truth.objects);
});

test("a damaged or cut entry is made again", async () => {
  await (await opened(join(slide, "tiles.tif"))).survey();
  const [entry = ""] = entries();
  const whole = readFileSync(entry);
  for (const damaged of [whole.subarray(0, 5000), Buffer.from(whole).fill(1, 4000, 4001), Buffer.of()]) {
    writeFileSync(entry, damaged);
    expect(await objectsOf(await opened(join(slide, "tiles.tif")))).toEqual(truth.objects);
    expect(statSync(entry).size).toBe(whole.length);
  }
});

test("it stays within its bound, drops what a kill left, and touches nothing else", async () => {
  await (await opened(join(slide, "tiles.tif"))).survey();
  const [oldest = ""] = entries();
  const [draft, foreign] = [`${oldest}.${crypto.randomUUID()}.tmp`, join(cache, "thesis.cache")];
  for (const path of [draft, foreign]) {
    writeFileSync(path, "half");
    utimesSync(path, 1e9, 1e9);
  }
  vi.stubEnv("CYTOLENS_CACHE_SIZE", `${Math.round((1.5 * statSync(oldest).size) / 1000)} kB`);
  await (await opened(join(slide, "strips.tif"))).survey();
  expect(entries()).toHaveLength(2);
  expect(entries()).not.toContain(oldest);
  expect(entries()).toContain(foreign);
});

test("two processes can fill it at once, and the command shows and clears it", async () => {
  const run = async (...args: string[]) =>
    (await promisify(execFile)(process.execPath, args, { cwd: root })).stdout;
  writeFileSync(join(slide, "cells.csv"), "label,CD8\n1,5\n");
  const [image, mask, table] = ["raw.tif", "tiles.tif", "cells.csv"].map((name) =>
    JSON.stringify(join(slide, name)),
  );
  const script = `const viewer = await (await import("cytolens")).view(${image}, { mask: ${mask}, table: ${table} });
    const { matched, objectsWithoutRow } = await viewer.linkReport();
    console.log(String(matched + objectsWithoutRow));`;
  const count = () => run("--input-type=module", "-e", script);
  expect((await Promise.all([count(), count()])).map(Number)).toEqual([
    truth.objects.length,
    truth.objects.length,
  ]);
  expect(await objectsOf(await opened(join(slide, "tiles.tif")))).toEqual(truth.objects);
  expect(blocksRead).not.toHaveBeenCalled();

  const command = (...args: string[]) => run("dist/kernel-bridge/command.js", "cache", ...args);
  expect(await command()).toMatch(/cache\nIt holds 1 entry, 0\.\d MB of at most 1,000 MB/);
  expect(await command("--clear")).toContain("0 entries");
  expect(entries()).toEqual([]);
});

test.each([
  ["CYTOLENS_CACHE_SIZE", "0", undefined],
  ["CYTOLENS_CACHE_SIZE", "lots", /CYTOLENS_CACHE_SIZE is "lots"/],
  ["CYTOLENS_CACHE_DIR", join(slide, "raw.tif"), /cannot be written.*Set CYTOLENS_CACHE_DIR/],
])("with %s=%s nothing is cached, and the result is the same", async (name, value, warning) => {
  vi.stubEnv(name, value);
  const warnings = collectWarnings();
  expect(await objectsOf(await opened(join(slide, "tiles.tif")))).toEqual(truth.objects);
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
  expect(entries).toThrow("ENOENT");
});

test("the small levels of an image without a pyramid are kept too", async () => {
  const tileOf = async (name: string) => {
    const pixels = await (await imageOf(join(slide, name)))[internals].pixels();
    const read = vi.spyOn(pixels, "read");
    const { data } = await halvingPyramid(pixels, "mean").readTile(FIRST_TILE);
    return { bytes: Buffer.from(data.buffer), reads: read.mock.calls.length };
  };
  const [first, second, other] = [
    await tileOf("raw.tif"),
    await tileOf("raw.tif"),
    await tileOf("other.tif"),
  ];
  expect([first.reads > 0, second.reads]).toEqual([true, 0]);
  expect([second, other].map(({ bytes }) => bytes.equals(first.bytes))).toEqual([true, false]);
});
