import { ConditionError } from "../common/errors.js";
import { suggestion } from "../common/suggest.js";
import { counted } from "../common/words.js";
import type { Match, Pattern } from "./pattern/index.js";

const PART = /\{\{|\}\}|\{([^{}:![]*)(?:\[(\d+)\])?(?:!s)?(?::([^{}]*))?\}|[{}]|[^{}]+/gu;
const SPECIFICATION = /^(?:(.)?([<>^]))?(0)?(\d{0,3})(?:\.(\d+))?s?$/su;

function styled([, fill, align, zero, width, precision]: RegExpExecArray, text: string): string {
  const characters = [...text].slice(0, precision === undefined ? undefined : Number(precision));
  const room = Math.max(0, Number(width) - characters.length);
  const before = align === ">" ? room : align === "^" ? Math.floor(room / 2) : 0;
  const pad = (count: number): string => (fill ?? zero ?? " ").repeat(count);
  return pad(before) + characters.join("") + pad(room - before);
}

/** Python's `str.format` over a match's groups: `{}` and `{0}` are the first, or the whole match if there is none. */
export function compileTemplate(template: string, pattern: Pattern): (match: Match) => string {
  const first = pattern.groupCount > 0 ? 1 : 0;
  let automatic = 0;
  const parts = Array.from(template.matchAll(PART), (found): ((match: Match) => string) => {
    const [whole, field, position, specification = ""] = found;
    const fail = (problem: string): never => {
      throw new ConditionError(problem, template, found.index);
    };
    if (field === undefined) {
      if (whole === "{" || whole === "}")
        fail('A field is written "{}", "{1}" or "{name}". Double a brace to keep it.');
      return () => (whole === "{{" || whole === "}}" ? whole.charAt(0) : whole);
    }
    const group = /^\d*$/.test(field)
      ? first + (field === "" ? automatic++ : Number(field))
      : (pattern.names.get(field) ??
        fail(`No group is named "${field}". ${suggestion(field, pattern.names.keys())}`));
    if (group > pattern.groupCount)
      fail(`The pattern has ${counted(pattern.groupCount, "group")}, and fields count from {0}.`);
    const style =
      SPECIFICATION.exec(specification) ??
      fail('A group is text, so it takes a fill, an alignment, a width and a precision, as in "{:0>3}".');
    return (match) => {
      const text = match[group] ?? "";
      return styled(style, position === undefined ? text : ([...text][Number(position)] ?? ""));
    };
  });
  return (match) => parts.map((part) => part(match)).join("");
}
