import type { FileInfo, Files } from "../storage/files.js";
import { isUrl } from "../storage/http-urls.js";
import { archiveOf } from "../storage/paths.js";
import type { Fingerprint } from "./records.js";

const SAMPLES = 16;
const SAMPLE_BYTES = 64 * 1024;

/** Of the whole of a small file, and of evenly spread samples of a large one, so that importing stays quick. */
async function digestOf(files: Files, path: string, size: number): Promise<string> {
  const whole = size <= SAMPLES * SAMPLE_BYTES;
  const sampled = new Uint8Array(whole ? size : SAMPLES * SAMPLE_BYTES);
  // Pipes and devices have no size, and opening one could wait for ever.
  for (let sample = 0; size > 0 && sample < (whole ? 1 : SAMPLES); sample++) {
    const offset = Math.floor((sample * Math.max(0, size - SAMPLE_BYTES)) / (SAMPLES - 1));
    const bytes = await files.read(path, { range: { offset, length: whole ? size : SAMPLE_BYTES } });
    sampled.set(bytes ?? [], sample * SAMPLE_BYTES);
  }
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", sampled), 0, 12);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export interface Holder {
  path: string;
  info: FileInfo;
}

/** What holds a local path on disk: itself, or the zip that it leads into. */
export async function holderOf(files: Files, path: string): Promise<Holder | undefined> {
  const info = await files.stat(path);
  if (info) return { path, info };
  const archive = archiveOf(path);
  const zip = archive === undefined ? undefined : await files.stat(archive);
  return archive !== undefined && zip?.kind === "file" ? { path: archive, info: zip } : undefined;
}

/** Only local files have one: a folder has no content of its own, and not every server states a size. */
export async function fingerprintOf(files: Files, given: string): Promise<Fingerprint | undefined> {
  const holder = isUrl(given) ? undefined : await holderOf(files, given);
  if (holder?.info.kind !== "file") return undefined;
  const { size, modified } = holder.info;
  return { bytes: size, modified, digest: await digestOf(files, holder.path, size) };
}

export async function stillFits(files: Files, { path, info }: Holder, known: Fingerprint) {
  if (info.kind !== "file" || info.size !== known.bytes) return false;
  return info.modified === known.modified || (await digestOf(files, path, info.size)) === known.digest;
}
