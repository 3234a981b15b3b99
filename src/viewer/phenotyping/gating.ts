import { quantile } from "d3-array";
import { type CellGroup, groupsOfLink } from "../../link/cell-groups.js";
import type { TableLink } from "../../link/table-link.js";
import { entriesOf, entryFor, thresholdsOf } from "../../rules/phenotypes/thresholds.js";
import { numbersIn } from "../../tables/column-views.js";
import type { Args, Range, Result } from "../protocol/messages.js";
import { tableVersion } from "../queries/row-list.js";
import { sortedSample } from "../queries/sampling.js";
import { scaleOf } from "../queries/scales.js";
import { needTable } from "../state/checks.js";
import type { Frame } from "../state/frame.js";
import type { Axis } from "../state/settings.js";
import { markersOf } from "./markers.js";

const MOST_BINS = 256;
const MOST_CROPS = 16;
const GRID_IMAGES = 40;

const linkOf = ({ active }: Frame): TableLink => needTable(active.link, "Setting thresholds");

async function groupOnScreen(frame: Frame): Promise<CellGroup | undefined> {
  return (await groupsOfLink(linkOf(frame))).groups.find(({ image }) => image === frame.scene.image);
}

/** By marker, those of a table that hold for the image on screen. */
export async function thresholdsOnScreen(
  { layers, scene, subject }: Frame,
  table: string,
): Promise<Record<string, number>> {
  const link = layers.find((layer) => layer.table?.name === table)?.link;
  const records = link ? thresholdsOf(subject.catalog.store, link.subject.table) : [];
  if (!link || records.length === 0) return {};
  const group = (await groupsOfLink(link)).groups.find(({ image }) => image === scene.image);
  const isThere = (marker: string): boolean => link.snapshot.headers.some(({ name }) => name === marker);
  const values = records.map(({ marker, entries }) => [
    marker,
    group && isThere(marker) && entryFor(entries, group)?.value,
  ]);
  return Object.fromEntries(values.filter(([, value]) => typeof value === "number"));
}

export async function markerHistogram(
  frame: Frame,
  { marker, bins }: Args<"markerHistogram">,
): Promise<Result<"markerHistogram">> {
  const link = linkOf(frame);
  const [values, group] = [await numbersIn(link.snapshot, marker), await groupOnScreen(frame)];
  const threshold =
    group && entryFor(entriesOf(frame.subject.catalog.store, link.subject.table, marker), group);
  const sample = sortedSample(values);
  const dim =
    quantile(
      sample.filter((value) => value > 0),
      0.25,
    ) ?? 1;
  const axis: Axis =
    (sample[0] ?? 0) > 0 && (threshold?.value ?? 1) > 0
      ? { column: marker, scale: "log" }
      : { column: marker, scale: "arcsinh", cofactor: Number(dim.toPrecision(1)) };
  const { forward } = scaleOf(axis);
  const ends = [quantile(sample, 0.0005), sample.at(-1), threshold?.value].flatMap((value) =>
    typeof value === "number" ? forward(value) : [],
  );
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const margin = (high - low) / 40 || 0.5;
  const domain: Range = ends.length > 0 ? [low - margin, high + margin] : [0, 1];
  const count = Math.min(MOST_BINS, bins);
  const binned = (lists: readonly Uint32Array[]): Uint32Array => {
    const counts = new Uint32Array(count);
    for (const rows of lists) {
      for (const row of rows) {
        const bin = Math.floor(
          ((forward(values[row] as number) - domain[0]) / (domain[1] - domain[0])) * count,
        );
        if (!Number.isNaN(bin)) (counts[Math.max(0, Math.min(count - 1, bin))] as number)++;
      }
    }
    return counts;
  };
  const { groups } = await groupsOfLink(link);
  return {
    image: frame.scene.image.id,
    axis,
    domain,
    ofImage: binned(group ? [group.rows] : []),
    ofStudy: binned(groups.map(({ rows }) => rows)),
    threshold,
  };
}

export async function nearThreshold(
  frame: Frame,
  { marker, value, count }: Args<"nearThreshold">,
): Promise<Result<"nearThreshold">> {
  const link = linkOf(frame);
  const values = await numbersIn(link.snapshot, marker);
  const gap = (row: number): number => Math.abs((values[row] as number) - value);
  const [below, above]: [number[], number[]] = [[], []];
  const most = Math.min(MOST_CROPS, count);
  for (const row of (await groupOnScreen(frame))?.rows ?? []) {
    const side = (values[row] as number) > value ? above : below;
    if (!(gap(row) < (side.length < most ? Number.POSITIVE_INFINITY : gap(side.at(-1) as number)))) continue;
    side.push(row);
    side.sort((a, b) => gap(a) - gap(b)).splice(most);
  }
  const items = (rows: number[]) => rows.map((row) => ({ row, tableVersion: tableVersion(link) }));
  return { below: items(below), above: items(above) };
}

export async function thresholdGrid(frame: Frame): Promise<Result<"thresholdGrid">> {
  const link = linkOf(frame);
  const markers = markersOf(link, frame.settings.channels);
  const entries = markers.map((marker) => entriesOf(frame.subject.catalog.store, link.subject.table, marker));
  const groups = new Map((await groupsOfLink(link)).groups.map((group) => [group.image, group]));
  const images = frame.images.filter((image) => groups.has(image));
  const start = GRID_IMAGES * Math.floor(Math.max(0, images.indexOf(frame.scene.image)) / GRID_IMAGES);
  return {
    markers,
    images: images.slice(start, start + GRID_IMAGES).map((image) => ({
      id: image.id,
      name: image.name,
      number: frame.images.indexOf(image) + 1,
      statuses: entries.map((some) => entryFor(some, groups.get(image) as CellGroup)?.status ?? null),
    })),
  };
}
