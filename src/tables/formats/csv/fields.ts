const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;

/** What `Fields.read` gives in place of a position. */
export const UNCLOSED = -1;
export const STRAY_QUOTE = -2;

export interface Dialect {
  delimiter: string;
  /** Spaces follow each delimiter, and are no part of the values. */
  padded: boolean;
}

/** The position after the line break at `at`. */
export function afterBreak(bytes: Uint8Array, at: number): number {
  return bytes[at] === CR && at + 1 < bytes.length && bytes[at + 1] === LF ? at + 2 : at + 1;
}

/** Finds fields in bytes that end with a line break. */
export class Fields {
  /** Where the last field's value lies. */
  start = 0;
  end = 0;
  /** Inside quotes, a quote is written twice. */
  quoted = false;
  /** Counts the line breaks inside all fields so far. */
  breaks = 0;
  readonly delimiter: number;
  private readonly padded: boolean;

  constructor(
    private readonly bytes: Uint8Array,
    { delimiter, padded }: Dialect,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.padded = padded;
  }

  /** Gives the position of the delimiter or line break that ends the field at `start`. */
  read(start: number): number {
    const { bytes, delimiter } = this;
    let at = this.afterSpaces(start);
    this.quoted = bytes[at] === QUOTE;
    if (this.quoted) return this.readQuoted(at + 1);
    this.start = this.padded ? at : start;
    for (let byte = bytes[at]; byte !== delimiter && byte !== LF && byte !== CR; ) byte = bytes[++at];
    this.end = at;
    return at;
  }

  /** The position of the line break, if the line at `start` holds only spaces and delimiters. Else -1. */
  blankEnd(start: number): number {
    for (let at = start; ; at++) {
      const byte = this.bytes[at];
      if (byte === LF || byte === CR) return at;
      if (byte !== SPACE && byte !== TAB && byte !== this.delimiter) return -1;
    }
  }

  private afterSpaces(start: number): number {
    let at = start;
    if (this.delimiter !== SPACE) while (this.bytes[at] === SPACE) at++;
    return at;
  }

  private readQuoted(start: number): number {
    const { bytes } = this;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte > QUOTE) continue;
      if (byte === CR || (byte === LF && bytes[at - 1] !== CR)) this.breaks++;
      if (byte !== QUOTE || bytes[++at] === QUOTE) continue;
      this.start = start;
      this.end = at - 1;
      const next = this.afterSpaces(at);
      return bytes[next] === this.delimiter || bytes[next] === LF || bytes[next] === CR ? next : STRAY_QUOTE;
    }
    return UNCLOSED;
  }
}
