import { InputError } from "../../common/errors.js";
import { isEncoding } from "../../common/text.js";
import { utf8Of } from "../../tables/formats/csv/encoding.js";

/** What an XML declaration says. One that could be read a byte at a time is not in UTF-16, whatever it says. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const name = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
  return name && !/^utf/i.test(name) && isEncoding(name) ? name : undefined;
}

/** A GeoJSON or XML document in UTF-8 without a byte-order mark, however it was saved. */
export async function roiText(bytes: Uint8Array, path: string, given?: string): Promise<Uint8Array> {
  if (given !== undefined && !isEncoding(given))
    throw new InputError(
      `"${given}" is no encoding. Give one such as "utf-8", "windows-1251" or "shift_jis".`,
    );
  return utf8Of(bytes, path, given ?? declaredEncoding(bytes));
}
