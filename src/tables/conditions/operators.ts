import { joinSql, type Sql, sql, sqlDouble } from "../sql.js";
import { complexArithmetic, negative, over, pair, times, withBothParts } from "./complex.js";
import { doubleArithmetic, ONE, real, ZERO } from "./doubles.js";
import { equalsOf, MIRRORED } from "./limits.js";
import { longArithmetic, repeatedProduct, widened, wrapped } from "./longs.js";
import type { Arithmetic, Comparison } from "./nodes.js";
import { isShort, share } from "./share.js";
import { cast, commonType, constant, DESCRIBED, type Fail, quotingAdvice, type Value } from "./value.js";

/** Up to here a constant power is multiplied out, which is exact. Beyond it any integer but 0 and ±1 overflows. */
const MOST_EXPONENT = 64;

export function negated(value: Value, fail: Fail): Value {
  if (value.type === "bool") fail('"-" needs a number. To turn true into false, write "~" or "not".');
  if (typeof value.constant === "bigint" || typeof value.constant === "number")
    return constant(-value.constant);
  const type = commonType([value], "long", fail);
  if (type === "complex") return { type, sql: negative(value.sql) };
  return { type, sql: type === "long" ? wrapped(sql`-${widened(value.sql)}`) : sql`(-${value.sql})` };
}

/** Python works out integer constants without a limit, before NumPy sees them. */
function folded(operator: Arithmetic, a: bigint, b: bigint): bigint | undefined {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  return operator === "**" && b >= 0n && b <= 1024n ? a ** b : undefined;
}

function power(base: Value, exponent: Value, fail: Fail): Value {
  const type = commonType([base, exponent], "long", fail);
  const n = Number(exponent.constant);
  const isSmall = Number.isInteger(n) && Math.abs(n) <= MOST_EXPONENT;
  if (type === "long" && isSmall && n >= 0) {
    return n === 0 ? constant(1n) : { type, sql: repeatedProduct(cast(base, type), n, longArithmetic["*"]) };
  }
  if (type === "complex") {
    if (!isSmall || n === 0)
      return { type, sql: complexArithmetic["**"](cast(base, type), cast(exponent, type)) };
    const product = repeatedProduct(base.sql, Math.abs(n), times);
    return { type, sql: n > 0 ? product : over(pair(ONE, ZERO), product) };
  }
  const x = cast(base, "double");
  // NumPy takes the square root too, which differs from pow at minus infinity.
  if (n === 0.5) return { type: "double", sql: real.sqrt(x) };
  return { type: "double", sql: doubleArithmetic["**"](x, cast(exponent, "double")) };
}

export function arithmetic(operator: Arithmetic, left: Value, right: Value, fail: Fail): Value {
  if (typeof left.constant === "bigint" && typeof right.constant === "bigint") {
    const result = folded(operator, left.constant, right.constant);
    if (result !== undefined) return constant(result);
  }
  if (operator === "**") return power(left, right, fail);
  const type = commonType([left, right], operator === "/" ? "double" : "long", fail);
  const table = type === "long" ? longArithmetic : type === "double" ? doubleArithmetic : complexArithmetic;
  const apply = (table as Partial<typeof doubleArithmetic>)[operator];
  if (!apply) return fail(`"${operator}" does not work on complex numbers.`);
  return { type, sql: apply(cast(left, type), cast(right, type)) };
}

const SQL_COMPARISONS: Record<Comparison, Sql> = {
  "<": sql`<`,
  "<=": sql`<=`,
  "==": sql`=`,
  "!=": sql`<>`,
  ">=": sql`>=`,
  ">": sql`>`,
};

function mayBeNan({ type, constant }: Value): boolean {
  return type === "double" && (constant === undefined || Number.isNaN(constant));
}

/** To DuckDB NaN equals itself and exceeds everything. To NumPy every comparison with it is false, but "!=". */
function compareDoubles(operator: Comparison, left: Value, right: Value): Sql {
  if (operator === "!=") return sql`(NOT ${compareDoubles("==", left, right)})`;
  if (operator === ">" || operator === ">=")
    return compareDoubles(operator === ">" ? "<" : "<=", right, left);
  const [a, b] = [cast(left, "double"), cast(right, "double")];
  const sign = SQL_COMPARISONS[operator];
  if (!mayBeNan(right) || (operator === "==" && !mayBeNan(left))) return sql`(${a} ${sign} ${b})`;
  // Negating both sides moves a possible NaN to the left, where DuckDB agrees, without writing it twice.
  // A short one is quicker written twice, since the comparison then runs within the scan.
  if (!mayBeNan(left) && !isShort(b)) return sql`(-${b} ${sign} -${a})`;
  return share([a, b], (a, b) => sql`(${a} ${sign} ${b} AND NOT isnan(${b}))`);
}

/** Gives nothing unless one side is a float32 column, and the other a number. */
function compareFloat32(operator: Comparison, left: Value, right: Value): Sql | undefined {
  if (right.float32 && !left.float32) return compareFloat32(MIRRORED[operator], right, left);
  const equals = left.float32 && equalsOf(left, right);
  if (!equals) return undefined;
  const value = operator === "!=" ? undefined : left.single?.(left.sql);
  if (value) {
    const limit = sql`CAST(${sqlDouble(Math.fround(Number(right.constant)))} AS FLOAT)`;
    // To DuckDB NaN is more than infinity.
    const isNumber = operator.startsWith(">") ? sql` AND ${value} <= CAST('inf' AS FLOAT)` : sql``;
    return sql`(${value} ${SQL_COMPARISONS[operator]} ${limit}${isNumber})`;
  }
  const [least, most] = [constant(equals[0]), constant(equals[1])];
  if (operator !== "==" && operator !== "!=")
    return compareDoubles(operator, left, operator === "<" || operator === ">=" ? least : most);
  const within = sql`(${left.sql} BETWEEN ${least.sql} AND ${most.sql})`;
  return operator === "==" ? within : sql`(NOT ${within})`;
}

function checkComparable(left: Value, right: Value, fail: Fail): void {
  if ((left.type === "string") !== (right.type === "string")) {
    fail(
      `This compares ${DESCRIBED[left.type]} with ${DESCRIBED[right.type]}.${quotingAdvice(left, right) || " Put text in quotes."}`,
    );
  }
}

export function compare(operator: Comparison, left: Value, right: Value, fail: Fail): Sql {
  checkComparable(left, right, fail);
  if (left.type === right.type && left.type !== "double" && left.type !== "complex") {
    return sql`(${left.sql} ${SQL_COMPARISONS[operator]} ${right.sql})`;
  }
  const type = commonType([left, right], "long", fail);
  if (type === "double")
    return compareFloat32(operator, left, right) ?? compareDoubles(operator, left, right);
  if (type === "long") return sql`(${cast(left, type)} ${SQL_COMPARISONS[operator]} ${cast(right, type)})`;
  if (operator !== "==" && operator !== "!=")
    fail("Complex numbers have no order. Compare real(), imag() or abs() of them.");
  const equal = withBothParts(
    cast(left, type),
    cast(right, type),
    (a, b, c, d) => sql`(${a} = ${c} AND ${b} = ${d} AND NOT isnan(${a}) AND NOT isnan(${b}))`,
  );
  return operator === "==" ? equal : sql`(NOT ${equal})`;
}

/** The same as "==" with each member, joined by "or". */
export function membership(subject: Value, members: readonly { value: Value; fail: Fail }[]): Sql {
  const lists = new Map<Value["type"], Sql[]>();
  const others: (typeof members)[number][] = [];
  for (const member of members) {
    const { value, fail } = member;
    checkComparable(subject, value, fail);
    if (value.constant === undefined || subject.type === "complex") others.push(member);
    else if (!Number.isNaN(value.constant)) {
      const type = subject.type === value.type ? value.type : commonType([subject, value], "long", fail);
      if (!lists.has(type)) lists.set(type, []);
      const equals = subject.float32 && equalsOf(subject, value);
      lists.get(type)?.push(...(equals ? equals.map(sqlDouble) : [cast(value, type)]));
    }
  }
  const tests = (shared: Sql, ...rest: Sql[]): Sql => {
    const held = { ...subject, sql: shared };
    const terms = [
      ...[...lists].map(([type, list]) => sql`${cast(held, type)} IN (${joinSql(list)})`),
      ...others.map(({ value, fail }, at) => compare("==", held, { ...value, sql: rest[at] as Sql }, fail)),
    ];
    return terms.length > 0 ? sql`(${joinSql(terms, sql` OR `)})` : sql`FALSE`;
  };
  if (lists.size <= 1 && others.length === 0) return tests(subject.sql);
  return share([subject.sql, ...others.map(({ value }) => value.sql)], tests);
}
