// A slide's cells with their measurements can be more text than one string holds, so the file is cut into its
// features as bytes, and each is parsed by itself.
import { FileError, messageOf } from "../../common/errors.js";
import { parseJson } from "../../common/json.js";

const [QUOTE, BACKSLASH, LINE_FEED, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [...'"\\\n[]{}'].map(
  (character) => character.charCodeAt(0),
);
const MOST_DEPTH = 200;
const decoder = new TextDecoder();

interface JsonPart {
  value: unknown;
  /** The byte at which it starts. */
  start: number;
}

export function lineAt(bytes: Uint8Array, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (bytes[at] === LINE_FEED) line++;
  return line;
}

function endOfString(bytes: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at;
}

/** The byte after the object or list that opens at `start`. */
function endOfValue(bytes: Uint8Array, start: number, path: string): number {
  for (let at = start, depth = 0; at < bytes.length && depth <= MOST_DEPTH; at++) {
    const byte = bytes[at];
    if (byte === QUOTE) at = endOfString(bytes, at);
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
    else if ((byte === CLOSE_LIST || byte === CLOSE_OBJECT) && --depth === 0) return at + 1;
  }
  const problem = `the JSON that starts here never ends, or nests more than ${MOST_DEPTH} deep. The file may be cut short: export it again.`;
  throw new FileError(path, problem, { line: lineAt(bytes, start) });
}

/** Where the list of features opens within the value that opens at `start`, if it has one. */
function listIn(bytes: Uint8Array, start: number, path: string): number | undefined {
  if (bytes[start] === OPEN_LIST) return start;
  let key = "";
  for (let at = start + 1; at < bytes.length && bytes[at] !== CLOSE_OBJECT; at++) {
    if (bytes[at] === QUOTE) {
      const end = endOfString(bytes, at);
      key = decoder.decode(bytes.subarray(at + 1, Math.min(end, at + 16)));
      at = end;
    } else if (bytes[at] === OPEN_LIST && key === "features") return at;
    else if (bytes[at] === OPEN_LIST || bytes[at] === OPEN_OBJECT) at = endOfValue(bytes, at, path) - 1;
  }
  return undefined;
}

/** The features of UTF-8 JSON that holds a collection, a list or a single one, or several such one after another. */
export function* jsonFeatures(bytes: Uint8Array, path: string): Generator<JsonPart> {
  const text = (from: number, to: number): string => decoder.decode(bytes.subarray(from, to));
  const invalid = (why: string, at: number, cause?: unknown) =>
    new FileError(path, `the JSON that starts here is not valid (${why}). Mend it, or export it again.`, {
      cause,
      line: lineAt(bytes, at),
    });
  const parse = (json: () => string, start: number): JsonPart => {
    try {
      return { value: parseJson(json()), start };
    } catch (cause) {
      throw invalid(
        messageOf(cause)
          .replace(/\s+/g, " ")
          .replace(/( in JSON)? at position.*/, ""),
        start,
        cause,
      );
    }
  };
  // Control characters count as space: sequences of GeoJSON have record separators, and old editors add an end mark.
  const pastSpace = (from: number): number => {
    let at = from;
    while ((bytes[at] as number) <= 32) at++;
    return at;
  };
  const opens = (at: number): boolean => bytes[at] === OPEN_OBJECT || bytes[at] === OPEN_LIST;

  for (let start = pastSpace(0); start < bytes.length; ) {
    if (!opens(start)) throw invalid(`"${text(start, start + 20).trim()}" is no object`, start);
    const list = listIn(bytes, start, path);
    let at = list === undefined ? start : pastSpace(list + 1);
    if (list === undefined) {
      const end = endOfValue(bytes, start, path);
      yield parse(() => text(start, end), start);
      start = pastSpace(end);
      continue;
    }
    while (bytes[at] !== CLOSE_LIST) {
      if (!opens(at))
        throw invalid(at < bytes.length ? "a feature should come next" : "the file is cut short", at);
      const [from, end] = [at, endOfValue(bytes, at, path)];
      yield parse(() => text(from, end), from);
      at = pastSpace(end);
      if (text(at, at + 1) === ",") at = pastSpace(at + 1);
      else if (at < bytes.length && bytes[at] !== CLOSE_LIST) throw invalid("a comma is missing", at);
    }
    let end = at + 1;
    if (list > start) {
      for (; end < bytes.length && bytes[end] !== CLOSE_OBJECT; end++) {
        if (bytes[end] === QUOTE) end = endOfString(bytes, end);
        else if (opens(end)) end = endOfValue(bytes, end, path) - 1;
      }
      end++;
      // What lies around the features must be whole too.
      parse(() => text(start, list + 1) + text(at, end), start);
    }
    start = pastSpace(end);
  }
}
