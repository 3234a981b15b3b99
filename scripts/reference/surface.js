// What is public, and what the reference has to say of each symbol.
import { ts } from "ts-morph";
import { parametersOf } from "../python-api/callables.js";
import { basesOf } from "../python-api/classes.js";
import { checker, contentOf, docOf, exported, membersOf, partsOf } from "../python-api/declarations.js";
import { paragraphsOf } from "../python-api/text.js";
import { code, linkTo } from "./writer.js";

/** @param {number} flags */
const exportsOf = (flags) => exported.filter((symbol) => symbol.flags & flags);

export const functions = exportsOf(ts.SymbolFlags.Function);
const types = exportsOf(ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias);
/** With the base classes that are not exported themselves. */
export const classes = [
  ...new Set(exportsOf(ts.SymbolFlags.Class).flatMap((symbol) => [symbol, ...basesOf(symbol)])),
].filter(({ flags }) => flags & ts.SymbolFlags.Class);

/** @param {ts.Symbol} symbol */
export const declarationOf = (symbol) => /** @type {ts.Declaration} */ (symbol.declarations?.[0]);

/**
 * The members that a class adds to those of its bases.
 * @param {ts.Symbol} symbol
 */
export function ownMembers(symbol) {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const [base] = type.getBaseTypes() ?? [];
  return membersOf(type).filter(({ name }) => !base?.getProperty(name));
}

/** @param {ts.Symbol} symbol */
export const isCallable = ({ flags }) => Boolean(flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Method));

/**
 * @param {string} name `view`, or `Class.method`.
 * @param {ts.Symbol} symbol
 */
export const parameters = (name, symbol) =>
  parametersOf(name, checker.getTypeOfSymbol(symbol).getCallSignatures());

/**
 * The exported types that a value is, or is a list of.
 * @param {ts.Type} type
 * @returns {ts.Symbol[]}
 */
export function typesIn(type, seen = new Set()) {
  if (seen.has(type)) return [];
  seen.add(type);
  const whole = checker.getNonNullableType(checker.getAwaitedType(type) ?? type);
  const [argument] = whole.aliasSymbol?.name === "Partial" ? (whole.aliasTypeArguments ?? []) : [];
  const named = types.find((each) => [whole.aliasSymbol, (argument ?? whole).symbol].includes(each));
  if (named) return [named];
  const inside = whole.isUnion() ? partsOf(whole) : [contentOf(whole) ?? []].flat();
  return [...new Set(inside.flatMap((part) => typesIn(part, seen)))];
}

/** The texts that a value can be, in an order that no other change alters. @param {ts.Type} type */
export const choicesOf = (type) =>
  partsOf(type)
    .flatMap((part) => (part.isStringLiteral() ? part.value : []))
    .sort();

/**
 * An option or a key, linked to its type. The values that it can have are added where its text leaves one out.
 * @param {string} name
 * @param {ts.Symbol} symbol
 * @returns {import("./writer.js").Item}
 */
export function itemOf(name, symbol) {
  const type = checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
  const [first, ...rest] = paragraphsOf(docOf(symbol));
  const choices = choicesOf(type);
  const unsaid = choices.some((choice) => !first?.includes(choice));
  const listed = unsaid ? choices.map(code).join(", ") : "";
  const summary = first ? first + (listed && ` (${listed})`) : listed;
  const [linked] = choices.length > 0 ? [] : typesIn(type);
  return {
    label: linked ? linkTo("types", linked.name, code(name)) : code(name),
    paragraphs: summary ? [summary, ...rest] : [],
    identity: declarationOf(symbol),
  };
}

/** The functions, classes, members, options and types that lack a doc comment. */
export function undocumented() {
  const members = classes.flatMap((owner) =>
    ownMembers(owner).map((symbol) => ({ name: `${owner.name}.${symbol.name}`, symbol })),
  );
  const named = [
    ...[...functions, ...classes, ...types].map((symbol) => ({ name: symbol.name, symbol })),
    ...members,
  ];
  const options = named
    .filter(({ symbol }) => isCallable(symbol))
    .flatMap(({ name, symbol }) =>
      parameters(name, symbol).keywords.flatMap(({ key, symbol }) =>
        symbol ? { name: `${name}: ${key}`, symbol } : [],
      ),
    );
  return [...named, ...options].filter(({ symbol }) => !docOf(symbol)).map(({ name }) => name);
}
