/** `{name}`, or `{{name}}` for those very characters. Other braces, as in JSON or awk, are plain text. */
const PLACEHOLDER = /\{\{([A-Za-z_]\w*)\}\}|\{([A-Za-z_]\w*)\}/g;

/** In a run for a dataset, an argument with one of these is repeated for each image. */
const OF_IMAGE = [
  ...["image", "path", "mask", "name", "stem", "id", "dtype", "channel", "c", "z", "t", "x", "y"],
  ...["sizeX", "sizeY", "sizeZ", "sizeC", "sizeT", "pixelSizeX", "pixelSizeY", "pixelSizeZ"],
];
export const OF_ROI = ["roi", "roiId", "roiName"];
export const BUILT_IN = [...OF_IMAGE, ...OF_ROI, "table", "out", "module"];

export type Values = Record<string, string>;

export function placeholdersIn(template: string): string[] {
  return Array.from(template.matchAll(PLACEHOLDER), ([, , name]) => name ?? []).flat();
}

export const isOfImage = (template: string): boolean =>
  placeholdersIn(template).some((name) => OF_IMAGE.includes(name));

/** Values are put in once, so braces in an image's name stay as they are. */
export function filled(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (whole, escaped?: string, name = "") =>
    escaped ? `{${escaped}}` : Object.hasOwn(values, name) ? (values[name] as string) : whole,
  );
}
