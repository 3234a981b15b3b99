import { beforeAll, expect, test } from "vitest";
import { ConditionError } from "../../src/common/errors.js";
import { Pattern } from "../../src/rules/pattern/index.js";
import { compileTemplate } from "../../src/rules/template.js";
import { python } from "../support/python.js";

interface Answers {
  cases: { pattern: string; texts: string[]; answers: unknown }[];
  formats: Record<string, string>;
}

let expected: Answers;
beforeAll(async () => {
  expected = await python("rules/re_answers.py");
});

function answer(source: string, texts: string[]): unknown {
  try {
    const pattern = new Pattern(source);
    return texts.map((text) => [pattern.matches(text), pattern.findAll(text)]);
  } catch (error) {
    if (error instanceof ConditionError) return null;
    throw error;
  }
}

test("patterns match, capture and are refused as in Python", () => {
  expect(expected.cases.filter(({ answers }) => answers).length).toBeGreaterThan(1500);
  const differing = expected.cases
    .map((each) => ({
      ...each,
      answers: JSON.stringify(each.answers),
      ours: JSON.stringify(answer(each.pattern, each.texts)),
    }))
    .filter(({ answers, ours }) => answers !== ours);
  expect(differing.slice(0, 8)).toEqual([]);
});

test("templates format as in Python", () => {
  const pattern = new Pattern(String.raw`(P\d+)_(?P<site>\w+)`);
  const [match = []] = pattern.findAll("P01_margin");
  for (const [template, text] of Object.entries(expected.formats))
    expect(compileTemplate(template, pattern)(match)).toBe(text);
});

test.each([
  "(a+)+$",
  "(a|a)*$",
  "(?=(a*)*c)",
  "((){999999}){999999}",
  String.raw`(a*)(a*)(a*)(a*)(a*)(a*)\1\2c`,
])("%s ends with an error where Python would hang", (source) =>
  expect(() => new Pattern(source).findAll(`${"a".repeat(80)}b`)).toThrow(/too many steps/),
);

test("a long text needs no deep stack, and deep nesting is refused", () => {
  expect(new Pattern("(?:a|b)*c").matches(`${"ab".repeat(100_000)}c`)).toBe(true);
  expect(() => new Pattern("(".repeat(5000))).toThrow(/nested/);
});

test("an error points at its place", () => {
  expect(() => new Pattern("ab(c")).toThrow(expect.objectContaining({ position: 2 }));
});
