import { unzlibSync } from "fflate";
import { InputError, messageOf } from "../../common/errors.js";
import type { JsonObject } from "../../common/json.js";
import type { Point, Ring } from "../../common/polygon.js";
import { childNamed, type XmlElement } from "../../common/xml.js";
import { fromBase64, toBase64 } from "../mask-bits.js";
import { pathShape, polygonOf, unbridged } from "../rings.js";
import { FONT_FAMILIES, FONT_STYLES, type Shape, STYLE_UNITS } from "../shapes.js";
import { capitalized, GEOMETRY, TRANSFORM } from "./ome-names.js";
import { numeric, rgbaHex } from "./reading.js";

/** Unpacks bzip2 into so many bytes at most. */
export type Bunzip = (packed: Uint8Array, most: number) => Uint8Array;

const MOST_MASK_BYTES = 2 ** 28;

function pointsOf(text: string | undefined): Ring {
  // OMERO.insight used to write `points[1,2, 3,4] points1[…] mask[…]`.
  const list = /^\s*points\[(.*?)\]/s.exec(text ?? "")?.[1] ?? text ?? "";
  const pairs = list.replace(/\s*,\s*(?=\S)/g, (comma) => (comma.endsWith(",") ? "," : ", ")).trim();
  const numbers = pairs
    .split(/[\s,]+/)
    .filter(Boolean)
    .map(numeric);
  // With decimal commas, "1,5,2,5 3,5,4,5" would pass for four points.
  const unpaired = /\s/.test(pairs) && /,[^\s,]+,\S/.test(pairs);
  if (
    numbers.length === 0 ||
    numbers.length % 2 ||
    unpaired ||
    numbers.some((each) => typeof each !== "number")
  )
    throw new InputError(`Its Points must be pairs such as "1.5,2 3,4", not "${list.slice(0, 40)}".`);
  return Array.from(
    { length: numbers.length / 2 },
    (_, at) => numbers.slice(2 * at, 2 * at + 2) as unknown as Point,
  );
}

function bitsOf(element: XmlElement, pixels: number, bunzip: Bunzip): string {
  const data = childNamed(element, "BinData");
  const stored = data && fromBase64(data.text);
  if (!stored) throw new InputError("Its mask has no BinData in base64.");
  const compression = data.attributes.Compression?.trim().toLowerCase() ?? "none";
  if (compression === "none") return toBase64(stored);
  const length = Math.ceil(pixels / 8);
  if (!(length <= MOST_MASK_BYTES)) throw new InputError("Its mask has more than 2^31 pixels.");
  try {
    if (compression === "bzip2") return toBase64(bunzip(stored, length));
    return toBase64(unzlibSync(stored, { out: new Uint8Array(length) }));
  } catch (cause) {
    throw new InputError(`Its mask cannot be unpacked as ${compression} (${messageOf(cause)}).`);
  }
}

function geometryOf(element: XmlElement, kind: Shape["kind"], bunzip: Bunzip): JsonObject {
  const { attributes } = element;
  if (kind === "polyline") return { ...pathShape(pointsOf(attributes.Points), false) };
  if (kind === "polygon") {
    const points = pointsOf(attributes.Points);
    const nonzero = attributes.FillRule?.trim().toLowerCase() === "nonzero";
    return { ...(points.length < 3 || nonzero ? pathShape(points, true) : polygonOf(unbridged(points))) };
  }
  const fields: JsonObject = Object.fromEntries(
    GEOMETRY[kind].map((name) => [name, numeric(attributes[capitalized(name)])]),
  );
  const { x, y, width, height } = fields;
  if (
    typeof x !== "number" ||
    typeof y !== "number" ||
    typeof width !== "number" ||
    typeof height !== "number"
  )
    return { kind, ...fields };
  // A rectangle that was dragged up or to the left may have been saved so.
  if (kind === "rectangle")
    return {
      kind,
      x: x + Math.min(0, width),
      y: y + Math.min(0, height),
      width: Math.abs(width),
      height: Math.abs(height),
    };
  const [columns, rows] = [Math.trunc(width), Math.trunc(height)];
  return { kind, x, y, width: columns, height: rows, bits: bitsOf(element, columns * rows, bunzip) };
}

function colorOf(name: string, text: string | undefined): string | undefined {
  const value = numeric(text);
  if (value === undefined || Number.isInteger(value))
    return value === undefined ? undefined : rgbaHex(value as number);
  throw new InputError(`Its ${name} must be a 32-bit integer, not "${text}".`);
}

/** Before the schema of 2016, a Shape element held the styles, and the geometry was its child. */
function flattened(element: XmlElement): XmlElement {
  const inner =
    element.name === "Shape" &&
    element.children.find(({ name }) => Object.hasOwn(GEOMETRY, name.toLowerCase()));
  if (!inner) return element;
  const attributes = { ...element.attributes, ...inner.attributes };
  return { ...inner, attributes, children: [...element.children, ...inner.children] };
}

/** What `checkShape` takes. A style that it does not know is left out, since it moves no pixel. */
export function shapeOfElement(given: XmlElement, bunzip: Bunzip): JsonObject {
  const element = flattened(given);
  const kind = element.name.toLowerCase() as Shape["kind"];
  if (!Object.hasOwn(GEOMETRY, kind)) throw new InputError(`${element.name} is none of OME's shapes.`);
  const value = (name: string): string | undefined => element.attributes[name]?.trim() || undefined;
  const among = (name: string, choices: readonly string[]) =>
    choices.find((choice) => choice === value(name)?.toLowerCase());
  const plane = (name: string): unknown => (numeric(value(name)) === -1 ? undefined : numeric(value(name)));
  const size = (name: string): object => {
    const [amount, unit] = [numeric(value(name)), among(`${name}Unit`, STYLE_UNITS)];
    if (value(`${name}Unit`) && !unit) return {};
    return name === "FontSize"
      ? { fontSize: typeof amount === "number" ? Math.round(amount) : amount, fontSizeUnit: unit }
      : { strokeWidth: amount, strokeWidthUnit: unit };
  };
  const geometry = geometryOf(element, kind, bunzip);
  const transform = childNamed(element, "Transform")?.attributes;
  const dashes = value("StrokeDashArray")
    ?.split(/[\s,]+/)
    .map(Number);
  const locked = among("Locked", ["true", "1", "false", "0"]);
  return {
    ...geometry,
    z: plane("TheZ"),
    t: plane("TheT"),
    c: plane("TheC"),
    text: element.attributes.Text || undefined,
    locked: locked && ["true", "1"].includes(locked),
    transform: transform && TRANSFORM.map((name) => numeric(transform[name])),
    fillColor: colorOf("FillColor", value("FillColor")),
    strokeColor: colorOf("StrokeColor", value("StrokeColor")),
    fillRule: value("FillRule")?.toLowerCase(),
    strokeDashArray: dashes?.every((dash) => dash >= 0) ? dashes : undefined,
    fontFamily: among("FontFamily", FONT_FAMILIES),
    fontStyle: among("FontStyle", FONT_STYLES),
    ...size("StrokeWidth"),
    ...size("FontSize"),
    ...(String(geometry.kind).endsWith("line") && {
      markerStart: among("MarkerStart", ["arrow"]),
      markerEnd: among("MarkerEnd", ["arrow"]),
    }),
  };
}
