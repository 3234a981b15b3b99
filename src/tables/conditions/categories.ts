import { suggestion } from "../../common/suggest.js";
import { listed } from "../../common/words.js";
import type { Compiler } from "./compile.js";
import { categoriesOf, isPart } from "./facts.js";
import { writtenName } from "./tokens.js";
import { constant, type Value } from "./value.js";

const INTEGER = /^-?\d{1,18}$/;
const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const TRUTH = /^(true|false)$/i;
const MOST_ADVISED = 3;

/**
 * A constant in the type of what it is compared with. Clusters are integers in one export and text in the next, so
 * `leiden == '3'` and `leiden == 3` both work on either. Text has another order than numbers, so that needs `equality`.
 */
export function inTypeOf({ facts }: Compiler, subject: Value, value: Value, equality: boolean): Value {
  const given = value.constant;
  if (given === undefined || subject.constant !== undefined) return value;
  if (subject.type !== "string") {
    if (typeof given !== "string") return value;
    if (TRUTH.test(given)) return constant(given.toLowerCase() === "true");
    if (INTEGER.test(given)) return constant(BigInt(given));
    return DECIMAL.test(given) ? constant(Number(given)) : value;
  }
  if (typeof given === "string" || typeof given === "number") return value;
  if (!equality || !facts || subject.column === undefined) return value;
  const known = categoriesOf(facts, subject.column);
  if (known === undefined) return constant(String(given));
  const categories = [...(known ?? [])];
  if (typeof given === "bigint")
    return categories.some((category) => INTEGER.test(category)) ? constant(String(given)) : value;
  const [spelt, other] = categories.filter((category) => category.toLowerCase() === String(given));
  return spelt !== undefined && other === undefined ? constant(spelt) : value;
}

/** A misspelt category matches nothing, and under "!=" everything, which looks like a result. */
export function warnOfAbsent(compiler: Compiler, { type, column }: Value, values: readonly Value[]): void {
  const texts = values.flatMap(({ constant }) => (typeof constant === "string" && constant ? constant : []));
  if (type !== "string" || column === undefined || !compiler.facts || texts.length === 0) return;
  const known = categoriesOf(compiler.facts, column);
  if (!known?.size) return;
  const absent = [...new Set(texts)].filter((text) => !known.has(text));
  const [first] = absent;
  if (first === undefined) return;
  const present = [...known].filter(Boolean);
  const advice = absent.slice(0, MOST_ADVISED).map((text) => {
    if (compiler.names.isColumn(text)) return `For the column of that name, write ${writtenName(text)}.`;
    const wider = present.filter((category) => category.toLowerCase().startsWith(text.toLowerCase()));
    return wider.length === 1 ? `Did you mean "${wider[0]}"?` : suggestion(text, present);
  });
  compiler.warn(
    `No row${isPart(compiler.facts) ? " of this image" : ""} has ${listed(absent)} in column "${column}". ${[...new Set(advice)].join(" ")}`,
  );
}
