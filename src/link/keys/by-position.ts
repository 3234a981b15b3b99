// Gives rows their objects by where they lie.
import { InputError } from "../../common/errors.js";
import { counted } from "../../common/words.js";
import type { ObjectId } from "../../masks/id-map.js";
import { fitAreas } from "../evidence/fit-areas.js";
import { matchPositions, readingsByRange, readingsBySpread } from "../evidence/match-positions.js";
import { describeReading, positionsBy, type Reading, statedReadings } from "../evidence/readings.js";
import { NEARLY_ALL } from "../evidence/statistics.js";
import type { ObjectColumn } from "../object-column.js";
import { noPixelSize } from "../placement.js";
import { numbersAt, spreadOver } from "../samples.js";
import type { Inquiry, Verdict } from "./inquiry.js";
import { type Key, keyByColumn, keyByPosition, sameIds } from "./key.js";
import { sampledColumns } from "./objections.js";
import { capitalized, numericColumns } from "./support.js";

interface ByPosition {
  key: Key;
  count: number;
  evidence: string;
}

function inGivenUnit({ options }: Inquiry, readings: Reading[]): Reading[] {
  return readings.filter(({ unit }) => options.unit === undefined || unit?.name === options.unit);
}

async function readingsToTry(inquiry: Inquiry): Promise<Reading[]> {
  const { snapshot, options, rows, known, positions } = inquiry;
  const given = options.x !== undefined;
  const pairs = positions.flatMap(({ x, y }) =>
    given
      ? [{ x, y }]
      : [
          { x, y },
          { x: y, y: x },
        ],
  );
  const fitted = await Promise.all(pairs.map((pair) => readingsByRange(snapshot, rows, known, pair)));
  const unnamed = given ? [] : readingsBySpread(await sampledColumns(inquiry), known);
  return inGivenUnit(inquiry, [
    ...pairs.flatMap((pair) => statedReadings(pair, known)),
    ...unnamed,
    ...fitted.flat(),
  ]);
}

/** Nothing unless nearly all rows lie at the centroids of objects. `fitted` are readings that fit a part of the rows. */
export async function matchByPosition(
  inquiry: Inquiry,
  fitted: readonly Reading[] = [],
): Promise<ByPosition | undefined> {
  const { snapshot, rows, known } = inquiry;
  const readings = [...fitted, ...(await readingsToTry(inquiry))];
  const vouches = async (ids: ReadonlyMap<number, ObjectId>): Promise<boolean> => {
    const sample = spreadOver([...ids.keys()], 160);
    const columns = await numbersAt(snapshot, sample, numericColumns(inquiry));
    const fit = fitAreas({ known, objects: sample.map((row) => known.find(ids.get(row))), columns });
    return !!fit?.exact && fit.share >= NEARLY_ALL;
  };
  const match = await matchPositions(snapshot, rows, known, readings, vouches);
  if (!match) return undefined;
  const { reading, ids, chance } = match;
  return {
    key: keyByPosition(reading, ids),
    count: ids.size,
    evidence:
      `${capitalized(describeReading(reading))} match objects one to one in ${ids.size.toLocaleString("en-US")} of ` +
      `${counted(rows.length, "row")}; shifted, they would match in ${Math.round(100 * chance)}%.`,
  };
}

/** The column, if any, that gives every matched row the same object once a constant is added. */
export function asColumnKey(
  found: Key,
  rows: Uint32Array,
  columns: readonly ObjectColumn[],
): Key | undefined {
  const matched = rows.filter((row) => found.idAt(row) !== undefined);
  const keys = columns.map((column) =>
    keyByColumn(column, Number(found.idAt(matched[0] as number)) - Number(column.idAt(matched[0] as number))),
  );
  return keys
    .filter(({ options: { offset = 0 } }) => Number.isSafeInteger(offset))
    .sort((a, b) => Math.abs(a.options.offset ?? 0) - Math.abs(b.options.offset ?? 0))
    .find((key) => sameIds(key, found, matched));
}

/** For `by: "position"`. Rows that are not at centroids, such as those of spots, get the object under them. */
export async function obeyPositions(inquiry: Inquiry): Promise<Verdict> {
  const { snapshot, options, rows, known, target, positions, table } = inquiry;
  const match = await matchByPosition(inquiry);
  if (match)
    return { standing: "confirmed", key: match.key, exact: true, evidence: [match.evidence], warnings: [] };
  const [pair] = positions;
  if (!pair) {
    throw new InputError(
      `No columns of table "${table}" were found to hold positions. Name them, as in link: { by: "position", x: "X", y: "Y" }.`,
    );
  }
  const unit = options.unit ?? pair.unit ?? "px";
  const reading = statedReadings(pair, known).find((each) => each.unit?.name === unit);
  if (!reading) throw noPixelSize(`"${pair.x}" and "${pair.y}"`);
  const at = await positionsBy(snapshot, reading);
  const points = new Float64Array(2 * rows.length);
  for (const [place, row] of rows.entries()) points.set(at(row), 2 * place);
  const under = await target.idsAt(points);
  const ids = new Map(
    under.flatMap((id, place) => (id === undefined ? [] : [[rows[place] as number, id] as const])),
  );
  return {
    standing: "unopposed",
    key: keyByPosition(reading, ids),
    evidence: [`Each row has the object under ${describeReading(reading)}.`],
    warnings: [
      `${capitalized(describeReading(reading))} are not the centroids of the objects of ${target.name}, so each row was given whichever object lies under it.`,
    ],
  };
}
