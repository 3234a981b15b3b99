import { bytesOf } from "../pixel-arrays.js";

/** What Cornerstone's builds of libjpeg-turbo and OpenJPEG have in common. */
interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): ArrayBufferView;
  delete(): void;
}

type Create = (options: object) => Promise<Record<string, new () => Decoder>>;

/** WebAssembly's memory never shrinks, so a module that has decoded more than this is let go. */
const KEPT_BYTES = 16 * 2 ** 20;
/** The libraries would print to the console. */
const QUIET = { print() {}, printErr() {} };

/** Gives a function that decodes a stream to exactly `length` bytes, or throws. The library loads on first use. */
export function wasmDecoder(load: () => Promise<{ default: Create }>, name: string) {
  let loaded: ReturnType<Create> | undefined;
  return async (bytes: Uint8Array, length: number): Promise<Uint8Array> => {
    loaded ??= load().then(({ default: create }) => create({ ...QUIET }));
    const decoder = new ((await loaded)[name] as new () => Decoder)();
    let decoded: Uint8Array | undefined;
    try {
      decoder.getEncodedBuffer(bytes.length).set(bytes);
      decoder.decode();
      decoded = bytesOf(decoder.getDecodedBuffer()).slice();
      decoder.delete();
    } catch {
      // They throw bare numbers, and may leave their memory in any state.
    }
    if (decoded?.length !== length || length > KEPT_BYTES) loaded = undefined;
    if (decoded?.length !== length) throw new Error("its data is not valid, or ends early");
    return decoded;
  };
}
