import { FileError } from "../../../common/errors.js";
import { breathe } from "../../../common/task.js";
import { converted, type Source, startsWith } from "../source.js";
import { wholeLines } from "./blocks.js";
import { CR, LF } from "./fields.js";

const STEP_BYTES = 2 ** 22;

/** The encoding that a file's first bytes show, if any. */
export function markedEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(head, "\xff\xfe")) return "utf-16le";
  if (startsWith(head, "\xfe\xff")) return "utf-16be";
  const zeros = String.fromCharCode(...head.subarray(0, 8).map((byte) => (byte === 0 ? 48 : 49)));
  return zeros === "10101010" ? "utf-16le" : zeros === "01010101" ? "utf-16be" : undefined;
}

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

export function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let at = 0; at < bytes.length; at += STEP_BYTES)
      decoder.decode(bytes.subarray(at, at + STEP_BYTES), { stream: true });
    decoder.decode();
    return true;
  } catch {
    return false;
  }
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
