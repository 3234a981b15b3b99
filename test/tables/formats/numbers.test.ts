import { expect, test } from "vitest";
import { NumberScanner } from "../../../src/tables/formats/csv/numbers.js";

let state = 20240229;
function random(below: number): number {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return Math.floor((state / 2 ** 32) * below);
}

const digits = (count: number) => Array.from({ length: count }, () => random(10)).join("");

/** The texts that are read as other than `Number` reads them. */
function misread(texts: string[]): string[] {
  const bytes = new TextEncoder().encode(`${texts.join("\n")}\n`);
  const start = () => new NumberScanner(bytes, ".".charCodeAt(0), new Uint8Array(1));
  const used = start();
  const value = new Float64Array(1);
  let at = 0;
  return texts.filter((text) => {
    const from = at;
    at += text.length + 1;
    // A scanner takes another way once it has met a long number.
    return [used, start()].some(
      (scanner) => scanner.scan(from, value, 0, 0) !== at - 1 || !Object.is(value[0], Number(text)),
    );
  });
}

const many = (make: () => string | string[]) =>
  Array.from({ length: Number(process.env.FUZZ_RUNS ?? 50_000) }, make).flat();

test("reads doubles of every size as they are printed", () => {
  const bits = new Uint32Array(2);
  const texts = many(() => {
    bits.set([random(2 ** 32), random(0x7ff00000) + random(2) * 2 ** 31]);
    const any = new Float64Array(bits.buffer)[0] as number;
    const usual = (random(2 ** 32) / (1 + random(2 ** 32))) * 10 ** (random(20) - 8);
    return [
      String(any),
      any.toExponential(18),
      String(usual),
      usual.toPrecision(17),
      usual.toFixed(random(25)),
    ];
  });
  expect(misread(texts)).toEqual([]);
});

test("rounds any digits correctly", () => {
  const texts = many(() => {
    const whole = digits(random(20)).replace(/^0+(?=\d)/, "");
    const exponent = ["", "", `e${random(60) - 30}`, `E+${random(330)}`, `e-${random(350)}`][random(5)];
    return `${["", "-", "+"][random(3)]}${whole}.${"0".repeat(random(3) * random(9))}${digits(1 + random(22))}${exponent}`;
  });
  expect(misread(texts)).toEqual([]);
});

test("rounds correctly halfway between two doubles, and just beside that", () => {
  const texts = many(() => {
    const odd = 2n ** 53n + 2n * (BigInt(random(2 ** 26)) * 2n ** 26n + BigInt(random(2 ** 26))) + 1n;
    const places = random(5);
    return [-1n, 0n, 1n].map((beside) => {
      const text = String(odd * 5n ** BigInt(places) + beside);
      return `${text[0]}.${text.slice(1)}e${text.length - 1 - places}`;
    });
  });
  expect(misread(texts)).toEqual([]);
});

test("reads the edges of the range", () => {
  const texts =
    "0 -0 -0.0 0e999 5. .5 4.9e-324 2.4e-324 2.2250738585072011e-308 1.7976931348623157e308 1.8e308 1e23 1e-99999999999 9007199254740993";
  expect(misread(texts.split(" "))).toEqual([]);
});
