// A cell becomes the body of an async function, which gives it top-level `await`. Its declarations become
// assignments to variables that outlive it, so any name can be declared again, in any way.
import { SourceMap } from "node:module";
import { type AnyNode, type ImportDeclaration, type Pattern, parse, type VariableDeclaration } from "acorn";
import { fullAncestor } from "acorn-walk";
import MagicString from "magic-string";
import { addInterruptChecks, ENTER, isFunction } from "./interrupt-checks.js";
import { CompileError, stripTypes } from "./strip-types.js";

/** The name by which compiled code reaches its `CellRuntime`. */
const CELL = "$cytolens_cell";

export interface CellRuntime {
  /** The place of the top-level statement that is running, for errors whose stack does not lead to the cell. */
  at?: Place;
  import(specifier: string): Promise<unknown>;
  /** Also checks that the module exports `names`. */
  importNames(specifier: string, names: string[]): Promise<unknown>;
  meta: object;
}

/** `line` is one-based, `column` zero-based. */
export interface Place {
  line: number;
  column: number;
}

export interface CompiledCell {
  /** An expression for `(runtime: CellRuntime) => Promise<[lastValue] | undefined>`. */
  code: string;
  declared: Set<string>;
  /** From a place in `code` to the place in the cell. */
  locate(place: Place): Place | undefined;
}

function through(map: SourceMap, { line, column }: Place): Place | undefined {
  const entry = map.findEntry(line - 1, column);
  return "originalLine" in entry ? { line: entry.originalLine + 1, column: entry.originalColumn } : undefined;
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((part) => namesIn(part.type === "Property" ? part.value : part));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "RestElement":
      return namesIn(pattern.argument);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** The JavaScript of a cell, with a source map. */
export async function cellJavaScript(source: string) {
  const strip = (text: string) =>
    stripTypes(text, {
      sourcemap: "external",
      // An import that this cell does not use is there for the next one.
      tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } },
      logOverride: { "assign-to-constant": "error" },
    });
  // As in a browser's console, `{ a: 1 }` alone is an object and not a block.
  if (!/^\s*\{.*\}[\s;]*$/s.test(source)) return strip(source);
  return strip(`(${source.replace(/[\s;]*$/, "")})`).catch(() => strip(source));
}

class Rewriter {
  readonly declared = new Set<string>();
  readonly code: MagicString;

  constructor(
    private readonly source: string,
    private readonly script: string,
  ) {
    this.code = new MagicString(script);
  }

  variables(node: VariableDeclaration, inLoopHead: boolean): void {
    this.code.update(node.start, node.start + node.kind.length, inLoopHead ? " " : "void (");
    for (const { id, init } of node.declarations) {
      for (const name of namesIn(id)) this.declared.add(name);
      if (!init && node.kind === "let") this.code.appendLeft(id.end, " = void 0");
    }
    // esbuild ends every statement with a semicolon.
    if (!inLoopHead) this.code.update(node.end - 1, node.end, ");");
  }

  /** Gives the statement that replaces an import. */
  import({ specifiers, source }: ImportDeclaration): string {
    const required: string[] = [];
    const targets = specifiers.map((specifier) => {
      const local = specifier.local.name;
      this.declared.add(local);
      if (specifier.type === "ImportNamespaceSpecifier") return `0: ${local}`;
      const imported = specifier.type === "ImportSpecifier" ? specifier.imported : undefined;
      const name = imported?.type === "Identifier" ? imported.name : String(imported?.value ?? "default");
      // A name that the cell uses as a type need not exist at run time.
      if (this.source.split(local).length <= this.script.split(local).length) required.push(name);
      return `0: { ${JSON.stringify(name)}: ${local} }`;
    });
    const load = `${CELL}.importNames(${JSON.stringify(source.value)}, ${JSON.stringify(required)})`;
    return `({ ${targets.join(", ")} } = [await ${load}]);`;
  }

  /** Rewrites a top-level statement other than an import. Says whether it has to run before the others. */
  statement(node: AnyNode, isLast: boolean): boolean {
    if (node.type === "ExportNamedDeclaration" && node.declaration) {
      this.code.update(node.start, node.declaration.start, " ");
      return this.statement(node.declaration, isLast);
    }
    if (node.type === "ExportDefaultDeclaration") {
      const { declaration } = node;
      const named = declaration.type.endsWith("Declaration") && "id" in declaration && declaration.id;
      this.code.update(node.start, node.start + "export default".length, named ? " " : "void ");
      if (named) return this.statement(declaration as AnyNode, isLast);
      this.code.appendLeft(node.end, ";");
    } else if (node.type.startsWith("Export")) this.code.update(node.start, node.end, ";");
    else if (node.type === "VariableDeclaration" && /let|const/.test(node.kind)) this.variables(node, false);
    else if ((node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") && node.id) {
      this.declared.add(node.id.name);
      this.code.prependRight(node.start, `${node.id.name} = `).appendLeft(node.end, ";");
      return node.type === "FunctionDeclaration";
    } else if (node.type === "ExpressionStatement" && isLast) {
      // A promise is awaited, as a call without `await` is a common slip, unless the cell is only storing it.
      const wait = node.expression.type === "AssignmentExpression" ? "" : "await ";
      this.code.prependRight(node.start, `return [${wait}(`).update(node.end - 1, node.end, ")];");
    }
    return false;
  }
}

export async function compileCell(source: string): Promise<CompiledCell> {
  const { code: script, map } = await cellJavaScript(source);
  const typesMap = new SourceMap(JSON.parse(map));
  let program: ReturnType<typeof parse>;
  try {
    program = parse(script, { ecmaVersion: "latest", sourceType: "module", locations: true });
  } catch (error) {
    const { message, loc } = error as SyntaxError & { loc: Place };
    const { line, column } = through(typesMap, loc) ?? loc;
    throw new CompileError(message.replace(/ \(\d+:\d+\)$/, ""), line, column);
  }

  const rewriter = new Rewriter(source, script);
  const { code, declared } = rewriter;
  fullAncestor(program, (node, _, ancestors) => {
    if (node.type === "ImportExpression") code.update(node.start, node.start + 6, `${CELL}.import`);
    else if (node.type === "MetaProperty" && node.meta.name === "import") {
      code.update(node.start, node.end, `${CELL}.meta`);
    } else if (node.type === "VariableDeclaration" && node.kind === "var") {
      if (ancestors.some((outer) => isFunction(outer) || outer.type === "StaticBlock")) return;
      const parent = ancestors.at(-2);
      rewriter.variables(node, !!parent?.type.startsWith("For") && "body" in parent && parent.body !== node);
    }
  });
  addInterruptChecks(program, code);

  // Imports and functions move to the top, since a cell may use them above the place where they stand.
  let top: number | undefined;
  for (const node of program.body) {
    const isImport = node.type === "ImportDeclaration";
    if (isImport) code.update(node.start, node.end, rewriter.import(node));
    const hoisted = isImport || rewriter.statement(node, node === program.body.at(-1));
    code.prependRight(
      node.start,
      `${CELL}.at = ${JSON.stringify(node.loc && through(typesMap, node.loc.start))};`,
    );
    if (!hoisted) top ??= node.start;
    else if (top !== undefined) code.move(node.start, node.end, top);
  }
  code.prepend(`(async (${CELL}) => {${ENTER}\n`).append("\n})");

  let cellMap: SourceMap | undefined;
  return {
    code: code.toString(),
    declared,
    locate(place) {
      cellMap ??= new SourceMap(JSON.parse(code.generateMap({ hires: "boundary" }).toString()));
      const inScript = through(cellMap, place);
      return inScript && through(typesMap, inScript);
    },
  };
}
