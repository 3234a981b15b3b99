import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { checkOptions } from "../common/suggest.js";
import { checkDescription, checkName } from "./arguments.js";
import type { Catalog, HandleOf } from "./catalog.js";
import type { Project, Screen } from "./containers.js";
import { childrenOf, link } from "./containment.js";
import { createObject, objectRecords } from "./records.js";
import { MOST_ROWS_OR_COLUMNS, standardGrid } from "./wells.js";

/** The options of `createProject` and `createScreen`. */
export interface ContainerOptions {
  /** Free text. */
  description?: string;
  /** Gives the existing one of this name, within `into`, so that a cell can run again. */
  reuse?: boolean;
}

/** The options of `createDataset`. */
export interface DatasetOptions extends ContainerOptions {
  /** The project to put it in. */
  into?: Project;
}

/** The options of `createPlate`. */
export interface PlateOptions extends ContainerOptions {
  /** The screen to put it in. */
  into?: Screen;
  /** 8 by default, and at most 702. */
  rows?: number;
  /** 12 by default, and at most 702. */
  columns?: number;
}

const KINDS = {
  project: { call: "createProject", options: [], parents: [] },
  dataset: { call: "createDataset", options: ["into"], parents: ["project"] },
  screen: { call: "createScreen", options: [], parents: [] },
  plate: { call: "createPlate", options: ["into", "rows", "columns"], parents: ["screen"] },
} as const;

export async function createContainer<K extends keyof typeof KINDS>(
  catalog: Catalog,
  type: K,
  name: string,
  options: DatasetOptions | PlateOptions,
): Promise<HandleOf[K]> {
  const kind = KINDS[type];
  checkName(`A ${type}'s name`, name);
  checkOptions(kind.call, options, ["description", "reuse", ...kind.options]);
  const { description = "", reuse, into, rows = 8, columns = 12 } = options as PlateOptions;
  checkDescription(description);
  if (
    ![rows, columns].every((count) => Number.isInteger(count) && count >= 1 && count <= MOST_ROWS_OR_COLUMNS)
  ) {
    throw new InputError(`A plate's rows and columns are whole numbers from 1 to ${MOST_ROWS_OR_COLUMNS}.`);
  }
  const parent = into === undefined ? undefined : catalog.own("into", into, kind.parents);

  const id = await catalog.store.commit("write", (transaction) => {
    parent?.[internals].existing(transaction);
    if (reuse) {
      const inParent = parent && new Set(childrenOf(transaction, parent).map((child) => child.id));
      const known = objectRecords(transaction, type).find(
        (record) => record.name === name && (inParent?.has(record.id) ?? true),
      );
      if (known) return known.id;
    }
    const created =
      type === "plate"
        ? createObject(transaction, "plate", { name, description, ...standardGrid(rows, columns) })
        : createObject<"project" | "dataset" | "screen">(transaction, type, { name, description });
    if (parent) link(transaction, parent, created);
    return created.id;
  });
  return catalog.get(type, id);
}
