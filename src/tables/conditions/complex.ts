import { type Sql, sql, sqlDouble } from "../sql.js";
import { copysign, hypot, ONE, real, ZERO } from "./doubles.js";
import { share } from "./share.js";

// A complex number is a list of two doubles. Functions take their principal branch, as in NumPy.

type Unary = (z: Sql) => Sql;

export const pair = (re: Sql, im: Sql): Sql => sql`[${re}, ${im}]`;
export const realPart: Unary = (z) => sql`(${z})[1]`;
export const imaginaryPart: Unary = (z) => sql`(${z})[2]`;

export function withParts(z: Sql, body: (re: Sql, im: Sql) => Sql): Sql {
  return share([z], (z) => body(realPart(z), imaginaryPart(z)));
}

export function withBothParts(z: Sql, w: Sql, body: (a: Sql, b: Sql, c: Sql, d: Sql) => Sql): Sql {
  return share([z, w], (z, w) => body(realPart(z), imaginaryPart(z), realPart(w), imaginaryPart(w)));
}

export const negative: Unary = (z) => withParts(z, (x, y) => pair(sql`-${x}`, sql`-${y}`));
export const conjugate: Unary = (z) => withParts(z, (x, y) => pair(x, sql`-${y}`));
export const modulus: Unary = (z) => withParts(z, hypot);

const timesI: Unary = (z) => withParts(z, (x, y) => pair(sql`-${y}`, x));
const overI: Unary = (z) => withParts(z, (x, y) => pair(y, sql`-${x}`));
const scaled = (z: Sql, by: number): Sql =>
  withParts(z, (x, y) => pair(sql`${x} * ${by}`, sql`${y} * ${by}`));

export function times(z: Sql, w: Sql): Sql {
  return withBothParts(z, w, (a, b, c, d) =>
    pair(sql`${a} * ${c} - ${b} * ${d}`, sql`${a} * ${d} + ${b} * ${c}`),
  );
}

/** Smith's method, which divides by the larger part first. */
export function over(z: Sql, w: Sql): Sql {
  return withBothParts(z, w, (a, b, c, d) => {
    const flat = sql`(${d} / ${c})`;
    const steep = sql`(${c} / ${d})`;
    const quotient = (re: Sql, im: Sql, by: Sql): Sql => pair(sql`(${re}) / (${by})`, sql`(${im}) / (${by})`);
    return sql`CASE WHEN ${c} = 0 AND ${d} = 0 THEN ${quotient(a, b, ZERO)}
      WHEN abs(${c}) >= abs(${d})
      THEN ${quotient(sql`${a} + ${b} * ${flat}`, sql`${b} - ${a} * ${flat}`, sql`${c} + ${d} * ${flat}`)}
      ELSE ${quotient(sql`${a} * ${steep} + ${b}`, sql`${b} * ${steep} - ${a}`, sql`${d} + ${c} * ${steep}`)} END`;
  });
}

/** A product in which a zero stays zero, even beside an overflow. */
const keepingZero = (size: Sql, factor: Sql): Sql =>
  share(
    [factor],
    (factor) =>
      sql`CASE WHEN ${factor} = 0 AND NOT isfinite(${size}) THEN ${factor} ELSE ${size} * ${factor} END`,
  );

const exp: Unary = (z) =>
  withParts(z, (x, y) => pair(sql`exp(${x}) * ${real.cos(y)}`, keepingZero(sql`exp(${x})`, real.sin(y))));

const log: Unary = (z) => withParts(z, (x, y) => pair(real.log(hypot(x, y)), sql`atan2(${y}, ${x})`));

const sqrt: Unary = (z) =>
  withParts(z, (x, y) =>
    share([real.sqrt(sql`((abs(${x}) + ${hypot(x, y)}) / 2)`)], (root) => {
      const other = sql`(${y} / (2 * ${root}))`;
      return sql`CASE WHEN isinf(${y}) THEN ${pair(sql`abs(${y})`, y)} WHEN ${root} = 0 THEN ${pair(ZERO, y)}
        WHEN ${x} >= 0 THEN ${pair(root, other)} ELSE ${pair(sql`abs(${other})`, copysign(root, y))} END`;
    }),
  );

const sinh: Unary = (z) =>
  withParts(z, (x, y) => pair(sql`sinh(${x}) * ${real.cos(y)}`, keepingZero(sql`cosh(${x})`, real.sin(y))));

const cosh: Unary = (z) =>
  withParts(z, (x, y) => pair(sql`cosh(${x}) * ${real.cos(y)}`, keepingZero(sql`sinh(${x})`, real.sin(y))));

const tanh: Unary = (z) =>
  withParts(z, (x, y) =>
    share([sql`tanh(${x})`, real.tan(y)], (h, t) => {
      const below = sql`(1 + pow(${h} * ${t}, 2))`;
      return pair(sql`${h} * (1 + ${t} * ${t}) / ${below}`, sql`${t} / pow(cosh(${x}), 2) / ${below}`);
    }),
  );

/** Kahan's formulas for the inverse functions, from the square roots of 1 - z and 1 + z, keep the branch cuts right. */
function withRoots(z: Sql, body: (x: Sql, a: Sql, b: Sql, c: Sql, d: Sql) => Sql): Sql {
  return withParts(z, (x, y) =>
    withBothParts(sqrt(pair(sql`1 - ${x}`, sql`-${y}`)), sqrt(pair(sql`1 + ${x}`, y)), (...roots) =>
      body(x, ...roots),
    ),
  );
}

const arcsin: Unary = (z) =>
  withRoots(z, (x, a, b, c, d) =>
    pair(sql`atan2(${x}, ${a} * ${c} - ${b} * ${d})`, sql`asinh(${a} * ${d} - ${b} * ${c})`),
  );

const arccos: Unary = (z) =>
  withRoots(z, (_, a, b, c, d) => pair(sql`2 * atan2(${a}, ${c})`, sql`asinh(${c} * ${b} - ${d} * ${a})`));

const arccosh: Unary = (z) =>
  share([z], (z) => withParts(arccos(z), (x, y) => pair(sql`abs(${y})`, copysign(x, imaginaryPart(z)))));

const arctanh: Unary = (z) =>
  withParts(z, (x, y) =>
    pair(
      copysign(sql`${real.log1p(sql`(4 * abs(${x}) / (pow(1 - abs(${x}), 2) + ${y} * ${y}))`)} / 4`, x),
      sql`atan2(2 * ${y}, (1 - ${x}) * (1 + ${x}) - ${y} * ${y}) / 2`,
    ),
  );

export const complex: Record<keyof typeof real, Unary> = {
  sin: (z) => overI(sinh(timesI(z))),
  cos: (z) => cosh(timesI(z)),
  tan: (z) => overI(tanh(timesI(z))),
  arcsin,
  arccos,
  arctan: (z) => overI(arctanh(timesI(z))),
  sinh,
  cosh,
  tanh,
  arcsinh: (z) => overI(arcsin(timesI(z))),
  arccosh,
  arctanh,
  log,
  log2: (z) => scaled(log(z), Math.LOG2E),
  log10: (z) => scaled(log(z), Math.LOG10E),
  log1p: (z) => log(withParts(z, (x, y) => pair(sql`1 + ${x}`, y))),
  exp,
  expm1: (z) =>
    withParts(z, (x, y) =>
      pair(
        sql`${real.expm1(x)} * ${real.cos(y)} - 2 * pow(${real.sin(sql`(${y} / 2)`)}, 2)`,
        sql`exp(${x}) * ${real.sin(y)}`,
      ),
    ),
  sqrt,
};

export const complexArithmetic = {
  "+": (z, w) => withBothParts(z, w, (a, b, c, d) => pair(sql`${a} + ${c}`, sql`${b} + ${d}`)),
  "-": (z, w) => withBothParts(z, w, (a, b, c, d) => pair(sql`${a} - ${c}`, sql`${b} - ${d}`)),
  "*": times,
  "/": over,
  "**": (z, w) =>
    withBothParts(z, w, (a, b, c, d) => {
      const ofZero = sql`CASE WHEN ${c} > 0 THEN ${ZERO} ELSE ${sqlDouble(NaN)} END`;
      return sql`CASE WHEN ${c} = 0 AND ${d} = 0 THEN ${pair(ONE, ZERO)}
        WHEN ${a} = 0 AND ${b} = 0 THEN ${pair(ofZero, ofZero)}
        ELSE ${exp(times(pair(c, d), log(pair(a, b))))} END`;
    }),
} satisfies Record<string, (z: Sql, w: Sql) => Sql>;
