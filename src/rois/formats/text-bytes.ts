import { InputError } from "../../common/errors.js";
import { asUtf8, checkWestern, isUtf8, markedEncoding } from "../../tables/formats/csv/encoding.js";
import { memorySource, startsWith, wholeOf } from "../../tables/formats/source.js";

function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

/** What an XML declaration says. One that could be read a byte at a time is not in UTF-16, whatever it says. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const name = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
  return name && !/^utf/i.test(name) && isEncoding(name) ? name : undefined;
}

/** A text file in UTF-8 without a byte-order mark, however it was saved. */
export async function utf8Of(bytes: Uint8Array, path: string, given?: string): Promise<Uint8Array> {
  if (given !== undefined && !isEncoding(given))
    throw new InputError(
      `"${given}" is no encoding. Give one such as "utf-8", "windows-1251" or "shift_jis".`,
    );
  const source = memorySource(path, bytes);
  let encoding = markedEncoding(bytes) ?? given ?? declaredEncoding(bytes);
  if (new TextDecoder(encoding).encoding === "utf-8" && !isUtf8(bytes)) {
    await checkWestern(source, encoding !== undefined);
    encoding = "windows-1252";
  }
  let text =
    new TextDecoder(encoding).encoding === "utf-8"
      ? bytes
      : await wholeOf(asUtf8(source, encoding as string), "text");
  while (startsWith(text, "\xef\xbb\xbf")) text = text.subarray(3);
  return text;
}
