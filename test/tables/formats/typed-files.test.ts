import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { open } from "../../catalog/support.js";
import { python } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";
import { type PlainColumn, plain, read, readByPeer, readContent, valuesByName } from "./support.js";

const folder = scratchFolders()();
const at = (name: string) => join(folder, name);
const JOBS: [string, { layer?: string }][] = [
  ...["snappy", "gzip", "zstd", "brotli", "lz4", "none"].map((codec) => `${codec}.parquet`),
  ...["lz4", "zstd", "uncompressed"].map((codec) => `${codec}.feather`),
  ...["dense", "csr", "csc"].map((kind) => `${kind}.h5ad`),
  "plain.xlsx",
].map((name) => [name, name === "csc.h5ad" ? { layer: "twice" } : {}]);
let expected: PlainColumn[][];

beforeAll(async () => {
  await python("tables/formats/peers.py", "write", folder);
  expected = await readByPeer(JOBS.map(([name, how]) => [at(name), how]));
});

test.each(JOBS)("%s reads as in Python", async (name, how) => {
  expect(plain(await read(at(name), how))).toEqual(expected[JOBS.findIndex((job) => job[0] === name)]);
});

test.each(["snappy.parquet", "lz4.feather", "dense.h5ad", "plain.xlsx"])(
  "%s is known by its content, also in gzip, and refused if cut short",
  async (name) => {
    const bytes = readFileSync(at(name));
    expect(plain(await readContent(gzipSync(bytes)))).toEqual(
      expected[JOBS.findIndex((job) => job[0] === name)],
    );
    await expect(readContent(bytes.subarray(0, bytes.length / 2))).rejects.toMatchObject({
      name: "FileError",
      message: expect.stringMatching(/^cells.csv: .*again/),
    });
  },
);

test("dates become text, decimals doubles, and even lists arrays", async () => {
  const common = {
    day: ["2024-02-29", ""],
    at: ["2023-11-14T22:13:20.123456789", ""],
    price: [1.1, NaN],
    centre: [Float64Array.of(1.5, 2), Float64Array.of(NaN, NaN)],
    nothing: [NaN, NaN],
  };
  expect(valuesByName(await read(at("odd.parquet")))).toEqual({ ...common, tags: ['["a"]', '["b","c"]'] });
  expect(valuesByName(await read(at("stream.arrows")))).toEqual({ ...common, _index_level_0__: [5n, 9n] });
});

test("the option types converts typed columns too", async () => {
  const { small, code } = valuesByName(
    await read(at("none.parquet"), { types: { small: "s", code: "long" } }),
  );
  expect([typeof small?.[0], code?.[12]]).toEqual(["string", 12n]);
  await expect(read(at("none.parquet"), { types: { mean: "l" } })).rejects.toThrow('column "mean": in row 0');
});

test("a workbook with several tables needs one named", async () => {
  await expect(read(at("sheets.xlsx"))).rejects.toThrow('"Cells", "Cells Copy". Set the option sheet');
  await expect(read(at("sheets.xlsx"), { sheet: "Cels" })).rejects.toThrow('Did you mean "Cells"');
  for (const sheet of ["Cells", 2, undefined]) {
    expect(valuesByName(await read(at(sheet ? "sheets.xlsx" : "remarks.xlsx"), { sheet }))).toEqual({
      code: ["007", "010"],
      area: [1.25, NaN],
      day: ["2024-02-29", "2024-03-01T12:30:00"],
      note: ['two\n"lines"', " x"],
    });
  }
});

test("AnnData: old categories are read, and the matrix can be left out", async () => {
  const columns = valuesByName(await read(at("old.h5ad"), { layer: false }));
  expect([columns.kind?.slice(0, 3), columns.CD8]).toEqual([["T µ", "細胞", ""], undefined]);
});

test("HDF5 that cannot be read says why", async () => {
  await expect(read(at("lzf.h5ad"))).rejects.toThrow("is compressed with lzf");
  await expect(read(at("other.h5"))).rejects.toThrow("neither AnnData");
  await expect(read(at("csr.h5ad"), { layer: "twise" })).rejects.toThrow('Did you mean "twice"');
});

test("an OMERO table keeps its types, sizes, descriptions, masks and metadata", async () => {
  const table = await (await open()).populate(at("omero.h5"));
  expect((await table.read()).columns).toMatchObject([
    { name: "Image", type: "image", values: BigInt64Array.of(7n, -1n) },
    { type: "bool", values: [true, false] },
    { type: "string", size: 9, values: ["µm", ""] },
    { description: "µm²", values: Float64Array.of(0.1, NaN) },
    { type: "floatArray", size: 2, values: [Float32Array.of(0.5, 2), Float32Array.of(1, 3)] },
    { type: "longArray", size: 1, values: [BigInt64Array.of(2n ** 62n + 1n), BigInt64Array.of(-5n)] },
    {
      type: "mask",
      imageId: BigInt64Array.of(7n, 8n),
      theT: Int32Array.of(2, 0),
      y: Float64Array.of(1.5, 3),
      bytes: [Uint8Array.of(255), Uint8Array.of(0, 129)],
    },
  ]);
  expect(await table.getAllMetadata()).toEqual({
    __version: "2",
    __initialized: expect.any(Number),
    stain: "CD8 µ",
    count: 3,
    limit: 2.5,
  });
});
