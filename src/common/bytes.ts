export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let end = 0;
  for (const part of parts) {
    bytes.set(part, end);
    end += part.length;
  }
  return bytes;
}

/** What every PNG file starts with. */
export const PNG_MAGIC = "\x89PNG\r\n\x1a\n";

/** Whether `bytes` hold the characters of `magic`, one a byte, at `offset`. */
export function hasMagic(bytes: Uint8Array | undefined, magic: string, offset = 0): boolean {
  return [...magic].every((character, index) => bytes?.[offset + index] === character.charCodeAt(0));
}

/** All that comes out of a compressing or decompressing stream for these bytes. */
export async function piped(
  bytes: Uint8Array,
  stream: CompressionStream | DecompressionStream,
): Promise<Uint8Array<ArrayBuffer>> {
  const writer = stream.writable.getWriter();
  // A failure also shows in the reading. `Blob` and `Response` would be shorter, but take Node long to load.
  Promise.all([writer.write(bytes as Uint8Array<ArrayBuffer>), writer.close()]).catch(() => {});
  const [reader, pieces] = [stream.readable.getReader(), [] as Uint8Array[]];
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) pieces.push(piece.value);
  return joinBytes(pieces);
}
