export type CharacterTest = (code: number) => boolean;

const within = (pattern: RegExp): CharacterTest => {
  const ascii = Array.from({ length: 128 }, (_, code) => pattern.test(String.fromCharCode(code)));
  return (code) => ascii[code] ?? pattern.test(String.fromCodePoint(code));
};

const ASCII = { d: within(/\d/), w: within(/\w/), s: within(/[\t-\r ]/) };
const isSpace = within(/\p{White_Space}/u);
const UNICODE = {
  d: within(/\p{Nd}/u),
  w: within(/[\p{L}\p{N}_]/u),
  // Python counts the four ASCII separators as space.
  s: (code: number) => isSpace(code) || (code >= 0x1c && code <= 0x1f),
};

/** What `\d`, `\w`, `\s` and their capitals stand for. */
export function category(letter: string, ascii: boolean): CharacterTest {
  const test = (ascii ? ASCII : UNICODE)[letter.toLowerCase() as "d"];
  return letter === letter.toLowerCase() ? test : (code) => !test(code);
}

function upper(code: number): number {
  const [first = "", second] = String.fromCodePoint(code).toUpperCase();
  return second === undefined ? (first.codePointAt(0) as number) : code;
}

/** The same number for all cases of a letter. */
export function folded(code: number, ascii: boolean): number {
  if (code < 128) return code >= 65 && code <= 90 ? code + 32 : code;
  return ascii ? code : (String.fromCodePoint(upper(code)).toLowerCase().codePointAt(0) as number);
}

export function inAnyCase(test: CharacterTest, ascii: boolean): CharacterTest {
  return (code) => {
    if (ascii && code >= 128) return test(code);
    return test(code) || test(folded(code, ascii)) || test(upper(folded(code, ascii)));
  };
}
