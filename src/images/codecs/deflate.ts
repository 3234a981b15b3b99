/** Inflates a zlib or gzip stream of about `expected` bytes. It throws if it is damaged or gives over `limit`. */
type Inflate = (bytes: Uint8Array, expected: number, limit: number) => Uint8Array | Promise<Uint8Array>;

const inflateByStream: Inflate = async (bytes, _expected, limit) => {
  const format = bytes[0] === 0x1f ? "gzip" : "deflate";
  let length = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, stream) {
      length += piece.length;
      if (length > limit) throw new Error("it holds more data than it should");
      stream.enqueue(piece);
    },
  });
  const stream = new Blob([bytes as BlobPart]).stream().pipeThrough(new DecompressionStream(format));
  return new Uint8Array(await new Response(stream.pipeThrough(bounded)).arrayBuffer());
};

export let inflate = inflateByStream;

/** Lets a platform put in something faster than web streams. */
export function setInflate(faster: Inflate): void {
  inflate = faster;
}
