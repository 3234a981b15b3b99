import type { IdRuns } from "../rois/stored/id-runs.js";
import type { Collection, Records } from "../storage/store.js";
import { type ObjectRef, ownerKey } from "./records.js";

/** The value of a module's parameter. */
export type ParameterValue = string | number | boolean;

/** How a module's results came about. */
export interface Run {
  /** The name that its results have. */
  module: string;
  version?: string | undefined;
  /** With its placeholders. */
  command: string[];
  parameters: Record<string, ParameterValue>;
  inputs: RunInput[];
  /** When its last job ended, in ISO 8601. */
  time: string;
  /** How long the program ran, over all jobs. */
  seconds: number;
  /** The ids of what it made. */
  results: { masks: number[]; images: number[]; annotations: number[] };
}

/** What a program was given of one image. */
export interface RunInput {
  image: number;
  name: string;
  channels: string[];
  /** The first and the last. */
  z: [number, number];
  t: [number, number];
  mask?: string | undefined;
  table?: string | undefined;
  /** Differs whenever the pixels, the mask or the rows do. */
  digest: string;
}

export interface RunRecord extends Run {
  /** The folders of its jobs, by their names. */
  folders: string[];
  rois: IdRuns;
}

/** By the owner key of an image or a container, and the module's name. */
export const RUNS: Collection<RunRecord> = { name: "runs" };

export function runsOf(records: Records, object: ObjectRef): Run[] {
  return records.list(RUNS, ownerKey(object)).map(({ folders, rois, ...run }) => structuredClone(run));
}
