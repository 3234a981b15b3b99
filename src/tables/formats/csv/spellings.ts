// How people write numbers, and their absence.

export type Decimal = "." | ",";

const MISSING =
  /^(|NA|na|<NA>|[nN]\/[aA]|[+-]?(NaN|nan|NAN)|NULL|null|None|#N\/?A|#N\/A N\/A|#NV|#DIV\/0!|#NUM!|#VALUE!|#REF!|#NULL!|#NAME\?|-?1\.#(IND|QNAN))$/;
const INFINITE = /^([+\-−]?)(inf|infinity|∞)$/i;

function grammar(mark: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group}'’ \\u00a0\\u202f\\u2009])\\d{3}(?:\\1\\d{3})*`;
  return new RegExp(`^[+\\-−]?(?:(?:${grouped}|\\d+)(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eE][+\\-−]?\\d+)?$`);
}

const GRAMMARS = { ".": grammar(".", ","), ",": grammar(",", ".") };

export function isMissing(text: string): boolean {
  return MISSING.test(text.trim());
}

/** Leading zeros would be lost in a number. */
export function isCode(text: string): boolean {
  return /^\s*[+-]?0\d/.test(text);
}

/** A number as `Number` reads it, if `text` is one where `decimal` is the decimal mark. */
export function plainNumber(text: string, decimal: Decimal): string | undefined {
  // East Asian keyboards type full-width digits and signs.
  const trimmed = text.trim().replace(/[＋-．０-９]/g, (wide) => wide.normalize("NFKC"));
  const match = GRAMMARS[decimal].exec(trimmed);
  if (match)
    return (match[1] ? trimmed.replaceAll(match[1], "") : trimmed).replace(",", ".").replaceAll("−", "-");
  const infinite = INFINITE.exec(trimmed);
  return infinite ? `${infinite[1]?.replace("−", "-")}Infinity` : undefined;
}

export function hasGroups(text: string, decimal: Decimal): boolean {
  return GRAMMARS[decimal].exec(text.trim())?.[1] !== undefined;
}

export function isNumber(text: string): boolean {
  return (plainNumber(text, ".") ?? plainNumber(text, ",")) !== undefined;
}

/**
 * What a column says about the decimal mark: the only one under which all its values are numbers, or "either"
 * if they are under both but differ, as `1,234` does.
 */
export function decimalShownBy(values: Iterable<string>): Decimal | "either" | undefined {
  let [point, comma, differs] = [true, true, false];
  for (const value of values) {
    if (isMissing(value)) continue;
    if (isCode(value)) return undefined;
    point &&= plainNumber(value, ".") !== undefined;
    comma &&= plainNumber(value, ",") !== undefined;
    if (!point && !comma) return undefined;
    differs ||= /[.,]/.test(value);
  }
  if (point && comma) return differs ? "either" : undefined;
  return point ? "." : ",";
}
