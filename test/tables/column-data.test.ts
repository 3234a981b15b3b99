import { makeVector } from "apache-arrow";
import { expect, test } from "vitest";
import { ArrowColumn } from "../../src/tables/data/from-arrow.js";
import { encoded, stringsOf, textData, wordsOf } from "../../src/tables/data/text.js";

test.each([
  Int8Array.of(0, -128, -1, 127),
  Uint16Array.of(0, 1, 65_535, 32_768),
  Int32Array.of(0, -(2 ** 31), -1, 2 ** 31 - 1),
  Uint32Array.of(0, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1),
])("narrow integers become longs, up to their limits: %s", (values) => {
  const longs = new ArrowColumn({ name: "id" }, makeVector(values)).rows(1, 4);
  expect([...longs.values]).toEqual([...values.slice(1)].map(BigInt));
});

test("a run of one text ends at a text that differs in any one byte, or only in length", () => {
  const name = "slide_1.tif";
  const others = [...name].map((_, at) => `${name.slice(0, at)}#${name.slice(at + 1)}`);
  const values = [...others, name + name, "", name.slice(0, -1)].flatMap((other) => [
    name,
    name,
    other,
    other,
  ]);
  const dictionary = encoded(textData(values).slice(1, values.length - 2), 100);
  expect(stringsOf(dictionary)).toEqual(values.slice(1, -1));
  expect(stringsOf(wordsOf(dictionary))).toEqual([...new Set(values)]);
});
