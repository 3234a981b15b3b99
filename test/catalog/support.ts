import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, onTestFinished } from "vitest";
import { setHost } from "../../src/common/task.js";
import { encodeTiff } from "../../src/images/write-tiff.js";
import { type Image, openWorkspace, type Workspace } from "../../src/index.js";

/** A flat TIFF of this value. */
export function tiff({ value = 1, width = 8, height = 6, channels = 1, pixelSize = 0 } = {}): Uint8Array {
  const planes = Array.from({ length: channels }, () => new Uint16Array(width * height).fill(value));
  return encodeTiff({ width, height, dtype: "uint16", planes, pixelSize: pixelSize || undefined });
}

/** Writes files under `folder`, and gives the folder. A list of names gives plain TIFFs. */
export function write(folder: string, files: string[] | Record<string, Uint8Array | string>): string {
  const entries = Array.isArray(files) ? files.map((name) => [name, tiff()] as const) : Object.entries(files);
  for (const [name, content] of entries) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const open: typeof openWorkspace = async (...args) => {
  const ws = await openWorkspace(...args);
  onTestFinished(() => ws.close());
  return ws;
};

export async function importOne(ws: Workspace, path: string): Promise<Image> {
  return (await ws.importImages(path))[0] as Image;
}

export const names = (objects: readonly { name: string }[]) => objects.map(({ name }) => name);
export const firstPixel = async (image: Image) => (await image.readPlane()).data[0];

/** Call at the top of a test file. Gives the warnings of the test that is running. */
export function collectWarnings(): string[] {
  const warnings: string[] = [];
  beforeEach(() => {
    warnings.length = 0;
    setHost({ warn: (message) => warnings.push(message) });
  });
  afterEach(() => setHost({}));
  return warnings;
}
