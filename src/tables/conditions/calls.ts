import { nearest, suggestion } from "../../common/suggest.js";
import { counted } from "../../common/words.js";
import { numbersOf } from "../data/build.js";
import { type Sql, sql } from "../sql.js";
import type { Compiler } from "./compile.js";
import { categoriesOf, patternFault, type TableValues, thresholdFault } from "./facts.js";
import { BUILTINS } from "./functions.js";
import { isText, type Node, type NodeOf } from "./nodes.js";
import { asColumn, subjectFirst } from "./quoted-names.js";
import { SUMMARIES, summarise } from "./summaries.js";
import { TEXT_FUNCTIONS } from "./text-functions.js";
import { cast, commonType, constant, type Fail, type Value } from "./value.js";

type Call = NodeOf<"call">;

const nameOf = (node: Call): { from: number; to: number } => ({
  from: node.at,
  to: node.at + node.name.length,
});

function summary(compiler: Compiler, name: string, node: Call): Value {
  const { source, facts } = compiler;
  const fail = source.failAt(node.at);
  const { scale } = SUMMARIES.get(name) ?? {};
  const [operand, second] = node.operands;
  if ((name === "min" || name === "max") && node.operands.length === 2)
    fail(
      `${name} is over the whole table. For each row, use ${name}imum.`,
      source.with(nameOf(node), `${name}imum`),
    );
  if (!operand || node.operands.length !== (scale ? 2 : 1))
    return fail(`${name} takes a column${scale ? ` and a number from 0 to ${scale}` : ""}.`);
  const given = second && compiler.value(second);
  const share = given && scale ? (given.type === "string" ? Number.NaN : Number(given.constant) / scale) : 0;
  if (second && !(share >= 0 && share <= 1)) {
    const meant = scale === 1 && share <= 100 && share > 1 ? [source.with(second, String(share / 100))] : [];
    source.failAt(second.at)(`This must be a number from 0 to ${scale}.`, ...meant);
  }
  const missed = facts?.misses;
  const value = compiler.withColumns(() => sql`NULL`).columnOrValue(operand);
  if (commonType([value], "double", fail) !== "double") fail("This function does not take complex numbers.");
  const read = async (table: TableValues): Promise<number | bigint> => {
    const type = value.type === "long" ? "long" : "double";
    const build = (column: (name: string) => Sql) =>
      cast(compiler.withColumns(column).columnOrValue(operand), type);
    if (table.summary) return table.summary(name, build, share);
    if (value.column !== undefined && value.type !== "bool")
      return summarise(name, numbersOf<Float64Array>(await table.column(value.column)), share);
    return summarise(name, (await table.select(build, "all")).toArray(), share);
  };
  // What the operand itself depends on has to be known first.
  const result =
    facts?.misses === missed ? facts?.get(`${name} ${share} ${source.of(operand)}`, read) : undefined;
  return constant(result ?? 0);
}

function checkPattern(compiler: Compiler, node: Node, text: Value, { constant: pattern }: Value): void {
  const { source, facts } = compiler;
  const fail: Fail = source.failAt(node.at);
  if (typeof pattern !== "string") fail("A regular expression must be written out, in quotes.");
  const advice = 'To look for the text as it stands, write contains(column, "text").';
  const fault = facts && patternFault(facts, pattern);
  if (fault) fail(`This regular expression cannot be used: ${fault}. ${advice}`);
  const typed = pattern.replace(/^\(\?i\)/, "");
  if (!facts || text.column === undefined || !/[+*?(|[]/.test(typed)) return;
  if ([...(categoriesOf(facts, text.column) ?? [])].some((category) => category.includes(typed)))
    compiler.warn(
      `"${typed}" is read as a regular expression, in which + * ? | and brackets are special. ${advice}`,
    );
}

function positive(compiler: Compiler, node: Call): Value {
  const { source, facts, names } = compiler;
  const [operand, another] = node.operands;
  const value =
    operand && !another ? compiler.withColumns(() => sql`NULL`).value(asColumn(operand)) : undefined;
  if (!operand || value?.column === undefined || (value.type !== "double" && value.type !== "long"))
    return source.failAt(node.at)("positive takes the name of one column of numbers, as in positive(CD8).");
  const fault = facts && thresholdFault(facts, value.column);
  return fault ? source.failAt(operand.at)(fault) : names.positive(value.column);
}

export function compileCall(compiler: Compiler, node: Call): Value {
  const { names, source } = compiler;
  const fail = source.failAt(node.at);
  const name = names.functions.has(node.name) ? node.name : node.name.toLowerCase();
  if (names.functions.has(name)) {
    const [operand] = node.operands;
    const argument = isText(operand) ? operand.value : operand?.kind === "name" ? operand.name : undefined;
    if (!operand || argument === undefined || node.operands.length !== 1)
      return fail(`${name} takes the name of one column.`);
    return names.call(name, argument, source.failAt(operand.at));
  }
  if (name === "positive") return positive(compiler, node);
  if (SUMMARIES.has(name)) return summary(compiler, name, node);
  const builtin = BUILTINS.get(name);
  if (!builtin) {
    const known = [
      ...names.functions.keys(),
      ...BUILTINS.keys(),
      ...SUMMARIES.keys(),
      "isin",
      "between",
      "isna",
      "positive",
    ];
    const near = nearest(name, known);
    return fail(
      `There is no function "${node.name}". ${suggestion(name, known)} A column's name with brackets goes in backticks.`,
      ...(near ? [source.with(nameOf(node), near)] : []),
    );
  }
  if (node.operands.length !== builtin.arity)
    fail(`${name} takes ${counted(builtin.arity, "argument")}, not ${node.operands.length}.`);
  let { operands } = node;
  if (Object.hasOwn(TEXT_FUNCTIONS, name)) operands = subjectFirst(compiler, operands);
  else if (name === "isnan") operands = operands.map(asColumn);
  const values = operands.map((operand, at) =>
    builtin.texts?.includes(at) ? compiler.value(operand) : compiler.columnOrValue(operand),
  );
  const result = builtin.apply(fail, ...values);
  if (name === "matches") checkPattern(compiler, operands[1] as Node, ...(values as [Value, Value]));
  return result;
}
