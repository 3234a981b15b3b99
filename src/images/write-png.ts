import { encode } from "fast-png";
import { InputError } from "../common/errors.js";

/** Encodes 8-bit RGBA, row by row from the top. It is synchronous, and favours speed over size. */
export function encodePng(rgba: Uint8Array, width: number, height: number): Uint8Array {
  const sized = [width, height].every((length) => Number.isInteger(length) && length > 0);
  if (!sized || rgba.length !== width * height * 4)
    throw new InputError(`${rgba.length} bytes do not make an RGBA picture of ${width} x ${height}.`);
  return encode({ data: rgba, width, height, channels: 4, depth: 8 }, { zlib: { level: 1 } });
}
