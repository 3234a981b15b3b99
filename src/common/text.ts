import { hasMagic } from "./bytes.js";

const STEP_BYTES = 2 ** 22;

function byteOrderMark(head: Uint8Array): string | undefined {
  if (hasMagic(head, "\xef\xbb\xbf")) return "utf-8";
  if (hasMagic(head, "\xff\xfe")) return "utf-16le";
  return hasMagic(head, "\xfe\xff") ? "utf-16be" : undefined;
}

/** The encoding that a file's first bytes show, if any. */
export function markedEncoding(head: Uint8Array): string | undefined {
  const zeros = String.fromCharCode(...head.subarray(0, 8).map((byte) => (byte === 0 ? 48 : 49)));
  return byteOrderMark(head) ?? { "10101010": "utf-16le", "01010101": "utf-16be" }[zeros];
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

export function isEncoding(name: string): boolean {
  try {
    return Boolean(new TextDecoder(name));
  } catch {
    return false;
  }
}

/** For metadata, which is never refused: UTF-8, marked UTF-16, or else Latin-1, in which older software writes "µm". */
export function decodeText(bytes: Uint8Array): string {
  const marked = byteOrderMark(bytes);
  if (marked?.startsWith("utf-16")) return new TextDecoder(marked).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}
