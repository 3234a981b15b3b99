import { hasMagic } from "../../../common/bytes.js";
import { FileError } from "../../../common/errors.js";
import { breathe } from "../../../common/task.js";
import { isUtf8, markedEncoding } from "../../../common/text.js";
import { converted, memorySource, type Source, wholeOf } from "../source.js";
import { wholeLines } from "./blocks.js";
import { CR, LF } from "./fields.js";

/** The same text in UTF-8, which is all that the parser reads. */
export function asUtf8(source: Source, encoding: string): Source {
  if (new TextDecoder(encoding).encoding === "utf-8") return source;
  return converted(source, async function* (chunks) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    const convert = (chunk?: Uint8Array): Uint8Array => {
      try {
        // Only as a stream does Node 20 tell Windows-1252 from Latin-1.
        return new TextEncoder().encode(decoder.decode(chunk, { stream: chunk !== undefined }));
      } catch (cause) {
        const problem = `is not valid ${encoding} text. It may be truncated, or need another value for the option encoding.`;
        throw new FileError(source.path, problem, { cause });
      }
    };
    for await (const chunk of chunks) yield convert(chunk);
    yield convert();
  });
}

/**
 * For a file that is not UTF-8. It throws unless Windows-1252 is a safe reading: there, bytes beyond ASCII stand
 * alone among letters, while other alphabets come as runs of them.
 */
export async function checkWestern(source: Source, mustBeUtf8: boolean): Promise<void> {
  let line = 1;
  let firstInvalid: number | undefined;
  let hasUtf8 = mustBeUtf8;
  let [beyondAscii, inRuns] = [0, 0];
  for await (const bytes of wholeLines(source.path, source.open())) {
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === CR || (bytes[at] === LF && bytes[at - 1] !== CR)) line++;
      if ((bytes[at] as number) < 128) continue;
      const start = at;
      while ((bytes[at + 1] as number) >= 128) at++;
      const run = bytes.subarray(start, at + 1);
      if (run.length > 1 && isUtf8(run)) hasUtf8 = true;
      else {
        firstInvalid ??= line;
        beyondAscii += run.length;
        if (run.length > 2) inRuns += run.length;
      }
    }
    await breathe();
  }
  const foreign = 4 * inRuns > beyondAscii;
  if (!hasUtf8 && !foreign) return;
  const problem =
    foreign && !mustBeUtf8
      ? 'the text is neither UTF-8 nor Western European. Save it as UTF-8, or set the option encoding, such as "windows-1251", "gbk", "shift_jis" or "euc-kr".'
      : "this line is not valid UTF-8, which the rest of the file is read as. Type its accents and symbols again, or set the option encoding.";
  throw new FileError(source.path, problem, { line: firstInvalid });
}

/** A whole text file in UTF-8 without a byte-order mark, however it was saved. A mark overrules `stated`. */
export async function utf8Of(bytes: Uint8Array, path: string, stated?: string): Promise<Uint8Array> {
  const source = memorySource(path, bytes);
  const known = markedEncoding(bytes) ?? stated;
  let { encoding } = new TextDecoder(known);
  if (encoding === "utf-8" && !isUtf8(bytes)) {
    await checkWestern(source, known !== undefined);
    encoding = "windows-1252";
  }
  let text = encoding === "utf-8" ? bytes : await wholeOf(asUtf8(source, encoding), "text");
  while (hasMagic(text, "\xef\xbb\xbf")) text = text.subarray(3);
  return text;
}
