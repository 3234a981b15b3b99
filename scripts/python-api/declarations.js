// Reads the public surface from the built declarations, in which nothing internal is left.
import { join } from "node:path";
import { Project, ts } from "ts-morph";
import { root } from "../lib/project.js";

const project = new Project({
  compilerOptions: {
    strict: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    types: [],
    skipLibCheck: true,
  },
});
const index = project.addSourceFileAtPath(join(root, "dist/src/index.d.ts"));
export const checker = project.getTypeChecker().compilerObject;

export const exported = checker
  .getExportsOfModule(index.getSymbolOrThrow().compilerSymbol)
  .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol));

const TYPED_ARRAY = /^(Big)?(Int|Uint|Float)\d+Array$/;

/** @param {string} name */
export const snakeCase = (name) => name.replace(/(?<=[a-z\d])[A-Z]/g, "_$&").toLowerCase();

/** @param {ts.Symbol} symbol */
export const docOf = (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));

/** @param {ts.Symbol} symbol */
export const isOptional = ({ flags, valueDeclaration }) =>
  Boolean(flags & ts.SymbolFlags.Optional) ||
  (valueDeclaration !== undefined &&
    ts.isParameter(valueDeclaration) &&
    checker.isOptionalParameter(valueDeclaration));

/**
 * The alternatives of a type, with promises awaited and type parameters replaced by what they may be.
 * @param {ts.Type} type
 * @returns {ts.Type[]}
 */
export function partsOf(type) {
  if (type.isUnion()) return [...new Set(type.types.flatMap(partsOf))];
  if (type.flags & ts.TypeFlags.Instantiable) {
    const constraint = checker.getBaseConstraintOfType(type) ?? checker.getAnyType();
    return constraint === type ? [type] : partsOf(constraint);
  }
  return type.symbol?.name === "Promise"
    ? partsOf(checker.getAwaitedType(type) ?? checker.getAnyType())
    : [type];
}

/**
 * The named, public members that this project declares.
 * @param {ts.Type} type
 */
export function membersOf(type) {
  return type.getProperties().filter(({ name, declarations: [first] = [] }) => {
    const hidden =
      first && ts.getCombinedModifierFlags(first) & ts.ModifierFlags.NonPublicAccessibilityModifier;
    return !hidden && !/^(__@|#)/.test(name) && !first?.getSourceFile().fileName.includes("/typescript/lib/");
  });
}

/**
 * What an alternative is, in the terms in which values cross to Python.
 * @param {ts.Type} type
 */
export function kindOf(type) {
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return "primitive";
  const name = type.symbol?.name ?? "";
  if (type.symbol?.declarations?.[0]?.getSourceFile().fileName.includes("/apache-arrow/"))
    return name === "Vector" ? "vector" : "table";
  if (name === "Uint8Array") return "bytes";
  if (TYPED_ARRAY.test(name)) return "numbers";
  if (name === "ArrayLike") return "arrayLike";
  if (name === "Map" || name === "ReadonlyMap") return "map";
  if (checker.isArrayType(type) || checker.isTupleType(type) || name === "Iterable") return "list";
  if (checker.isArrayLikeType(type)) return "listing";
  if (type.symbol && type.symbol.flags & ts.SymbolFlags.Class) return "class";
  return type.getCallSignatures().length > 0 ? "function" : "object";
}

/**
 * The type of a list's items, or of a mapping's values.
 * @param {ts.Type} type
 */
export function contentOf(type) {
  const given = () => checker.getTypeArguments(/** @type {ts.TypeReference} */ (type));
  if (kindOf(type) === "map") return given()[1];
  if (type.symbol?.name === "Iterable") return given()[0];
  return type.getNumberIndexType() ?? type.getStringIndexType();
}
