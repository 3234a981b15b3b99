import type { Calibration, Channel, ImageSize, PixelType, Xyz } from "../images/pixel-source.js";
import type { FileStack } from "../images/stacks/open.js";
import type { Components } from "../masks/components.js";
import type { MaskOffset, MaskScale } from "../masks/placement.js";
import type { MaskReading } from "../masks/reading.js";
import type { Collection, Records, Transaction } from "../storage/store.js";
import type { StoredLayer } from "./stored-layers.js";

export const OBJECT_TYPES = ["project", "dataset", "image", "screen", "plate", "well"] as const;
/** The type of an image, a container or a well. */
export type ObjectType = (typeof OBJECT_TYPES)[number];

export interface ObjectRef {
  readonly type: ObjectType;
  readonly id: number;
}

/** The owner under which an object's tags, links and other records are kept: `image:7`. */
export function ownerKey({ type, id }: ObjectRef): string {
  return `${type}:${id}`;
}

/** As OMERO and the commands spell it: `Image:7`. */
export function addressOf({ type, id }: { type: string; id: number }): string {
  return `${type.replace(/^./, (first) => first.toUpperCase())}:${id}`;
}

/** The reverse of `ownerKey`. It also reads OMERO's spelling, `Dataset:1`. */
export function parseOwnerKey(key: string): ObjectRef | undefined {
  const [, name, id] = /^([a-z]+):(\d+)$/.exec(key.trim().toLowerCase()) ?? [];
  const type = OBJECT_TYPES.find((known) => known === name);
  return type && { type, id: Number(id) };
}

/** Tells a file that was only copied, which has a new time, from one that was rewritten. */
export interface Fingerprint {
  bytes: number;
  modified?: number | undefined;
  digest: string;
}

export interface FileSource {
  kind: "file";
  /** Absolute, as it was when imported. A URL is without its credentials. */
  path: string;
  /** From the workspace's folder. It is tried first, so that a study can be moved. */
  relative?: string | undefined;
  /** For a set of files: the one that stands for the set, from the folder of `path`. */
  first?: string | undefined;
  series: string;
  multiscale?: string | undefined;
  /** Set where `path` is a folder, and these files of it make the image. */
  stack?: FileStack | undefined;
  /** What the dimensions of its array are, where that overrules the reader. */
  axes?: string | undefined;
  /** The edition of the readers that gives it its axes, size, series and names. Absent for the first. */
  edition?: number | undefined;
  /** Folders have none. */
  fingerprint?: Fingerprint | undefined;
}

/** Pixels that a process holds. Only that process knows the token. */
export interface MemorySource {
  kind: "memory";
  token: string;
}

/** Labels inside the OME-Zarr of the mask's image. */
export interface LabelsSource {
  kind: "labels";
  name: string;
}

/** Pixels that stay on an OMERO server. */
export interface OmeroSource {
  kind: "omero";
  /** The UUID of the server's database, which is the same by whichever host it is reached. */
  server: string;
  /** The server's ids of the Pixels object and of its group. */
  pixels: number;
  group: number;
  rgb: boolean;
  defaultPlane?: { z: number; t: number } | undefined;
}

/** The mask shapes among the ROIs of the mask's image, each with its ROI's id as its value. */
export interface RoisSource {
  kind: "rois";
}

export interface ObjectRecord {
  id: number;
  name: string;
  description: string;
  /** ISO 8601. */
  created: string;
}

export interface ImageRecord extends ObjectRecord {
  source: FileSource | MemorySource | OmeroSource;
  /** Set where the file holds several images. */
  seriesName?: string | undefined;
  size: ImageSize;
  dtype: PixelType;
  /** As the file has them, like `calibration`. What the user set is in `channelNames` and `pixelSize`. */
  channels: readonly Channel[];
  calibration: Calibration;
  channelNames?: string[] | undefined;
  pixelSize?: Partial<Xyz> | undefined;
  /** What `importResults` found for it. */
  layers?: StoredLayer[] | undefined;
  /** The edition of the readers whose values it describes. Absent for the first. */
  correctedTo?: number | undefined;
}

export interface PlateRecord extends ObjectRecord {
  rows: string[];
  columns: string[];
  /** Set where a file's layout made it, and not a person. */
  imported?: boolean;
}

export interface WellRecord extends ObjectRecord {
  row: number;
  column: number;
}

export interface MaskRecord extends MaskReading {
  id: number;
  name: string;
  fileName: string;
  created: string;
  source: FileSource | MemorySource | LabelsSource | RoisSource;
  size: ImageSize;
  dtype: PixelType;
  scale?: MaskScale | undefined;
  offset?: MaskOffset | undefined;
  components?: Components | undefined;
  /** As an image's. */
  correctedTo?: number | undefined;
  /** The pixel size set on the image when the mask was added, so that setting another never moves the mask. */
  imagePixelSize?: Partial<Xyz> | undefined;
}

export interface RecordOf {
  project: ObjectRecord;
  dataset: ObjectRecord;
  image: ImageRecord;
  screen: ObjectRecord;
  plate: PlateRecord;
  well: WellRecord;
}

/** By type and id. */
export const OBJECTS: Collection<ObjectRecord> = { name: "objects" };
/** By the image's owner key and the mask's id. */
export const MASKS: Collection<MaskRecord> = { name: "masks" };

export function objectRecord<K extends ObjectType>(records: Records, type: K, id: number) {
  return records.get(OBJECTS, type, String(id)) as RecordOf[K] | undefined;
}

/** In the order of their ids. */
export function objectRecords<K extends ObjectType>(records: Records, type: K) {
  return records.list(OBJECTS, type) as RecordOf[K][];
}

export function putObject<K extends ObjectType>(
  transaction: Transaction,
  type: K,
  record: RecordOf[K],
): void {
  transaction.put(OBJECTS, type, String(record.id), record);
}

export function createObject<K extends ObjectType>(
  transaction: Transaction,
  type: K,
  fields: Omit<RecordOf[K], keyof ObjectRecord> & { name: string; description?: string | undefined },
): ObjectRef {
  const id = transaction.nextId(type);
  const record = { id, ...fields, description: fields.description ?? "", created: new Date().toISOString() };
  transaction.put(OBJECTS, type, String(id), record);
  return { type, id };
}

export function maskRecords(records: Records, imageId: number): MaskRecord[] {
  return records.list(MASKS, ownerKey({ type: "image", id: imageId }));
}

export function putMask(transaction: Transaction, imageId: number, record: MaskRecord): void {
  transaction.put(MASKS, ownerKey({ type: "image", id: imageId }), String(record.id), record);
}

/** Records are JSON, so this is equality as the disk sees it. */
export function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
