// A function or method of the library as a Python one.
import { ts } from "ts-morph";
import { ADDITIONS } from "./additions.js";
import { annotation, union } from "./annotations.js";
import { checker, docOf, isOptional, kindOf, membersOf, partsOf } from "./declarations.js";
import { examplesOf, keywordArguments } from "./examples.js";
import { pythonName, shapeOf } from "./shapes.js";
import { docstring, identifier, indented } from "./text.js";

/**
 * @typedef {{ key: string, name: string, type: string, optional: boolean, nullable: boolean, doc: string, symbol?: ts.Symbol }} Parameter
 * @typedef {{ positional: ts.Symbol[], options: ts.Symbol | undefined }} Split
 */

/** How each member's values are converted, by `Class.member`. @type {Record<string, object>} */
export const signatures = {};

/** @param {ts.Symbol[]} symbols */
const allParts = (symbols) => [
  ...new Set(symbols.flatMap((symbol) => partsOf(checker.getTypeOfSymbol(symbol)))),
];
/** @param {ts.Symbol[]} symbols */
const definedParts = (symbols) => allParts(symbols).filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));

/**
 * A last parameter that only bundles settings becomes keyword arguments.
 * @param {ts.Signature} signature
 * @returns {Split}
 */
function split({ parameters }) {
  const last = parameters.at(-1);
  const [type, other] = definedParts(last ? [last] : []);
  const members = type && !other && kindOf(type) === "object" ? membersOf(type) : [];
  const isBundle = members.length > 0 && (last?.name === "options" || members.every(isOptional));
  return { positional: parameters.slice(0, isBundle ? -1 : undefined), options: isBundle ? last : undefined };
}

/**
 * @param {string} member
 * @param {ts.Symbol[]} symbols The same parameter in each overload that has it.
 * @param {boolean} optional
 * @returns {Parameter}
 */
function parameter(member, symbols, optional) {
  const first = /** @type {ts.Symbol} */ (symbols[0]);
  const place = { owner: member.replace(/.*\./, ""), name: first.name, input: true };
  const parts = definedParts(symbols);
  const own =
    symbols.length > 1 ? union(parts, place) : annotation(checker.getTypeOfSymbol(first), place, true);
  const key = pythonName(first.name);
  return {
    key,
    name: identifier(key),
    type: [ADDITIONS[member]?.also?.[key] ?? [], own].flat().join(" | "),
    optional: optional || symbols.some(isOptional) || Boolean(ADDITIONS[member]?.optional?.includes(key)),
    nullable: parts.some(({ flags }) => flags & ts.TypeFlags.Null),
    doc: docOf(first),
    symbol: first,
  };
}

/**
 * The parameters of one function that serves all of these overloads.
 * @param {string} member
 * @param {readonly ts.Signature[]} overloads
 */
export function parametersOf(member, overloads) {
  const splits = overloads.map(split);
  const length = Math.max(...splits.map(({ positional }) => positional.length));
  const columns = Array.from({ length }, (_, at) => splits.flatMap(({ positional }) => positional[at] ?? []));
  const bundles = splits.flatMap(({ options }) => options ?? []);
  const fields = definedParts(bundles).flatMap(membersOf);
  const keywords = [...new Set(fields.map(({ name }) => name))].map((name) =>
    parameter(
      member,
      fields.filter((field) => field.name === name),
      false,
    ),
  );
  for (const [key, { type, doc }] of Object.entries(ADDITIONS[member]?.options ?? {}))
    keywords.push({ key, name: key, type, optional: true, nullable: false, doc });
  const positional = columns.map((symbols) => parameter(member, symbols, symbols.length < splits.length));
  const first = ADDITIONS[member]?.first;
  if (first) positional.push({ ...first, name: first.key, optional: true, nullable: false, doc: "" });
  return {
    positional,
    keywords,
    columns,
    bundles,
    ragged: columns.some((symbols) => symbols.length < splits.length),
  };
}

/**
 * `None` stands for an argument that is left out, unless it has a meaning of its own.
 * @param {Parameter} parameter
 */
function declared({ name, type, optional, nullable }) {
  if (!optional) return `${name}: ${type}`;
  return nullable
    ? `${name}: ${type} = DEFAULT`
    : `${name}: ${type === "Any" ? type : `${type} | None`} = None`;
}

/** @param {Parameter} parameter */
const passed = ({ name, optional, nullable }) => (optional && !nullable ? `optional(${name})` : name);

/**
 * @param {string} member `view`, or `Class.method`.
 * @param {ts.Symbol} symbol
 * @returns {() => string} The text is made late, when all renamed words are known.
 */
export function callable(member, symbol) {
  const isMethod = member.includes(".");
  const name = pythonName(symbol.name.replace("JSON", "Json"));
  const overloads = checker.getTypeOfSymbol(symbol).getCallSignatures();
  const addition = ADDITIONS[member];
  const place = { owner: isMethod ? member.replace(/\..*/, "") : "", name: symbol.name, input: false };

  /** @param {readonly ts.Signature[]} served */
  const head = (served) => {
    const { positional, keywords } = parametersOf(member, served);
    const returned = served.map((signature) => signature.getReturnType());
    const awaited = returned.map((type) => checker.getAwaitedType(type) ?? type);
    const result =
      awaited.length === 1 && awaited[0]
        ? annotation(awaited[0], place)
        : union([...new Set(returned.flatMap(partsOf))], place);
    const list = [
      isMethod ? "self" : [],
      positional.map(declared),
      keywords.length > 0 ? "*" : [],
      keywords.map(declared),
    ];
    return `def ${name}(${list.flat().join(", ")}) -> ${result}:`;
  };
  const resultsDiffer = new Set(overloads.map((signature) => signature.getReturnType())).size > 1;
  const heads = [
    ...(resultsDiffer ? overloads.map((one) => `@overload\n${head([one])} ...\n`) : []),
    head(overloads),
  ];

  const { positional, keywords, columns, bundles, ragged } = parametersOf(member, overloads);
  for (const { positional, options } of overloads.map(split))
    if (options) keywordArguments.add(`${symbol.name} ${positional.length}`);
  // Metadata is read back as the type that it was given.
  const use = { input: true, exact: /Metadata$/.test(member) };
  const params = [...columns, ...(bundles.length > 0 ? [bundles] : [])].map((symbols) =>
    shapeOf(allParts(symbols), use),
  );
  const returns = shapeOf(
    overloads.map((signature) => signature.getReturnType()),
    { input: false },
  );
  if (JSON.stringify([...params, returns]).includes('"')) signatures[member] = { params, returns };

  const args = positional.map((each) =>
    ragged && each.optional && !addition ? `*([] if ${each.name} is None else [${each.name}])` : passed(each),
  );
  if (keywords.length > 0) {
    const options = `given({${keywords.map((each) => `"${each.key}": ${passed(each)}`).join(", ")}})`;
    args.push(addition || !bundles.every(isOptional) ? options : `${options} or DEFAULT`);
  }
  const body = addition
    ? `_adapters.${addition.adapter}(${[...(isMethod ? ["self"] : []), ...args].join(", ")})`
    : `${isMethod ? "self._call" : "call"}("${member}", [${args.join(", ")}])`;
  const statement = heads.at(-1)?.endsWith("-> None:") ? body : `return ${body}`;
  return () => {
    const entries = keywords.map(({ name, doc }) => /** @type {[string, string]} */ ([name, doc]));
    const doc = docstring(isMethod ? 2 : 1, [docOf(symbol), addition?.doc ?? ""], {
      heading: "Args",
      entries,
      examples: examplesOf(symbol).flatMap(({ python }) => python ?? []),
    });
    return `${heads.join("")}\n${indented(`${doc}${statement}\n`)}`;
  };
}

/**
 * @param {string} member `Class.property`.
 * @param {ts.Symbol} symbol
 * @returns {() => string}
 */
export function property(member, symbol) {
  const type = checker.getTypeOfSymbol(symbol);
  const returns = shapeOf([type], { input: false });
  if (Object.keys(returns).length > 0) signatures[member] = { returns };
  const result = annotation(type, { owner: member.replace(/\..*/, ""), name: symbol.name, input: false });
  const head = `@property\ndef ${pythonName(symbol.name)}(self) -> ${result}:`;
  return () => `${head}\n${indented(`${docstring(2, [docOf(symbol)])}return self._call("${member}")\n`)}`;
}
