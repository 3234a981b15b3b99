import { joinSql, type Sql, sql } from "../sql.js";
import { inTypeOf, warnOfAbsent } from "./categories.js";
import type { Compiler } from "./compile.js";
import { isMissing } from "./functions.js";
import { type Comparison, isText, type Node, type NodeOf } from "./nodes.js";
import { compare, membership } from "./operators.js";
import { asColumn, comparedValues } from "./quoted-names.js";
import { share } from "./share.js";
import type { Value } from "./value.js";

const isEquality = (operator: Comparison): boolean => operator === "==" || operator === "!=";
const isNone = ({ names }: Compiler, node: Node): boolean => node.kind === "name" && names.isMissing(node);

function isNan({ names }: Compiler, node: Node): boolean {
  return node.kind === "name" && /^(nan|NaN)$/.test(node.name) && !node.quoted && !names.has(node.name);
}

const NAN_EQUALS_NOTHING = "NaN equals nothing, not even itself. Test for it with isnan(column).";

/** Between integers "|" and "&" work on bits, as in PyTables. Most who write `x == (1 | 2)` mean something else. */
function warnOfBits(compiler: Compiler, node: NodeOf<"compare">, values: readonly Value[]): void {
  const { source } = compiler;
  node.operands.forEach((side, at) => {
    const other = node.operands[at === 0 ? 1 : at - 1] as Node;
    const value = values[at] as Value;
    if (side.kind !== "logic" || value.type !== "long") return;
    const { operator } = node.operators[Math.max(0, at - 1)] as { operator: Comparison };
    const parts = side.operands.map((part) => source.of(part));
    const constants = side.operands.filter(({ kind }) => kind === "literal" || kind === "unary").length;
    // "(flags & 4) != 0" and "(flags & 3) == (1 | 2)" test bits on purpose.
    if (other.kind === "logic" || (constants > 0 && constants < parts.length)) return;
    if (constants === 0 && (isEquality(operator) || value.isFlag?.())) return;
    const apart = parts.map((part) =>
      at === 0 ? [part, operator, source.of(other)] : [source.of(other), operator, part],
    );
    const meant = isEquality(operator)
      ? `${source.of(other)} ${operator === "==" ? "in" : "not in"} [${parts.join(", ")}]`
      : `(${apart.map((words) => words.join(" ")).join(` ${side.operator} `)})`;
    compiler.warn(
      `${source.of(side)} combines the bits of integers into one number. To compare with each, write: ${source.with(node, meant)}`,
    );
  });
}

/** Comparisons with a list, as in pandas, or with a word for a missing value. */
function specialEquality(compiler: Compiler, node: NodeOf<"compare">): Sql | undefined {
  const { source } = compiler;
  const [link, further] = node.operators;
  if (!link || further || !isEquality(link.operator)) return undefined;
  const negated = link.operator === "!=";
  const [left, right] = node.operands as [Node, Node];
  for (const [subject, other] of [
    [left, right],
    [right, left],
  ] as [Node, Node][]) {
    if (isNan(compiler, other))
      source.failAt(other.at)(
        NAN_EQUALS_NOTHING,
        source.with(node, `${negated ? "~" : ""}isnan(${source.of(subject)})`),
      );
    if (other.kind === "list") return compileMembership(compiler, { negated, subject, list: other });
    if (isNone(compiler, other)) {
      const missing = isMissing(compiler.value(asColumn(subject)));
      return negated ? sql`(NOT ${missing})` : missing;
    }
  }
  return undefined;
}

export function compileComparison(compiler: Compiler, node: NodeOf<"compare">): { sql: Sql; sides: Value[] } {
  const { source } = compiler;
  const { operands, operators } = node;
  const special = specialEquality(compiler, node);
  if (special) return { sql: special, sides: [] };
  for (const operand of operands) if (isNan(compiler, operand)) source.failAt(operand.at)(NAN_EQUALS_NOTHING);
  const values = comparedValues(compiler, operands);
  operators.forEach(({ operator }, link) => {
    for (const [subject, other] of [
      [link, link + 1],
      [link + 1, link],
    ] as [number, number][]) {
      const value = inTypeOf(
        compiler,
        values[subject] as Value,
        values[other] as Value,
        isEquality(operator),
      );
      values[other] = value;
      if (isEquality(operator)) warnOfAbsent(compiler, values[subject] as Value, [value]);
    }
  });
  warnOfBits(compiler, node, values);
  const chain = (...parts: Sql[]): Sql => {
    const held = (at: number): Value => ({ ...(values[at] as Value), sql: parts[at] as Sql });
    const links = operators.map(({ operator, at }, link) =>
      compare(operator, held(link), held(link + 1), source.failAt(at)),
    );
    return links.length === 1 ? (links[0] as Sql) : sql`(${joinSql(links, sql` AND `)})`;
  };
  const parts = values.map((value) => value.sql);
  return { sql: operators.length === 1 ? chain(...parts) : share(parts, chain), sides: values };
}

function refuseAsList(compiler: Compiler, subject: Node, list: Node): never {
  const { source } = compiler;
  const whole = { from: subject.from, to: list.to };
  const isNegated = /\bnot\b/i.test(source.of({ from: subject.to, to: list.from }));
  const [part, within] = [source.of(subject), source.of(list)];
  // To Python this looks within the text, and to pandas it is a test for equality.
  const meant = isText(subject)
    ? [`${isNegated ? "~" : ""}contains(${within}, ${part})`, `${within} ${isNegated ? "!=" : "=="} ${part}`]
    : [];
  return source.failAt(list.at)(
    '"in" needs a list, such as ["T", "B"]. To look within text, use contains.',
    ...(meant.length > 0
      ? meant.map((text) => source.with(whole, text))
      : [source.with(list, `[${within}]`)]),
  );
}

function flattened(node: Node): Node[] {
  return node.kind === "list" ? node.items.flatMap(flattened) : [node];
}

export function compileMembership(
  compiler: Compiler,
  { subject, list, negated }: Pick<NodeOf<"in">, "subject" | "list" | "negated">,
): Sql {
  const { source, names } = compiler;
  const fail = source.failAt(list.at);
  if (list.kind === "name" && list.variable && !names.has(list.name)) compiler.value(list);
  const given = list.kind === "name" && !list.quoted ? names.list(list.name, fail) : undefined;
  // R has no single values, so there one text is a list.
  const isList = list.kind === "list" || (list.kind === "literal" && source.text.includes("%in%"));
  if (!given && !isList) refuseAsList(compiler, subject, list);
  const items = given ? [] : flattened(list);
  const present = items.filter((item) => !isNone(compiler, item));
  const members =
    given?.map((value) => ({ value, fail })) ??
    present.map((item) => {
      if (isNan(compiler, item)) source.failAt(item.at)(NAN_EQUALS_NOTHING, source.with(item, "None"));
      const value = compiler.value(item);
      if (item.kind === "logic" && value.type === "long")
        compiler.warn(
          `${source.of(item)} combines the bits of integers into one number. Put commas between members.`,
        );
      return { value, fail: source.failAt(item.at) };
    });
  const isIdle = members.every(({ value }) => value.constant !== undefined);
  const value = compiler.value(isIdle ? asColumn(subject) : subject);
  for (const member of members) member.value = inTypeOf(compiler, value, member.value, true);
  warnOfAbsent(
    compiler,
    value,
    members.map((member) => member.value),
  );
  const found =
    present.length === items.length
      ? membership(value, members)
      : share([value.sql], (shared) => {
          const held = { ...value, sql: shared };
          return sql`(${membership(held, members)} OR ${isMissing(held)})`;
        });
  return negated ? sql`(NOT ${found})` : found;
}
