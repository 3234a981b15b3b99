// The page of the plain values that calls take and give.
import { ts } from "ts-morph";
import { checker, docOf, kindOf, membersOf, partsOf, snakeCase } from "../python-api/declarations.js";
import { paragraphsOf } from "../python-api/text.js";
import {
  choicesOf,
  classes,
  functions,
  isCallable,
  itemOf,
  ownMembers,
  parameters,
  typesIn,
} from "./surface.js";
import { code, linkTo } from "./writer.js";

/** @param {ts.Symbol} symbol */
function keysOf(symbol) {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  return !type.isUnion() && ["object", "listing"].includes(kindOf(type)) ? membersOf(type) : [];
}

/** @param {ts.Symbol} symbol */
function alternativesOf(symbol) {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  return type.isUnion() ? [...new Set(partsOf(type).flatMap((part) => typesIn(part)))] : [];
}

/**
 * These, and all types that they are made of.
 * @param {ts.Type[]} roots
 */
function reachedFrom(roots) {
  const reached = new Set(roots.flatMap((type) => typesIn(type)));
  for (const symbol of reached) {
    const inKeys = keysOf(symbol).flatMap((key) => typesIn(checker.getTypeOfSymbol(key)));
    for (const inner of [...inKeys, ...alternativesOf(symbol)]) reached.add(inner);
  }
  return reached;
}

/** @param {import("./writer.js").Writer} writer */
export function typesPage(writer) {
  const members = [...functions, ...classes.flatMap(ownMembers)];
  const calls = members.filter(isCallable).map((symbol) => parameters("", symbol));
  // The options of a call are listed with that call, so their own type is left out.
  const given = calls.flatMap(({ columns, keywords }) => [
    ...columns.flat(),
    ...keywords.flatMap(({ symbol }) => symbol ?? []),
  ]);
  const written = reachedFrom(given.map(checker.getTypeOfSymbol));
  const read = reachedFrom(
    members
      .map(checker.getTypeOfSymbol)
      .flatMap((type) => [type, ...type.getCallSignatures().map((each) => each.getReturnType())]),
  );

  const entries = [...new Set([...written, ...read])]
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((symbol) => {
      const choices = [
        ...choicesOf(checker.getDeclaredTypeOfSymbol(symbol)).map(code),
        ...alternativesOf(symbol)
          .map(({ name }) => linkTo("types", name))
          .sort(),
      ];
      const keys = keysOf(symbol).map((key) => itemOf(snakeCase(key.name), key));
      return [
        `## ${symbol.name}`,
        writer.prose(paragraphsOf(docOf(symbol))),
        choices.join(", "),
        written.has(symbol) ? writer.list(keys, linkTo("types", symbol.name)) : writer.names(keys),
      ];
    });
  return ["# Types", "These are dicts and lists in Python, and plain objects in TypeScript.", ...entries];
}
