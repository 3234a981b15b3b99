import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { internals } from "../../../src/common/internals.js";
import { BoolColumn, DoubleColumn, LongColumn, StringColumn } from "../../../src/tables/columns.js";
import { compileExpression } from "../../../src/tables/conditions/index.js";
import type { TableRegistry } from "../../../src/tables/registry.js";
import { joinSql, sql, sqlName } from "../../../src/tables/sql.js";
import { python } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";
import { describeShared, expected } from "../../support/shared.js";
import { onEachEngine, seeded, tableOf } from "../engines.js";

const scratch = scratchFolders();

interface TextColumn {
  name: string;
  type: string;
  values: (string | boolean)[];
}

function store(tables: TableRegistry, columns: TextColumn[]) {
  return tableOf(
    tables,
    columns.map(({ name, type, values }) => {
      if (type === "long") return new LongColumn(name, "", values.map(BigInt));
      if (type === "double") return new DoubleColumn(name, "", values.map(Number));
      if (type === "string") return new StringColumn(name, "", 16, values.map(String));
      return new BoolColumn(
        name,
        "",
        values.map((value) => String(value) === "true"),
      );
    }),
  );
}

/** Every pairing of the values, as two columns. */
function grid(type: string, names: [string, string], values: string[]): TextColumn[] {
  return [
    { name: names[0], type, values: values.flatMap((value) => values.map(() => value)) },
    { name: names[1], type, values: values.flatMap(() => values) },
  ];
}

const DOUBLES = "NaN Infinity -Infinity 0 -0 1 -1 0.5 -2.5 1e-12 7.25 -800 1e300".split(" ");
const LONGS =
  `0 1 -1 2 -3 7 -7 64 4294967297 9007199254740993 -9007199254740992 ${2n ** 63n - 1n} ${-(2n ** 63n)}`.split(
    " ",
  );
const EDGES: TextColumn[] = [
  ...grid("double", ["x", "y"], DOUBLES),
  ...grid("long", ["n", "m"], LONGS),
  {
    name: "ok",
    type: "bool",
    values: Array.from({ length: DOUBLES.length ** 2 }, (_, row) => String(row % 3 === 0)),
  },
];
const PLANE = grid("double", ["x", "y"], "0 -0 1 -1 0.3 -0.7 2 -3.5 1e-5 20".split(" "));

const FUNCTIONS =
  "sin cos tan arcsin arccos arctan sinh cosh tanh arcsinh arccosh arctanh log log2 log10 log1p exp expm1 sqrt".split(
    " ",
  );
const COMPARISONS = ["<", "<=", "==", "!=", ">=", ">"];

const ON_EDGES = [
  ...[...FUNCTIONS, ..."abs floor ceil trunc round sign isnan isinf isfinite real conj".split(" ")].flatMap(
    (name) => [`${name}(x)`, `${name}(n)`],
  ),
  ..."arctan2 hypot copysign fmod maximum minimum".split(" ").map((name) => `${name}(x, y)`),
  ...["+", "-", "*", "/", "//", "%", ...COMPARISONS].flatMap((operator) =>
    ["x ? y", "n ? m", "n ? y", "x ? 1", "0.5 ? x", "n ? -3", "x ? inf"].map((form) =>
      form.replace("?", operator),
    ),
  ),
  ...[
    "x ** y",
    "x ** 0.5",
    "x ** -1",
    "-x ** 2",
    "n ** 0",
    "n ** 2",
    "n ** 7",
    "2.0 ** -n",
    "-n",
    "-x",
    "n & m",
    "n | m",
  ],
  ...[
    "maximum(n, m)",
    "minimum(n, m)",
    "where(ok, n, m)",
    "where(ok, n, x)",
    "ok * n",
    "ok ^ (x > 0) ^ (n > 0)",
  ],
  ...["n < 2 ** 63", "n == -9223372036854775808", "n == 2 ** 53 + 1", "(x % y) ** -1", "(x // y) ** -1"],
];
const ON_PLANE = [
  ...[...FUNCTIONS, "conj"].map((name) => `${name}(complex(x, y))`),
  ...["+", "-", "*", "/"].map((operator) => `complex(x, y) ${operator} complex(y, x + 0.25)`),
  ...["2", "-3", "0", "(0.5 + 1j)", "1.5"].map((exponent) => `complex(x + 0.1, y) ** ${exponent}`),
  "-complex(x, y) * 2j",
]
  .flatMap((z) => [`real(${z})`, `imag(${z})`])
  .concat("abs(complex(x, y))", "complex(x, y) == complex(y, x)", "complex(x, y) != 1");

/** Only operations that are exact everywhere, so that no row hangs on the last bit of a library's sine. */
function randomConditions(count: number): string[] {
  const random = seeded(4);
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)] as T;
  const number = (depth: number): string => {
    if (depth === 0) return pick("x", "y", "n", "m");
    const any = () => (random() < 0.25 ? pick("0", "1", "-2", "3", "0.5", "-1.5") : number(depth - 1));
    return pick(
      () => `(${number(depth - 1)} ${pick("+", "-", "*", "/", "%", "//")} ${any()})`,
      () => `(${any()} ${pick("+", "-", "*", "/", "%")} ${number(depth - 1)})`,
      () => `${pick("abs", "sqrt", "-", "floor", "sign")}(${number(depth - 1)})`,
      () => `where(${truth(depth - 1)}, ${number(depth - 1)}, ${any()})`,
    )();
  };
  const truth = (depth: number): string => {
    const comparison = () =>
      `(${number(depth)} ${pick(...COMPARISONS)} ${pick(number(Math.min(depth, 1)), "0", "1.5")})`;
    if (depth === 0) return random() < 0.2 ? "ok" : comparison();
    return pick(
      comparison,
      comparison,
      () => `(${truth(depth - 1)} ${pick("&", "|")} ${truth(depth - 1)})`,
      () => `~${truth(depth - 1)}`,
    )();
  };
  return Array.from({ length: count }, (_, at) => truth(1 + (at % 4)));
}

const answered = new Map<string[], Promise<string[][]>>();

function askNumpy(columns: TextColumn[], expressions: string[]): Promise<string[][]> {
  if (!answered.has(expressions)) {
    const request = join(scratch(), "request.json");
    writeFileSync(request, JSON.stringify({ columns, expressions }));
    answered.set(expressions, python<string[][]>("tables/conditions/numpy_answers.py", request));
  }
  return answered.get(expressions) as Promise<string[][]>;
}

function agrees(ours: unknown, theirs: string, absolute: number): boolean {
  if (typeof ours !== "number") return String(ours) === theirs;
  const wanted = Number(theirs);
  if (!Number.isFinite(wanted)) return Object.is(ours, wanted);
  return Math.abs(ours - wanted) <= 1e-12 * Math.abs(wanted) + absolute;
}

async function disagreements(
  tables: TableRegistry,
  columns: TextColumn[],
  expressions: string[],
  absolute = 0,
) {
  const answers = await askNumpy(columns, expressions);
  const snapshot = await (await store(tables, columns))[internals].snapshot();
  const result = await snapshot.query(({ table, row, column }) => {
    const values = expressions.map(
      (text, at) =>
        sql`${compileExpression(text, { columns: snapshot.headers }, column)} AS ${sqlName(`v${at}`)}`,
    );
    return sql`SELECT ${joinSql(values)} FROM ${table} ORDER BY ${row}`;
  });
  return expressions.flatMap((text, at) => {
    const ours = [...(result.getChildAt(at) ?? [])];
    const theirs = answers[at] as string[];
    const row = theirs.findIndex((value, row) => !agrees(ours[row], value, absolute));
    return row < 0
      ? []
      : `${text} at ${columns.map(({ values }) => values[row])}: ${ours[row]}, not ${theirs[row]}`;
  });
}

const RANDOM = randomConditions(120);

const LIMITS = "0 -0.0 5e-324 -5e-324 1 -1 -2.5 7.25 1.7976931348623157e308 inf -inf True 2**70".split(" ");
const NEIGHBOURS = "5e-324 -5e-324 1.0000000000000002 -0.9999999999999999 -1.7976931348623157e308".split(" ");
const NEAR_LIMITS = [{ name: "x", type: "double", values: [...DOUBLES, ...NEIGHBOURS] }];
const WITH_LIMITS = COMPARISONS.flatMap((operator) =>
  LIMITS.flatMap((limit) => [`x ${operator} ${limit}`, `~(${limit} ${operator} x)`]),
);

/** Many blocks of rows, and not a whole number of them. */
const MANY = grid("long", ["n", "m"], [...LONGS, ...Array.from({ length: 190 }, (_, at) => String(at - 90))]);
const ON_MANY = [
  ...COMPARISONS.flatMap((operator) =>
    ["-3", "2.5", "9007199254740992", "9007199254740992.0"].map(
      (limit) => `(n ${operator} ${limit}) & (m < -85)`,
    ),
  ),
  "~((n > 3) | (m <= 90) | (m == 95)) & ~(n < -2)",
];

async function expectNumpyRows(tables: TableRegistry, columns: TextColumn[], conditions: string[]) {
  const answers = await askNumpy(columns, conditions);
  const table = await store(tables, columns);
  for (const [at, condition] of conditions.entries()) {
    const rows = answers[at]?.flatMap((value, row) => (value === "true" ? row : []));
    expect(await table.getWhereList(condition), condition).toEqual(rows);
    // Plain limits need no engine, unless only some rows are searched.
    expect(await table.getWhereList(condition, null, 1), condition).toEqual(rows?.filter((row) => row > 0));
  }
}

onEachEngine("conditions", (tables) => {
  test("every operator and function gives NumPy's values for NaN, infinities, zeros and the ends of 64 bits", async () => {
    expect(await disagreements(tables, EDGES, ON_EDGES)).toEqual([]);
  });

  test("complex functions give NumPy's values, on either side of their branch cuts", async () => {
    expect(await disagreements(tables, PLANE, ON_PLANE, 1e-13)).toEqual([]);
  });

  test("seeded random conditions select the rows that NumPy selects", async () => {
    await expectNumpyRows(tables, EDGES, RANDOM);
  });

  test("doubles compare with constants as in NumPy, to the last bit", async () => {
    await expectNumpyRows(tables, NEAR_LIMITS, WITH_LIMITS);
  });

  test("longs compare with constants as in NumPy, also past what a double holds", async () => {
    await expectNumpyRows(tables, MANY, ON_MANY);
  });

  test("a NaN fails every comparison but one, whatever its sign and payload", async () => {
    const bits = BigUint64Array.of(0xfff8000000000000n, 0x7ff0000000000001n, 0xffffffffffffffffn);
    const table = await tableOf(tables, [new DoubleColumn("x", "", new Float64Array(bits.buffer))]);
    expect(await table.getWhereList("(x <= inf) | (x >= -inf) | (-1 < x < 1)")).toEqual([]);
    expect(await table.getWhereList("x != 0")).toEqual([0, 1, 2]);
  });

  describeShared("cases answered by PyTables", () => {
    test("all match", async () => {
      const { columns, cases } = JSON.parse(readFileSync(expected("conditions.json"), "utf8"));
      const table = await store(tables, columns);
      for (const { condition, variables, start, stop, step, rows } of cases) {
        expect(await table.getWhereList(condition, variables, start, stop, step), condition).toEqual(rows);
      }
    });
  });
});
