import { join } from "node:path";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { ARRAY_OF, type PixelType } from "../../src/images/pixel-source.js";
import { encodePng } from "../../src/images/write-png.js";
import { encodeTiff } from "../../src/images/write-tiff.js";
import { python } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";
import { pixelsAt, writeTree } from "./support.js";

const scratch = scratchFolders();
const hexOf = (...arrays: ArrayBufferView[]) =>
  arrays.map(({ buffer }) => Buffer.from(buffer).toString("hex")).join("");

async function readBack(tree: Record<string, Uint8Array>) {
  const folder = writeTree(scratch(), tree);
  const paths = Object.keys(tree).map((name) => join(folder, name));
  return { paths, found: Object.values(await python<object>("images/read_written.py", ...paths)) };
}

test("tifffile reads every pixel type, in one strip or several", async () => {
  const images = (Object.keys(ARRAY_OF) as PixelType[]).map((dtype) => {
    const planes = [1, 3].map((step) => {
      const plane = new ARRAY_OF[dtype](301 * 240);
      for (const index of plane.keys())
        plane[index] = dtype.endsWith("int64") ? BigInt(index * step) << 40n : index * step;
      return plane;
    });
    return { width: 301, height: 240, dtype, planes };
  });
  const { found } = await readBack(
    Object.fromEntries(images.map((image) => [`${image.dtype}.tif`, encodeTiff(image)])),
  );
  for (const [index, { dtype, planes }] of images.entries()) {
    expect(found[index]).toMatchObject({ shape: [2, 240, 301], dtype: dtype.replace("float16", "float32") });
    expect(found[index].hex === hexOf(...planes), dtype).toBe(true);
  }
});

test("names, colours and the pixel size come through, whatever the names hold", async () => {
  const channels = [
    { name: '<CD8 & "α">\n🔬', color: "#ff8000" },
    { name: "DNA", color: "#0000ff" },
  ];
  const planes = channels.map(() => new Uint16Array(6));
  const { paths, found } = await readBack({
    "a.ome.tif": encodeTiff({ width: 3, height: 2, dtype: "uint16", planes, channels, pixelSize: 0.65 }),
  });
  expect(found[0].pixels).toMatchObject({
    PhysicalSizeX: 0.65,
    Channel: [
      { Name: channels[0]?.name, Color: -8388353 },
      { Name: "DNA", Color: 65535 },
    ],
  });
  expect((await pixelsAt(paths[0] as string)).channels).toEqual(channels);
});

test("Pillow reads the PNG", async () => {
  const rgb = Uint8Array.from({ length: 5 * 3 * 3 }, (_, index) => index ** 2);
  const png = await encodePng(rgb, 5, 3);
  const { found } = await readBack({ "a.png": png });
  expect(found[0]).toMatchObject({ shape: [3, 5, 3], hex: hexOf(rgb) });
  // Unlike Pillow, this reader checks the checksum of the pixels too.
  expect(PNG.sync.read(Buffer.from(png), { checkCRC: true })).toMatchObject({ width: 5, height: 3 });
});

test("pixels that do not fit their size or type are refused", async () => {
  await expect(encodePng(new Uint8Array(4), 1, 1)).rejects.toThrow(/RGB picture of 1 x 1/);
  expect(() => encodeTiff({ width: 2, height: 1, dtype: "uint16", planes: [new Uint8Array(2)] })).toThrow(
    /2 x 1/,
  );
});
