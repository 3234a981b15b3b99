import { type Data, DataType } from "apache-arrow";
import { numbersOf } from "../../tables/data/build.js";
import { encoded, stringsOf, wordsOf } from "../../tables/data/text.js";

/** A column as its different values, written as text, and for each row the index of its own. */
export interface Distinct {
  words: string[];
  codes: Int32Array;
}

export function isNumeric({ type }: Data): boolean {
  return DataType.isInt(type) || DataType.isFloat(type);
}

/** Of text or numbers. `38.0` gives "38", and NaN gives "". */
export function distinct(data: Data): Distinct {
  if (!isNumeric(data)) {
    const dictionary = encoded(data, data.length) as Data;
    return { words: stringsOf(wordsOf(dictionary)), codes: numbersOf(dictionary) };
  }
  const values = numbersOf<BigInt64Array | Float64Array>(data);
  const known = new Map<bigint | number, number>();
  const codes = new Int32Array(data.length);
  for (let row = 0; row < codes.length; row++) {
    const value = values[row] as bigint | number;
    const code = known.get(value) ?? known.size;
    if (code === known.size) known.set(value, code);
    codes[row] = code;
  }
  return { words: Array.from(known.keys(), (value) => (Number.isNaN(value) ? "" : String(value))), codes };
}

/** NaN, which no object has, for what is not an id. */
export function idIn(word: string): number {
  return /^\s*\d+(\.0*)?\s*$/.test(word) ? Number(word) : NaN;
}
