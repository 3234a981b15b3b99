import type { Chance } from "./random.js";

export const WIDTH = 840;
export const HEIGHT = 600;

export const MARKERS = ["DAPI", "PanCK", "CD8", "SMA", "CD4", "CD20", "CD68", "Ki67"] as const;
export type Marker = (typeof MARKERS)[number];

/** `nucleus` is the share of the radius that the nucleus takes; `stretch` is length over width. */
const CELL_TYPES = {
  Tumor: { radius: 9.6, nucleus: 0.56, stretch: 1.25, levels: { DAPI: 1000, PanCK: 1300 }, dividing: 0.25 },
  "CD8 T cell": {
    radius: 5.8,
    nucleus: 0.66,
    stretch: 1.1,
    levels: { DAPI: 1600, CD8: 1500 },
    dividing: 0.1,
  },
  "CD4 T cell": {
    radius: 5.8,
    nucleus: 0.66,
    stretch: 1.1,
    levels: { DAPI: 1550, CD4: 1200 },
    dividing: 0.05,
  },
  "B cell": { radius: 5.6, nucleus: 0.68, stretch: 1.05, levels: { DAPI: 1500, CD20: 1400 }, dividing: 0.15 },
  Macrophage: {
    radius: 8.4,
    nucleus: 0.45,
    stretch: 1.45,
    levels: { DAPI: 1100, CD68: 1300, CD4: 180 },
    dividing: 0.02,
  },
  Fibroblast: { radius: 6.6, nucleus: 0.52, stretch: 3.1, levels: { DAPI: 1050, SMA: 900 }, dividing: 0.02 },
} as const;
export type CellType = keyof typeof CELL_TYPES;

export interface Cell {
  type: CellType;
  x: number;
  y: number;
  radius: number;
  nucleus: number;
  stretch: number;
  angle: number;
  levels: Partial<Record<Marker, number>>;
}

export interface Recipe {
  /** From -1 to 1: the lower, the more of the field is tumour. */
  stroma: number;
  /** How many T cells have come into the tissue, from 0 to 1. */
  infiltration: number;
  follicle?: { x: number; y: number; radius: number };
}

export interface Tissue {
  cells: Cell[];
  /** Above 0 inside a tumour nest. Fibres follow its contours. */
  tumor(x: number, y: number): number;
  /** Above 0 where there is no tissue. */
  gap(x: number, y: number): number;
}

const ATTEMPTS = 42_000;
const GRID = 32;

/** A cell's distance to a point, in units of its own size and shape. */
export function reach({ x, y, radius, stretch, angle }: Cell, toX: number, toY: number): number {
  const [dx, dy, cos, sin] = [toX - x, toY - y, Math.cos(angle), Math.sin(angle)];
  return Math.sqrt((dx * cos + dy * sin) ** 2 / stretch + (dy * cos - dx * sin) ** 2 * stretch) / radius;
}

function makeCell(type: CellType, x: number, y: number, flow: number, chance: Chance): Cell {
  const { radius, nucleus, stretch, levels, dividing } = CELL_TYPES[type];
  const varied = Object.entries(levels).map(([marker, level]) => [
    marker,
    level * Math.exp((marker === "DAPI" ? 0.17 : 0.3) * chance.normal()),
  ]);
  return {
    type,
    x,
    y,
    nucleus,
    radius: radius * Math.exp(0.11 * chance.normal()),
    stretch: stretch * chance.uniform(0.9, 1.2),
    angle: type === "Fibroblast" ? flow + 0.15 * chance.normal() : chance.uniform(0, Math.PI),
    levels: {
      ...Object.fromEntries(varied),
      Ki67: chance.uniform() < dividing ? chance.uniform(700, 2200) : 0,
    },
  };
}

/** Tumour nests in a stroma with immune cells, and perhaps a lymphoid follicle, packed so that no two cells collide. */
export function growTissue({ stroma, infiltration, follicle }: Recipe, chance: Chance): Tissue {
  const [nests, holes, crowds] = [chance.field(330), chance.field(210), chance.field(150)];
  const fromFollicle = (x: number, y: number): number =>
    follicle ? Math.hypot(x - follicle.x, y - follicle.y) / follicle.radius + 0.12 * crowds(x, y) : 9;
  const tumor = (x: number, y: number): number =>
    nests(x, y) - stroma - 2 * Math.max(0, 1.45 - fromFollicle(x, y)) ** 2 * 2;
  const gap = (x: number, y: number): number => (fromFollicle(x, y) < 1.3 ? -1 : holes(x, y) - 0.72);

  const typeAt = (x: number, y: number): CellType | undefined => {
    const [depth, ring] = [tumor(x, y), fromFollicle(x, y)];
    if (gap(x, y) > 0) return undefined;
    if (ring < 0.68) return chance.choose({ "B cell": 14, "CD4 T cell": 1.5, Macrophage: 0.4 });
    if (ring < 1.05) return chance.choose({ "CD4 T cell": 6, "CD8 T cell": 4, "B cell": 1.5 });
    if (depth > 0) return chance.choose({ Tumor: 1, "CD8 T cell": 0.035 * infiltration, Macrophage: 0.004 });
    const crowding = infiltration * Math.max(0.1, 0.55 + crowds(x, y)) * (depth > -0.25 ? 1.7 : 0.6);
    if (chance.uniform() > 0.07 + 0.3 * crowding) return undefined;
    return chance.choose({
      Fibroblast: 1.1,
      Macrophage: 0.3,
      "CD8 T cell": 1.5 * crowding,
      "CD4 T cell": 0.6 * crowding + 0.08,
    });
  };

  const cells: Cell[] = [];
  const squares = new Map<number, Cell[]>();
  const square = (x: number, y: number): number => Math.floor(y / GRID) * 1000 + Math.floor(x / GRID);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [x, y] = [chance.uniform(0, WIDTH), chance.uniform(0, HEIGHT)];
    const type = typeAt(x, y);
    if (!type) continue;
    const flow = Math.atan2(tumor(x + 1, y) - tumor(x, y), tumor(x, y) - tumor(x, y + 1));
    const cell = makeCell(type, x, y, flow, chance);
    const near = [-GRID, 0, GRID].flatMap((dy) =>
      [-GRID, 0, GRID].flatMap((dx) => squares.get(square(x + dx, y + dy)) ?? []),
    );
    if (near.some((other) => 1 / reach(other, x, y) + 1 / reach(cell, other.x, other.y) > 1.36)) continue;
    cells.push(cell);
    squares.set(square(x, y), [...(squares.get(square(x, y)) ?? []), cell]);
  }
  return { cells: cells.sort((a, b) => a.y - b.y), tumor, gap };
}
