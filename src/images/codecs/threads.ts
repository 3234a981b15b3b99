export type Codec = "blosc" | "deflate" | "jpeg" | "jpeg2000" | "lzw" | "zstd";

/** The arguments of a codec's decoder. `size` is about what it gives. */
export interface Decoding {
  codec: Codec;
  bytes: Uint8Array;
  size: number;
  more: unknown[];
}

/** It gives nothing for work that is better done on the calling thread. */
type DecodeElsewhere = (decoding: Decoding) => Promise<Uint8Array> | undefined;

let elsewhere: DecodeElsewhere | undefined;
export let decodingThreads = 1;

/** Lets a platform spread the decoding of tiles over its cores. */
export function setDecodingThreads(count: number, decode: DecodeElsewhere): void {
  [decodingThreads, elsewhere] = [count, decode];
}

/** A decoder that may run on another thread. `worker.node.ts` finds it there by its codec. */
export function threaded<More extends unknown[]>(
  codec: Codec,
  decode: (bytes: Uint8Array, size: number, ...more: More) => Uint8Array | Promise<Uint8Array>,
) {
  return async (bytes: Uint8Array, size: number, ...more: More): Promise<Uint8Array> =>
    elsewhere?.({ codec, bytes, size, more }) ?? decode(bytes, size, ...more);
}
