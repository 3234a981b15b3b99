/** The reflected polynomials of the two usual 32-bit checksums: that of ZIP and PNG, and Castagnoli's. */
const POLYNOMIALS = { crc32: 0xedb88320, crc32c: 0x82f63b78 };

/** Gives the function that computes such a checksum, as a signed integer. */
export function checksum(kind: keyof typeof POLYNOMIALS): (bytes: Uint8Array) => number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIALS[kind] : 0);
    return remainder;
  });
  return (bytes) => {
    let crc = -1;
    for (let at = 0; at < bytes.length; at++)
      crc = (table[(crc ^ (bytes[at] as number)) & 255] as number) ^ (crc >>> 8);
    return ~crc;
  };
}
