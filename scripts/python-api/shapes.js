// What cytolens/_shapes.py needs to know of a type in order to convert its values. Most types need nothing.
import { group } from "d3-array";
import { ts } from "ts-morph";
import { checker, contentOf, kindOf, membersOf, partsOf, snakeCase } from "./declarations.js";

/** @typedef {Record<string, unknown>} Shape */

/** @type {Record<string, Shape>} */
export const recursive = {};
/** @type {Set<string>} */
export const renamed = new Set();

/** @param {string} name */
export function pythonName(name) {
  if (snakeCase(name) !== name) renamed.add(name);
  return snakeCase(name);
}

/** @param {object} shape */
const isEmpty = (shape) => Object.keys(shape).length === 0;
/** @param {Shape} shape */
const pruned = (shape) =>
  Object.fromEntries(Object.entries(shape).filter(([, part]) => part === true || (part && !isEmpty(part))));

/**
 * @param {readonly ts.Signature[]} signatures Of a function that Python gives.
 * @param {(types: ts.Type[]) => Shape} inner
 */
function callbackShape([signature], inner) {
  if (!signature) return {};
  const returned = signature.getReturnType();
  // A result that the library ignores is not sent, so that a callback may return anything.
  const ignored = returned.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Void);
  return {
    params: signature.parameters.map((parameter) => inner([checker.getTypeOfSymbol(parameter)])),
    ...(!ignored && { returns: inner([returned]) }),
  };
}

/**
 * One shape for all of the types, since a value does not say which it is.
 * @param {ts.Type[]} types
 * @param {{ input: boolean, exact?: boolean }} use
 * @param {Map<string, { recurs: boolean }>} within
 * @returns {Shape}
 */
export function shapeOf(types, use, within = new Map()) {
  const parts = [...new Set(types.flatMap(partsOf))];
  const name = parts
    .map((part) => checker.typeToString(part, undefined, ts.TypeFormatFlags.NoTruncation))
    .join(" | ");
  const outer = within.get(name);
  if (outer) {
    outer.recurs = true;
    return { same_as: name };
  }
  const own = { recurs: false };
  /** @param {ts.Type[]} inside */
  const inner = (inside) =>
    inside.length > 0 ? shapeOf(inside, use, new Map([...within, [name, own]])) : {};
  /** @param {string[]} kinds */
  const of = (...kinds) => parts.filter((part) => kinds.includes(kindOf(part)));

  const fields = [...group(of("object").flatMap(membersOf), (member) => member.name)]
    .map(([key, members]) => /** @type {const} */ ([key, inner(members.map(checker.getTypeOfSymbol))]))
    .filter(([key, shape]) => pythonName(key) !== key || !isEmpty(shape));
  const shape = {
    ...pruned({
      fields: Object.fromEntries(fields),
      values: inner(of("object", "map").flatMap((part) => contentOf(part) ?? [])),
      items: inner(of("list", "listing", "arrayLike").flatMap((part) => contentOf(part) ?? [])),
      binary: of("bytes").length > 0 && of("numbers").length === 0,
      typed: use.input && of("numbers", "arrayLike").length > 0,
      exact: use.input && use.exact && parts.some(({ flags }) => flags & ts.TypeFlags.BigInt),
    }),
    ...(use.input &&
      callbackShape(
        of("function").flatMap((part) => part.getCallSignatures()),
        inner,
      )),
  };
  if (!own.recurs) return shape;
  // A type that leads only back to itself has nothing to convert.
  if (!/"(?!same_as|fields|items|values)\w+":(true|\{\}|\[)/.test(JSON.stringify(shape))) return {};
  recursive[name] = shape;
  return { same_as: name };
}
