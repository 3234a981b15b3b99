import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import type { Workspace } from "../../../src/index.js";
import { open } from "../../catalog/support.js";
import { scratchFolders } from "../../support/scratch.js";

type Loose = ReturnType<typeof JSON.parse>;

const { OMERO_TEST_HOST, OMERO_TEST_PORT, OMERO_TEST_USER, OMERO_TEST_PASSWORD } = process.env;
export const omeroPython = process.env.OMERO_TEST_PYTHON as string;
const isReal = Boolean(OMERO_TEST_HOST);

/** For tests that need several users, faults, or data outside a project. */
export const describeStandIn = describe.skipIf(isReal);

/** A Python process that answers each line of JSON with one. */
function pythonLines(args: string[], env: object = {}) {
  const child = spawn(omeroPython, args, { cwd: import.meta.dirname, env: { ...process.env, ...env } });
  let log = "";
  child.stderr.on("data", (chunk) => {
    log = (log + chunk).slice(-5000);
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const next = async (): Promise<Loose> => {
    const { done, value: line } = await lines.next();
    const { value, error } = done ? { value: null, error: `Python ended:\n${log}` } : JSON.parse(line);
    if (error) throw new Error(error);
    return value;
  };
  return {
    next,
    ask(...message: unknown[]): Promise<Loose> {
      child.stdin.write(`${JSON.stringify(message)}\n`);
      return next();
    },
    async stop(): Promise<void> {
      child.stdin.end();
      if (child.exitCode === null) await once(child, "exit");
    },
  };
}

export const idOf = (address: string): number => Number(address.split(":")[1]);

/** Call at the top of a test file. Starts a stand-in, unless the environment names a server, and makes a project there. */
export function useServer() {
  const scratch = scratchFolders();
  const login = {
    host: OMERO_TEST_HOST ?? "127.0.0.1",
    port: Number(OMERO_TEST_PORT ?? 4064),
    user: isReal ? (OMERO_TEST_USER as string) : "analyst",
    password: isReal ? (OMERO_TEST_PASSWORD as string) : "correct-horse-battery",
    python: omeroPython,
  };
  let standIn: ReturnType<typeof pythonLines> | undefined;
  let member: ReturnType<typeof pythonLines>;
  const suffix = randomUUID().slice(0, 8);
  /** Calls a function of lab_member.py as a user, in the group of that name. */
  const as =
    (user: string, group: string | null = null) =>
    (name: string, ...args: unknown[]) =>
      member.ask(user, group, name, ...args);

  const omero = {
    login,
    scratch,
    project: "",
    as,
    own: as(login.user),
    /** Calls a method of the stand-in's `Controls`. */
    control: (name: string, options: object = {}) => standIn?.ask(name, options) as Promise<Loose>,
    /** A text that no tag on a real server has yet. */
    tag: (text: string) => `${text} ${suffix}`,
    dataset: (name = "study"): Promise<string> => omero.own("create", "Dataset", { name }, omero.project),
    async connect(options: object = {}, given?: Workspace) {
      const ws = given ?? (await open());
      return { ws, server: await ws.connectOmero({ ...login, ...options }) };
    },
  };

  beforeAll(async () => {
    if (!isReal) {
      standIn = pythonLines(["-m", "stand_in", scratch()]);
      login.port = await standIn.next();
    }
    member = pythonLines(["lab_member.py", login.host, String(login.port)], {
      OMERO_TEST_PASSWORD: login.password,
    });
    omero.project = await omero.own("create", "Project", { name: `Cytolens test ${suffix}` });
  });
  afterEach(async () => {
    if (standIn) expect(await omero.control("reset"), "calls that the stand-in does not know").toEqual([]);
  });
  afterAll(async () => {
    try {
      if (omero.project) await omero.own("delete", omero.project);
    } finally {
      await member?.stop();
      await standIn?.stop();
    }
  });
  return omero;
}

type Omero = ReturnType<typeof useServer>;

/** What lab_member.py puts in a pixel. */
export const pixel = (x: number, y: number, { c = 0, z = 0, t = 0 } = {}) =>
  7 * x + 13 * y + 1000 * c + 300 * z + 5000 * t;

/** Three cells, of 4, 8 and 15 pixels. No width is a multiple of 8, so rows that were padded would show. */
export const CELLS = [
  { x: 5, y: 4, rows: ["##", "##"] },
  { x: 20, y: 10, rows: ["###", "#.#", "###"] },
  { x: 40, y: 25, rows: ["#####", "#####", "#####"] },
];

/** A dataset of two images with mask shapes, and one table for both, whose rows are in another order than the ROIs. */
export async function segmentedDataset({ own, dataset: makeDataset }: Omero) {
  const dataset = await makeDataset();
  const images: string[] = [
    await own("image", dataset, "tumor.tif", {}),
    await own("image", dataset, "margin.tif", {}),
  ];
  const rois: string[][] = [];
  for (const image of images)
    rois.push(
      await own(
        "rois",
        image,
        CELLS.map((cell, at) => [`cell ${at}`, [{ kind: "Mask", ...cell }]]),
      ),
    );
  const table: string = await own("table", dataset, "cells", [
    ["Image", "Image", images.flatMap((image) => CELLS.map(() => idOf(image))).reverse()],
    ["Roi", "Roi", rois.flat().map(idOf).reverse()],
    ["Double", "CD8", [900, 10, 700, 20, 30, 40].reverse()],
  ]);
  return { dataset, images, rois, table };
}

/** A report as `action kind what`. */
export const brief = (changes: readonly { action: string; kind: string; what: string }[]): string[] =>
  changes.map(({ action, kind, what }) => `${action} ${kind} ${what}`);
