export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let end = 0;
  for (const part of parts) {
    bytes.set(part, end);
    end += part.length;
  }
  return bytes;
}

/** Whether `bytes` hold the characters of `magic`, one a byte, at `offset`. */
export function hasMagic(bytes: Uint8Array | undefined, magic: string, offset = 0): boolean {
  return [...magic].every((character, index) => bytes?.[offset + index] === character.charCodeAt(0));
}
