import { type Sql, sql } from "../sql.js";
import { share } from "./share.js";

// NumPy's arithmetic on 64-bit integers. It wraps round and divides by zero quietly, where DuckDB throws.

export function wrapped(wide: Sql): Sql {
  return sql`CAST(((${wide} + 9223372036854775808) & 18446744073709551615) - 9223372036854775808 AS BIGINT)`;
}

export function widened(value: Sql): Sql {
  return sql`CAST(${value} AS HUGEINT)`;
}

function roundsDown(a: Sql, b: Sql): Sql {
  return sql`${a} % ${b} <> 0 AND (${a} < 0) <> (${b} < 0)`;
}

export const longArithmetic = {
  "+": (a, b) => wrapped(sql`${widened(a)} + ${b}`),
  "-": (a, b) => wrapped(sql`${widened(a)} - ${b}`),
  "*": (a, b) => wrapped(sql`${widened(a)} * ${b}`),
  "%": (a, b) =>
    share(
      [a, b],
      (a, b) =>
        sql`CASE WHEN ${b} = 0 OR ${b} = -1 THEN 0 WHEN ${roundsDown(a, b)} THEN ${a} % ${b} + ${b} ELSE ${a} % ${b} END`,
    ),
  "//": (a, b) =>
    share(
      [a, b],
      (a, b) => sql`CASE WHEN ${b} = 0 THEN 0 WHEN ${b} = -1 THEN ${wrapped(sql`-${widened(a)}`)}
        WHEN ${roundsDown(a, b)} THEN ${a} // ${b} - 1 ELSE ${a} // ${b} END`,
    ),
} satisfies Record<string, (a: Sql, b: Sql) => Sql>;

/** By repeated squaring, for an exponent of 1 or more. */
export function repeatedProduct(base: Sql, exponent: number, times: (a: Sql, b: Sql) => Sql): Sql {
  if (exponent === 1) return base;
  if (exponent % 2 === 1)
    return share([base], (base) => times(base, repeatedProduct(base, exponent - 1, times)));
  return share([repeatedProduct(base, exponent / 2, times)], (half) => times(half, half));
}
