import * as c from "../../src/tables/columns.js";

/** A NaN that is not the usual one, to show that bits are kept. */
const ODD_NAN = new Float64Array(new BigUint64Array([0x7ff8000000c0ffeen]).buffer);

/** Three rows of each column type, in the form in which they are read. */
export function everyType(): c.Column[] {
  const ids = () => new BigInt64Array([1n, -1n, 2n ** 40n]);
  const doubles = new Float64Array([0, -0, 5e-324]);
  doubles.set(ODD_NAN);
  return [
    new c.FileColumn("file", "a file", ids()),
    new c.ImageColumn("Image", "", ids()),
    new c.DatasetColumn("Dataset", "", ids()),
    new c.RoiColumn("Roi", "", ids()),
    new c.WellColumn("Well", "", ids()),
    new c.PlateColumn("2", "", ids()),
    new c.BoolColumn("ok", "", [true, false, true]),
    new c.LongColumn("a", "", new BigInt64Array([2n ** 63n - 1n, -(2n ** 63n), 2n ** 53n + 1n])),
    new c.DoubleColumn("A", "µm²", doubles),
    new c.StringColumn("kind", "", 8, ["", "\ufeffµ\0", "細胞 T"]),
    new c.FloatArrayColumn(
      "floats",
      "",
      2,
      [0.1, NaN, -Infinity].map((value) => new Float32Array([value, 1])),
    ),
    new c.DoubleArrayColumn(
      "doubles",
      "",
      3,
      [0.1, NaN, 1e308].map((value) => new Float64Array([value, 1, 2])),
    ),
    new c.LongArrayColumn(
      "longs",
      "",
      1,
      [1n, 2n ** 62n + 1n, -5n].map((value) => new BigInt64Array([value])),
    ),
    new c.MaskColumn(
      "mask",
      "",
      ids(),
      new Int32Array([0, 1, -1]),
      new Int32Array([3, 4, 5]),
      new Float64Array([0.5, 1, 2]),
      new Float64Array([6, 7, 8]),
      new Float64Array([8, 8, 1]),
      new Float64Array([1, 2, 1]),
      [new Uint8Array([255]), new Uint8Array([0, 129]), new Uint8Array()],
    ),
  ];
}

export function valuesOf(data: { columns: c.Column[] }): unknown[][] {
  return data.columns.map((column) => ("values" in column ? [...column.values] : []));
}
