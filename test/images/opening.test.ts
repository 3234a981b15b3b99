import { readdirSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { looksLikeImage, openImageFile, registerReader } from "../../src/images/open.js";
import { readPlane } from "../../src/images/read-plane.js";
import type { ImageReader } from "../../src/images/reader.js";
import { encodeTiff } from "../../src/images/write-tiff.js";
import { disk } from "../../src/storage/disk.node.js";
import { scratchFolders } from "../support/scratch.js";
import { countingDisk, failureOf, pixelsAt, writeTree, zarray } from "./support.js";

const tiff = encodeTiff({ width: 3, height: 2, dtype: "uint8", planes: [Uint8Array.of(1, 2, 3, 4, 5, 6)] });
const folder = writeTree(scratchFolders()(), {
  "image.dat": tiff,
  "._image.tif": "attributes",
  "broken.tif": "not a TIFF",
  "empty.png": "",
  "cells.csv": "id,area\n1,2\n",
  README: "Read me.",
  "meeting.ics": "BEGIN:VCALENDAR",
  "rois.ome.xml": "<OME><ROI/></OME>",
  "rois.zip": zipSync({ "1.roi": new Uint8Array(4) }),
  "it's a scan.czi": "ZISRAWFILE",
  scan: "ZISRAWFILE",
  "scan.lif": "p",
  "plain/notes.txt": "",
  "store/.zattrs": { multiscales: [{ axes: ["y", "x"], datasets: [{ path: "0" }] }] },
  "store/0/.zarray": zarray([4, 4]),
  "broken-store/zarr.json": "{",
  "broken.ome.zarr/0/0.0": "",
  "table.zarr/.zgroup": { zarr_format: 2 },
  "own.raw": "RAW!",
});
const at = (name: string) => join(folder, name);

test("a walk takes images, vendors' files and damaged images, and nothing else", async () => {
  const taken = [];
  for (const name of readdirSync(folder).sort()) if (await looksLikeImage(at(name), disk)) taken.push(name);
  expect(taken).toEqual([
    "broken-store",
    "broken.ome.zarr",
    "broken.tif",
    "empty.png",
    "image.dat",
    "it's a scan.czi",
    "scan",
    "scan.lif",
    "store",
  ]);
  expect(await looksLikeImage(at("absent.tif"), disk)).toBe(false);
});

test.each([
  ["absent.tif", "does not exist"],
  ["broken.tif", "is truncated or damaged"],
  ["empty.png", "it is empty"],
  ["cells.csv", "is not an image"],
  ["plain", "is a folder"],
  ["table.zarr", "without OME-Zarr metadata"],
  ["scan", "Zeiss CZI"],
  ["it's a scan.czi", "s a scan.czi' 'it'\\''s a scan.ome.zarr'"],
])("opening %s says why it cannot be read", async (name, words) => {
  const error = await failureOf(at(name));
  expect(error).toMatchObject({ name: "FileError", file: at(name) });
  expect(error?.message).toContain(words);
});

test("a small file is recognised by content, and opened in one read", async () => {
  const { files, reads } = countingDisk();
  expect((await pixelsAt(at("image.dat"), files)).channels).toEqual([{ name: "Channel 1" }]);
  expect(reads).toHaveLength(1);
});

test.each([
  [{ c: 1 }, "c must be 0 for this image, not 1."],
  [{ z: -1 }, "z must be 0"],
  [{ t: 0.5 }, "t must be 0"],
  [{ level: "0" }, 'level must be 0 for this image, not "0".'],
  [{ levle: 0 }, 'Did you mean "level"?'],
])("readPlane refuses %j", async (options, message) => {
  await expect(readPlane(await pixelsAt(at("image.dat")), options as object)).rejects.toThrow(message);
});

describe("a user's reader", () => {
  const good = { size: { x: 2, y: 1 }, dtype: "uint16", read: async () => Uint16Array.of(7, 8) };

  function register(file: unknown, recognizes: ImageReader["recognizes"] = () => true) {
    const remove = registerReader({ format: "Raw", recognizes, open: async () => file as never });
    onTestFinished(remove);
    return remove;
  }
  const fileOf = (pixels: object) => ({ series: [{ pixels: async () => pixels }] });

  test("comes first, has its defaults filled in, and can be removed", async () => {
    const remove = register(fileOf(good));
    const file = await openImageFile(at("image.dat"), disk);
    expect(file).toMatchObject({ format: "Raw", usedFiles: [at("image.dat")], series: [{ key: "0" }] });
    expect([...(await readPlane(await pixelsAt(at("image.dat")))).data]).toEqual([7, 8]);
    expect(await looksLikeImage(at("own.raw"), disk)).toBe(true);
    remove();
    expect((await openImageFile(at("image.dat"), disk)).format).toBe("OME-TIFF");
  });

  test.each([
    [{ series: [] }, "at least one series"],
    [fileOf({ ...good, size: { x: 2.5, y: 1 } }), "positive whole numbers"],
    [fileOf({ ...good, dtype: "short" }), "a dtype from"],
    [fileOf({ ...good, channels: ["DNA"] }), "give 1 channels"],
    [fileOf({ ...good, read: async () => Uint8Array.of(7, 8) }), "Uint16Array of 2"],
    [fileOf({ ...good, read: async () => Uint16Array.of(7) }), "Uint16Array of 2"],
    [fileOf({ ...good, read: () => JSON.parse("{") }), "cannot be read as Raw"],
  ])("is held to the interface (%#)", async (file, words) => {
    register(file);
    const error = await failureOf(at("own.raw"));
    expect(error).toMatchObject({ file: at("own.raw"), message: expect.stringContaining(words) });
  });

  test("must have its parts", () => {
    expect(() => registerReader({ format: "Raw" } as never)).toThrow(/recognizes\(location\) and open/);
  });

  test("is not asked for a plane over the limit", async () => {
    register(fileOf({ ...good, size: { x: 30_000, y: 30_000 } }));
    await expect(readPlane(await pixelsAt(at("own.raw")))).rejects.toThrow(/limit of 1 GiB/);
  });
});
