// What JSON cannot hold crosses as an object with the key "$". cytolens/_values.py is the other end.
import { type Table as ArrowTable, isArrowTable, tableFromIPC } from "apache-arrow";
import { type Preview, preview } from "../../src/common/preview.js";
import { previewHtml } from "../../src/common/preview-html.js";
import { previewText } from "../../src/common/preview-text.js";
import { ARRAY_OF, type PixelType } from "../../src/images/pixel-source.js";
import * as columns from "../../src/tables/columns.js";
import { ipcBytes } from "../../src/tables/data/ipc.js";
import { viewAs } from "../../src/viewer/protocol/wire.js";
import { arrayPixels, type PythonArray } from "./arrays.js";
import type { Handles } from "./handles.js";

type Fields = Record<string, unknown>;

type Tagged =
  | { $: "undefined" }
  | { $: "float" | "int"; text: string }
  | { $: "dict"; entries: [string, unknown][] }
  | { $: "array"; dtype: PixelType; buffer: number }
  | { $: "table" | "vector"; buffer: number }
  | { $: "column"; class: string; fields: Fields }
  | { $: "handle"; id: number }
  | { $: "function"; id: number; name: string }
  | { $: "pixels"; array: unknown };

/** `float32` comes first, since half floats are held in the same array. */
const DTYPES = ["float32", ...Object.keys(ARRAY_OF)] as PixelType[];
const COLUMN_CLASSES = new Map<string, unknown>(Object.entries(columns));

const mapValues = (fields: object, map: (value: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, map(value)]));

export function shown(described: Preview): { text: string; html: string } {
  return { text: previewText(described), html: previewHtml(described) };
}

/** Makes JSON of a value. Only an Arrow table's buffer is a promise, so all other messages keep their order. */
export function encode(root: unknown, handles: Handles) {
  const buffers: (Uint8Array | Promise<Uint8Array>)[] = [];
  const put = (buffer: (typeof buffers)[number]): number => buffers.push(buffer) - 1;

  function plain(value: object): unknown {
    if (Array.isArray(value)) return value.every(Number.isFinite) ? value : value.map(walk);
    const given = (value instanceof Map ? [...value] : Object.entries(value)).filter(
      ([, item]) => item !== undefined,
    );
    const entries = given.map(([key, item]) => [String(key), walk(item)]);
    return given.some(([key]) => key === "$") ? { $: "dict", entries } : Object.fromEntries(entries);
  }

  /** An import's list has properties besides its items. */
  function report(value: object & { [preview](): Preview }): unknown {
    const names = Array.isArray(value) ? Object.getOwnPropertyNames(value) : [];
    const extras = names.filter((name) => !/^(\d+|length)$/.test(name));
    const attributes = Object.fromEntries(extras.map((name) => [name, walk((value as never)[name])]));
    return { $: "report", value: plain(value), attributes, ...shown(value[preview]()) };
  }

  function walk(value: unknown): unknown {
    if (typeof value === "bigint") return { $: "int", text: String(value) };
    if (typeof value === "number" && (!Number.isFinite(value) || Object.is(value, -0)))
      return { $: "float", text: Object.is(value, -0) ? "-0" : String(value) };
    if (typeof value === "function") return { $: "handle", id: handles.lend(value), class: "Function" };
    if (typeof value !== "object" || value === null) return value ?? null;
    if (ArrayBuffer.isView(value)) {
      const dtype = DTYPES.find((name) => value instanceof ARRAY_OF[name]) ?? "uint8";
      return {
        $: "array",
        dtype,
        buffer: put(new Uint8Array(value.buffer, value.byteOffset, value.byteLength)),
      };
    }
    if (isArrowTable(value)) return { $: "table", buffer: put(ipcBytes(value, "stream")) };
    // The bundler may have made `_Table` or `Table2` of a class's name.
    const name: string = Object.getPrototypeOf(value)?.constructor?.name?.replace(/^_|\d+$/g, "") ?? "Object";
    if (["Object", "Array", "Map"].includes(name))
      return preview in value ? report(value as never) : plain(value);
    if (COLUMN_CLASSES.has(name)) return { $: "column", class: name, fields: mapValues(value, walk) };
    return { $: "handle", id: handles.lend(value), class: name };
  }

  return { json: JSON.stringify(walk(root)), buffers };
}

type PythonFunction = (id: number, name: string) => unknown;

export function decode(
  root: unknown,
  buffers: Uint8Array[],
  handles: Handles,
  proxy: PythonFunction,
): unknown {
  const table = (at: number): ArrowTable => tableFromIPC(buffers[at] as Uint8Array);

  function walk(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(walk);
    if (!Object.hasOwn(value, "$")) return mapValues(value, walk);
    const tagged = value as Tagged;
    switch (tagged.$) {
      case "undefined":
        return undefined;
      case "float":
        return Number(tagged.text);
      case "int":
        return BigInt(tagged.text);
      case "dict":
        return mapValues(Object.fromEntries(tagged.entries), walk);
      case "array":
        return viewAs<ArrayBufferView>(ARRAY_OF[tagged.dtype], buffers[tagged.buffer] as Uint8Array);
      case "table":
        return table(tagged.buffer);
      case "vector":
        return table(tagged.buffer).getChildAt(0);
      case "column":
        return Object.assign(
          new (COLUMN_CLASSES.get(tagged.class) as new () => object)(),
          walk(tagged.fields),
        );
      case "handle":
        return handles.get(tagged.id);
      case "function":
        return proxy(tagged.id, tagged.name);
      case "pixels":
        return arrayPixels(walk(tagged.array) as PythonArray);
    }
  }

  return walk(root);
}
