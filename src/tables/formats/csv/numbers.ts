// Reads decimal numbers from bytes, correctly rounded, without making a string of each.

/** What has been seen in a column, as bits. */
export const SEEN = {
  /** A decimal mark. */
  mark: 1,
  /** An exponent or an infinity. */
  real: 2,
  missing: 4,
  /** More digits before the mark than a double is sure to hold. */
  long: 8,
  /** Anything that is no plain number. */
  text: 16,
} as const;

const MINUS = 45;
const PLUS = 43;
const ZERO = 48;
const EXPONENT = 101;
/** Nine digits and a mark. */
const SHORT_BYTES = 10;
const EXACT_DIGITS = 15;
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Within this, no step of the product below overflows or underflows. */
const MOST_POWER = 250;
/** Splits a double into two halves whose products are exact (Dekker). */
const SPLITTER = 2 ** 27 + 1;
/** Well above the relative error of the product below, which is under 2^-102. */
const DOUBT = 2 ** -96;

/** Each power of ten as the sum of two doubles. */
const POWERS = new Float64Array(2 * (2 * MOST_POWER + 1));
for (let power = -MOST_POWER; power <= MOST_POWER; power++) {
  const shift = Math.max(0, 140 - Math.floor(power * Math.log2(10)));
  const unit = 1n << BigInt(shift);
  const scaled = power < 0 ? unit / 10n ** BigInt(-power) : unit * 10n ** BigInt(power);
  const high = Number(scaled);
  POWERS.set([high / Number(unit), Number(scaled - BigInt(high)) / Number(unit)], 2 * (power + MOST_POWER));
}

/** What rounding took from `product`, which is `a * b`. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

const ascii = new TextDecoder();

function exactly(bytes: Uint8Array, start: number, end: number): number {
  return Number(ascii.decode(bytes.subarray(start, end)).replace(",", "."));
}

/** Reads the numbers in bytes that end with a line break. */
export class NumberScanner {
  private readonly view: DataView;
  /** Where one number is long most are, and trying the short way first would only cost time. */
  private sawLong = false;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly mark: number,
    private readonly seen: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /**
   * Puts the number at `start` in `values[slot]`, and gives the position after it, or -1 if there is none.
   * A code such as `007` is none.
   */
  scan(start: number, values: Float64Array, slot: number, column: number): number {
    // Most numbers are short decimals. This much is small enough to be inlined, and stays within 32 bits.
    const { bytes } = this;
    if (this.sawLong) return this.scanAny(start, values, slot, column);
    const negative = +(bytes[start] === MINUS);
    const first = start + negative;
    let at = first;
    let digits = 0;
    let byte = bytes[at] as number;
    for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at] as number)
      digits = (Math.imul(digits, 10) + byte - ZERO) | 0;
    const point = at;
    if (byte !== this.mark || point === first || (bytes[first] === ZERO && point > first + 1))
      return this.scanAny(start, values, slot, column);
    for (byte = bytes[++at] as number; (byte - ZERO) >>> 0 < 10; byte = bytes[++at] as number)
      digits = (Math.imul(digits, 10) + byte - ZERO) | 0;
    if (at - first > SHORT_BYTES || (byte | 32) === EXPONENT) {
      this.sawLong = at - first > SHORT_BYTES;
      return this.scanAny(start, values, slot, column);
    }
    (this.seen[column] as number) |= SEEN.mark;
    // Both sides are exact, so the one rounding is the right one.
    values[slot] = (digits / (EXACT_POWERS[at - point - 1] as number)) * (1 - 2 * negative);
    return at;
  }

  private scanAny(start: number, values: Float64Array, slot: number, column: number): number {
    const { bytes, view } = this;
    let byte = bytes[start] as number;
    // Signs are as good as random, so they are taken without a branch.
    const negative = +(byte === MINUS);
    const first = start + (negative | +(byte === PLUS));
    let at = first;
    let head = 0;
    for (byte = bytes[at] as number; (byte - ZERO) >>> 0 < 10; byte = bytes[++at] as number)
      head = head * 10 + (byte - ZERO);
    const wholeDigits = at - first;
    if (wholeDigits > 1 && bytes[first] === ZERO) return -1;

    let seen = wholeDigits > EXACT_DIGITS ? SEEN.long : 0;
    let power = 0;
    let tail = 0;
    let tailDigits = 0;
    if (byte === this.mark) {
      seen |= SEEN.mark;
      const fraction = ++at;
      // Four digits at a time, for as long as `head` stays exact.
      for (const last = bytes.length - 4; head < 9e11 && at < last; at += 4) {
        const four = view.getInt32(at, true) ^ 0x30303030;
        if (((four + 0x76767676) | four) & 0x80808080) break;
        const pairs = (Math.imul(four, 10) + (four >>> 8)) & 0x00ff00ff;
        head = head * 1e4 + ((pairs & 0xff) * 100 + (pairs >>> 16));
      }
      const rest = at;
      for (byte = bytes[at] as number; (byte - ZERO) >>> 0 < 10; byte = bytes[++at] as number)
        tail = (Math.imul(tail, 10) + (byte - ZERO)) | 0;
      tailDigits = at - rest;
      power = fraction - at;
    }
    if (wholeDigits === 0 && power === 0) return -1;

    if ((byte | 32) === EXPONENT) {
      seen |= SEEN.real;
      const sign = bytes[++at];
      if (sign === MINUS || sign === PLUS) at++;
      const digits = at;
      let exponent = 0;
      for (byte = bytes[at] as number; (byte - ZERO) >>> 0 < 10; byte = bytes[++at] as number)
        exponent = Math.min(exponent * 10 + (byte - ZERO), 1e8);
      if (at === digits) return -1;
      power += sign === MINUS ? -exponent : exponent;
    }
    this.seen[column] = (this.seen[column] as number) | seen;

    if (wholeDigits <= EXACT_DIGITS && tailDigits <= 9 && power >= -MOST_POWER && power <= MOST_POWER) {
      const sign = 1 - 2 * negative;
      const scale = EXACT_POWERS[tailDigits] as number;
      const shifted = head * scale;
      const digits = shifted + tail;
      if (head < 9e11 && digits < 9e15 && power <= 0 && power >= -22) {
        // Both sides are exact, so the one rounding is the right one (Clinger).
        values[slot] = (sign * digits) / (EXACT_POWERS[0 - power] as number);
        return at;
      }
      const lost = productError(head, scale, shifted) + (tail - (digits - shifted));
      const high = POWERS[2 * (power + MOST_POWER)] as number;
      const low = POWERS[2 * (power + MOST_POWER) + 1] as number;
      const product = digits * high;
      const rest = productError(digits, high, product) + (digits * low + lost * high);
      const value = product + (rest + product * DOUBT);
      if (value === product + (rest - product * DOUBT)) {
        values[slot] = sign * value;
        return at;
      }
    }
    values[slot] = exactly(bytes, start, at);
    return at;
  }
}
