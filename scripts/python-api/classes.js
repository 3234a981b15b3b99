// The library's classes as Python ones: handles, and the columns, which are plain values.
import { ts } from "ts-morph";
import { EXTENDED, OMERO_METHODS } from "./additions.js";
import { annotation } from "./annotations.js";
import { callable, property } from "./callables.js";
import { checker, docOf, isOptional, membersOf } from "./declarations.js";
import { pythonName } from "./shapes.js";
import { docstring, indented } from "./text.js";

/**
 * @param {ts.Symbol} symbol
 * @returns {ts.Symbol[]} Its base classes, nearest first.
 */
export function basesOf(symbol) {
  const base = checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes()?.[0]?.symbol;
  return base ? [base, ...basesOf(base)] : [];
}

/** @param {ts.Symbol} symbol */
export const isColumn = ({ name }) => name.endsWith("Column");

/** @param {ts.Symbol} symbol */
export function columnClass(symbol) {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const [creation] = checker.getTypeOfSymbol(symbol).getConstructSignatures();
  const fields = (creation?.parameters ?? []).map((parameter) => {
    const own = annotation(
      checker.getTypeOfSymbol(parameter),
      { owner: symbol.name, name: parameter.name, input: true },
      true,
    );
    const name = pythonName(parameter.name);
    if (!isOptional(parameter)) return `${name}: ${own}\n`;
    return own === "str" ? `${name}: str = ""\n` : `${name}: Any = field(default_factory=list)\n`;
  });
  const tag = checker.typeToString(
    checker.getTypeOfSymbol(/** @type {ts.Symbol} */ (type.getProperty("type"))),
  );
  const body = `${docstring(1, [docOf(symbol)])}type = ${tag}\n${fields.join("")}`;
  return `@dataclass(eq=False)\nclass ${symbol.name}(Column):\n${indented(body)}`;
}

/**
 * Every member of a class, also the inherited ones, since generic bases give each subclass other types.
 * @param {ts.Symbol} symbol
 */
export function membersOfHandle(symbol) {
  return membersOf(checker.getDeclaredTypeOfSymbol(symbol)).map((member) => {
    const home =
      member.declarations?.flatMap(
        ({ parent }) => (ts.isClassDeclaration(parent) && parent.name?.text) || [],
      )[0] ?? symbol.name;
    const write = member.flags & ts.SymbolFlags.Method ? callable : property;
    const text = write(`${home}.${member.name}`, member);
    const alias = OMERO_METHODS.test(`${home}.${member.name}`)
      ? `${member.name} = ${pythonName(member.name)}\n`
      : "";
    return { name: member.name, home, text: () => text() + alias };
  });
}

/**
 * A member is written in the base class that declares it if it is the same in all subclasses.
 * @param {Map<ts.Symbol, ReturnType<typeof membersOfHandle>>} handles
 */
export function handleClasses(handles) {
  const all = [...handles.values()].flat().map((member) => ({ ...member, text: member.text() }));
  /** @param {{ home: string, name: string }} member */
  const isShared = ({ home, name }) =>
    new Set(all.filter((other) => other.home === home && other.name === name).map(({ text }) => text))
      .size === 1;
  const ordered = new Set([...handles.keys()].flatMap((symbol) => [...basesOf(symbol).reverse(), symbol]));

  return [...ordered].map((symbol) => {
    const { name } = symbol;
    const texts = new Set([
      ...all.filter((member) => member.home === name && isShared(member)).map(({ text }) => text),
      ...(handles.get(symbol) ?? []).filter((member) => !isShared(member)).map(({ text }) => text()),
    ]);
    if (handles.get(symbol)?.some((member) => member.name === "close"))
      texts.add(
        "def __enter__(self) -> Self:\n    return self\n\ndef __exit__(self, *_: Any) -> None:\n    self.close()\n",
      );
    const base =
      basesOf(symbol)[0]?.name ?? `_handles.${EXTENDED.includes(name) ? `${name}Extras` : "Handle"}`;
    return `class ${name}(${base}):\n${indented([docstring(1, [docOf(symbol)]), ...texts].join("\n") || "pass\n")}`;
  });
}
