import { checkName } from "../../catalog/arguments.js";
import type { Catalog, HandleOf } from "../../catalog/catalog.js";
import type { Mask } from "../../catalog/mask.js";
import type { Roi } from "../../catalog/rois/roi.js";
import { InputError, messageOf } from "../../common/errors.js";
import { checkChoice } from "../../common/suggest.js";
import { abortable, currentSignal } from "../../common/task.js";
import type { Shape } from "../../rois/shapes.js";
import type { Value } from "../rule.js";
import { type Attribute, type Item, plain, type Reading } from "./kind.js";
import { handleOf, KINDS } from "./kinds.js";

/** Reads an attribute: text, a number, true or false, nothing, or a list of which any item may hold. */
export type AttributeFunction<T = never> = (object: T) => Reading | Promise<Reading>;

/** What the function of an attribute is given, by type. */
export interface AttributeOwners extends HandleOf {
  roi: Roi;
  shape: Shape;
  mask: Mask;
  channel: { image: HandleOf["image"]; index: number; name: string };
}

const registered = new WeakMap<Catalog, Map<string, Record<string, Attribute>>>();

/** Runs a user's function. It may take long, so an interrupt does not wait for it. */
export async function callUser(
  what: string,
  work: (object: never) => unknown,
  object: unknown,
): Promise<unknown> {
  try {
    return await abortable(Promise.resolve(work(object as never)));
  } catch (cause) {
    currentSignal()?.throwIfAborted();
    const { name } = object as { name?: string };
    throw new InputError(`${what} failed${name ? ` on "${name}"` : ""}: ${messageOf(cause)}`, { cause });
  }
}

function asValue(what: string, value: unknown): Value {
  if (typeof value === "bigint") return Number(value);
  if (value === undefined || value === null) return null;
  if (["string", "number", "boolean"].includes(typeof value)) return value as Value;
  throw new InputError(`${what} must give text, a number, true or false, null, or a list of those.`);
}

export function registerAttribute(
  catalog: Catalog,
  type: string,
  name: string,
  read: AttributeFunction,
): void {
  const types = Object.keys(KINDS).filter((each) => each !== "annotation");
  const owner = checkChoice("The type", typeof type === "string" ? type.toLowerCase() : type, types);
  const key = plain(checkName("An attribute's name", name));
  if (typeof read !== "function")
    throw new InputError('Give the type, the name and a function, as in ("image", "area", (image) => …).');
  const what = `The attribute "${name}"`;
  const attribute: Attribute<Item> = {
    costly: true,
    async read(item) {
      const value = await callUser(what, read, await handleOf(item));
      const isList = Array.isArray(value) || ArrayBuffer.isView(value);
      return isList ? Array.from(value as unknown[], (each) => asValue(what, each)) : asValue(what, value);
    },
  };
  const byType = registered.get(catalog) ?? new Map();
  registered.set(catalog, byType.set(owner, { ...byType.get(owner), [key]: attribute }));
}

export function registeredAttributes(catalog: Catalog, type: string): Record<string, Attribute> {
  return registered.get(catalog)?.get(type) ?? {};
}
