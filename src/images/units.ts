const PREFIXES: [symbol: string, name: string, micrometres: number][] = [
  ["p", "pico", 1e-6],
  ["n", "nano", 1e-3],
  ["u", "micro", 1],
  ["m", "milli", 1e3],
  ["c", "centi", 1e4],
  ["d", "deci", 1e5],
  ["", "", 1e6],
  ["k", "kilo", 1e9],
];

const MICROMETRES = new Map<string, number>([
  ...PREFIXES.flatMap(([symbol, name, size]) =>
    [`${symbol}m`, `${name}meter`, `${name}metre`].map((unit): [string, number] => [unit, size]),
  ),
  ["micron", 1],
  ["å", 1e-4],
  ["angstrom", 1e-4],
  ["in", 25_400],
  ["inch", 25_400],
  ["inches", 25_400],
  ["ft", 304_800],
  ["foot", 304_800],
]);

/** The length of a unit in micrometres, as OME-XML, OME-Zarr or ImageJ spell it. "pixel" has none. */
export function micrometresPer(unit: unknown): number | undefined {
  if (typeof unit !== "string") return undefined;
  const name = unit.trim().toLowerCase().replace(/[µμ]/, "u");
  return MICROMETRES.get(name) ?? (name.length > 3 ? MICROMETRES.get(name.replace(/s$/, "")) : undefined);
}

/** The sizes that are known, in micrometres. */
export function pixelSizeFrom(sizes: Record<"x" | "y" | "z", [size: number, unit: unknown]>) {
  const known = Object.entries(sizes).map(
    ([axis, [size, unit]]) => [axis, size * (micrometresPer(unit) ?? 0)] as const,
  );
  return Object.fromEntries(known.filter(([, size]) => Number.isFinite(size) && size > 0));
}
