// The pages of functions and classes.
import { group } from "d3-array";
import { ts } from "ts-morph";
import { ADDITIONS } from "../python-api/additions.js";
import { basesOf } from "../python-api/classes.js";
import { checker, docOf, isOptional, snakeCase } from "../python-api/declarations.js";
import { examplesOf } from "../python-api/examples.js";
import { paragraphsOf } from "../python-api/text.js";
import {
  classes,
  declarationOf,
  functions,
  isCallable,
  itemOf,
  ownMembers,
  parameters,
  typesIn,
} from "./surface.js";
import { code, linkTo } from "./writer.js";

/** @typedef {import("./writer.js").Writer} Writer */

/** Each page has what is declared in its folder of `src`, and the first has the rest. `leading` come first. */
const PAGES = {
  workspace: {
    title: "Opening files and workspaces",
    leading: ["view", "openWorkspace", "registerReader", "Workspace"],
  },
  viewer: { title: "Viewers and layers", leading: ["Viewer"] },
  tables: { title: "Tables and columns", leading: ["Table", "ValueColumn", "SizedColumn"] },
  catalog: {
    title: "Images, ROIs and containers",
    leading: ["Image", "Mask", "Roi", "CatalogObject", "Annotated", "Container", "LinkingContainer"],
  },
  errors: { title: "Errors", leading: ["CytolensError"] },
};

/** @param {ts.Symbol} symbol */
function pageOf(symbol) {
  const { fileName } = declarationOf(symbol).getSourceFile();
  return /\/dist\/src\/(?:common\/)?(viewer|tables|catalog|errors)\b/.exec(fileName)?.[1] ?? "workspace";
}

/** @param {string} name */
const inPython = (name) => snakeCase(name.replace("JSON", "Json"));

/** @param {ts.Signature} signature */
const argumentsOf = ({ parameters }) =>
  parameters.map((each) => `${each.name}${isOptional(each) ? "?" : ""}`).join(", ");

/** An example that names a server cannot be run by the tests. @param {ts.Symbol} symbol */
const fencedExamples = (symbol) =>
  examplesOf(symbol).flatMap(({ python, ts }) =>
    Object.entries({ python, ts }).flatMap(([language, text]) =>
      text ? `\`\`\`${language}${text.includes("://") ? " no-run" : ""}\n${text}\n\`\`\`` : [],
    ),
  );

/**
 * @param {Writer} writer
 * @param {ts.Symbol} symbol
 * @param {ts.Symbol} [owner]
 */
function callableEntry(writer, symbol, owner) {
  const prefix = owner ? `${owner.name}.` : "";
  const [name, heading] = [prefix + symbol.name, prefix + inPython(symbol.name)];
  const overloads = checker.getTypeOfSymbol(symbol).getCallSignatures();
  const longest = overloads.reduce((a, b) => (b.parameters.length > a.parameters.length ? b : a));
  const { positional, keywords, columns } = parameters(name, symbol);
  const given = positional.map(({ name, optional }) => `${name}${optional ? "?" : ""}`);
  const calls = new Set([
    `${inPython(symbol.name)}(${[...given, ...(keywords.length > 0 ? ["**options"] : [])].join(", ")})`,
    `${symbol.name}(${argumentsOf(longest)})`,
  ]);
  const used = [
    ...columns.flat().map(checker.getTypeOfSymbol),
    ...overloads.map((each) => each.getReturnType()),
  ];
  const related = [...new Set(used.flatMap((type) => typesIn(type)))].map((type) =>
    linkTo("types", type.name),
  );
  const [summary = "", ...rest] = paragraphsOf(docOf(symbol));
  const addition = ADDITIONS[name]?.doc;
  const declared = overloads.map(
    (each) => symbol.name + checker.signatureToString(each, undefined, ts.TypeFormatFlags.NoTruncation),
  );
  const options = keywords.map(({ name, symbol, doc }) =>
    symbol
      ? itemOf(name, symbol)
      : { label: code(name), paragraphs: doc ? [`Python only. ${doc}`] : [], identity: doc },
  );
  return [
    `${owner ? "###" : "##"} ${heading}`,
    [...calls].map(code).join(" · "),
    writer.prose([summary]) + (related.length > 0 ? ` See ${related.sort().join(", ")}.` : ""),
    ...fencedExamples(symbol),
    writer.list(options, linkTo(pageOf(owner ?? symbol), heading)),
    writer.folded([
      ...rest.map((paragraph) => writer.prose([paragraph])),
      ...(addition ? [`**In Python:** ${addition}`] : []),
      `\`\`\`ts\n${declared.join("\n")}\n\`\`\``,
    ]),
  ];
}

/**
 * @param {Writer} writer
 * @param {ts.Symbol} symbol
 */
function classEntry(writer, symbol) {
  const members = ownMembers(symbol);
  const bases = basesOf(symbol).filter((base) => classes.includes(base));
  const [creation] = symbol.name.endsWith("Column")
    ? checker.getTypeOfSymbol(symbol).getConstructSignatures()
    : [];
  const isAbstract = ts.getCombinedModifierFlags(declarationOf(symbol)) & ts.ModifierFlags.Abstract;
  const properties = members
    .filter((member) => !isCallable(member))
    .map((member) => itemOf(inPython(member.name), member));
  return [
    `## ${symbol.name}`,
    creation && !isAbstract ? code(`${symbol.name}(${argumentsOf(creation)})`) : "",
    writer.prose(paragraphsOf(docOf(symbol))),
    bases.length > 0 ? `Extends ${bases.map((base) => linkTo(pageOf(base), base.name)).join(", ")}.` : "",
    ...fencedExamples(symbol),
    writer.list(properties, linkTo(pageOf(symbol), symbol.name)),
    ...members.filter(isCallable).flatMap((member) => callableEntry(writer, member, symbol)),
  ];
}

/** @param {Writer} writer */
export function classPages(writer) {
  const byPage = group([...functions, ...classes], pageOf);
  return Object.fromEntries(
    Object.entries(PAGES).map(([page, { title, leading }]) => {
      /** @param {ts.Symbol} symbol */
      const rank = ({ name }) => [...leading, name].indexOf(name);
      const entries = (byPage.get(page) ?? [])
        .sort((a, b) => rank(a) - rank(b))
        .flatMap((symbol) =>
          isCallable(symbol) ? callableEntry(writer, symbol) : classEntry(writer, symbol),
        );
      return [page, [`# ${title}`, ...entries]];
    }),
  );
}
