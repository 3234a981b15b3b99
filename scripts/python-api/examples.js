// The `@example`s of doc comments, which are written once, in TypeScript.
import { ts } from "ts-morph";
import { checker, exported, snakeCase } from "./declarations.js";
import { renamed } from "./shapes.js";
import { identifier, inPythonWord } from "./text.js";

/** The arguments that are keywords in Python, as the call's name and their position: `view 1`. @type {Set<string>} */
export const keywordArguments = new Set();

class NotTranslated extends Error {}

/** @param {ts.ObjectLiteralExpression} object */
const entriesOf = ({ properties }) =>
  properties.map((property) => {
    const value = ts.isPropertyAssignment(property) ? property.initializer : property.name;
    if (!value || !property.name || !("text" in property.name)) throw new NotTranslated();
    const { text } = property.name;
    return { key: renamed.has(text) ? snakeCase(text) : text, value: translated(value) };
  });

/** @param {ts.CallExpression} call */
function translatedCall({ expression, arguments: given }) {
  const name = (ts.isPropertyAccessExpression(expression) ? expression.name : expression).getText();
  const args = given.flatMap((argument, at) =>
    ts.isObjectLiteralExpression(argument) && keywordArguments.has(`${name} ${at}`)
      ? entriesOf(argument).map(({ key, value }) => `${identifier(key)}=${value}`)
      : translated(argument),
  );
  const isExport = ts.isIdentifier(expression) && exported.some((symbol) => symbol.name === name);
  return `${isExport ? "cytolens." : ""}${translated(expression)}(${args.join(", ")})`;
}

/**
 * @param {ts.Node} node
 * @returns {string}
 */
function translated(node) {
  if (ts.isExpressionStatement(node) || ts.isAwaitExpression(node)) return translated(node.expression);
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.map(translated).join("\n");
  if (ts.isVariableDeclaration(node) && node.initializer)
    return `${translated(node.name)} = ${translated(node.initializer)}`;
  if (ts.isCallExpression(node)) return translatedCall(node);
  if (ts.isParenthesizedExpression(node) && ts.isAwaitExpression(node.expression))
    return translated(node.expression);
  if (ts.isPropertyAccessExpression(node)) return `${translated(node.expression)}.${translated(node.name)}`;
  if (ts.isArrayLiteralExpression(node)) return `[${node.elements.map(translated).join(", ")}]`;
  if (ts.isObjectLiteralExpression(node)) {
    const pairs = entriesOf(node).map(({ key, value }) => `"${key}": ${value}`);
    return `{${pairs.join(", ")}}`;
  }
  if (ts.isStringLiteral(node) || /^-?[\d.]+$/.test(node.getText())) return node.getText();
  if (/^\w+$/.test(node.getText())) return inPythonWord(node.getText());
  throw new NotTranslated();
}

/**
 * Python gets an example that is made of calls and plain values. Any other is for TypeScript alone.
 * @param {string} code
 */
function inPython(code) {
  const { statements } = ts.createSourceFile("example.ts", code, ts.ScriptTarget.Latest, true);
  try {
    return statements.map(translated).join("\n");
  } catch (error) {
    if (error instanceof NotTranslated) return undefined;
    throw error;
  }
}

/**
 * Call it late, when all renamed words are known.
 * @param {ts.Symbol} symbol
 */
export function examplesOf(symbol) {
  return symbol
    .getJsDocTags(checker)
    .filter(({ name }) => name === "example")
    .map(({ text }) => ts.displayPartsToString(text).replace(/^```.*\n|\n```$/g, ""))
    .map((code) => ({ ts: code, python: inPython(code) }));
}
