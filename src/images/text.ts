/** UTF-8, UTF-16 where a mark says so, and else Latin-1, in which older software writes "µm". */
export function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}

/** Whether `bytes` hold the characters of `magic`, one a byte, at `offset`. */
export function hasMagic(bytes: Uint8Array | undefined, magic: string, offset = 0): boolean {
  return [...magic].every((character, index) => bytes?.[offset + index] === character.charCodeAt(0));
}
