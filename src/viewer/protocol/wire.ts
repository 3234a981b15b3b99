/** A message as the widget comm carries it: JSON, and binary buffers beside it. */
export interface Wire {
  content: unknown;
  buffers: Uint8Array[];
}

const ARRAYS = { Uint8Array, Uint16Array, Uint32Array, Float32Array, Float64Array } as const;
type ArrayName = keyof typeof ARRAYS;
type Path = (string | number)[];

interface Envelope {
  message: unknown;
  /** Where each buffer belongs. Kept apart from the message, so that no text in it can pass for one. */
  arrays: { path: Path; type: ArrayName }[];
}

/** Moves a message's typed arrays into buffers, without copying them. */
export function toWire(message: unknown): Wire {
  const arrays: Envelope["arrays"] = [];
  const buffers: Uint8Array[] = [];
  const strip = (value: unknown, path: Path): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (ArrayBuffer.isView(value)) {
      const type = (Object.keys(ARRAYS) as ArrayName[]).find((name) => value instanceof ARRAYS[name]);
      arrays.push({ path, type: type ?? "Uint8Array" });
      buffers.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      return null;
    }
    if (Array.isArray(value)) return value.map((item, key) => strip(item, [...path, key]));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, strip(item, [...path, key])]));
  };
  return { content: { message: strip(message, []), arrays } satisfies Envelope, buffers };
}

/** Leaves `content` as it is. The host may keep that, and would then keep every tile that ever came. */
export function fromWire(content: unknown, buffers: readonly ArrayBufferView[]): unknown {
  const { message, arrays } = content as Envelope;
  return arrays.reduce(
    (whole, { path, type }, position) =>
      withValue(whole, path, viewAs<ArrayBufferView>(ARRAYS[type], buffers[position] as ArrayBufferView)),
    message,
  );
}

function withValue(whole: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const part = withValue((whole as Record<string, unknown>)[key], rest, value);
  return Array.isArray(whole) ? whole.with(Number(key), part) : { ...(whole as object), [key]: part };
}

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** The same bytes as another kind of array. They are copied only if they are not aligned for it. */
export function viewAs<T>(Type: ArrayType<T>, { buffer, byteOffset, byteLength }: ArrayBufferView): T {
  const length = byteLength / Type.BYTES_PER_ELEMENT;
  if (byteOffset % Type.BYTES_PER_ELEMENT === 0) return new Type(buffer as ArrayBuffer, byteOffset, length);
  return new Type(buffer.slice(byteOffset, byteOffset + byteLength) as ArrayBuffer, 0, length);
}
