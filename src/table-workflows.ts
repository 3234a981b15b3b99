import type { Catalog } from "./catalog/catalog.js";
import { addCountWithin, addNearest, addRoiDistance } from "./jobs/neighbors/index.js";
import { phenotype } from "./rules/phenotypes/phenotypes.js";
import { exportThresholds, importThresholds } from "./rules/phenotypes/scimap.js";
import {
  positives,
  setThresholds,
  suggestThresholds,
  thresholds,
  thresholdsBySet,
} from "./rules/phenotypes/thresholds.js";
import type { CellWorkflows } from "./tables/cell-workflows.js";

export function cellWorkflows(catalog: Catalog): CellWorkflows {
  const within =
    <A extends unknown[], R>(work: (catalog: Catalog, ...args: A) => R) =>
    (...args: A): R =>
      work(catalog, ...args);
  return {
    positives: within(positives),
    thresholdsBySet: within(thresholdsBySet),
    setThresholds: within(setThresholds),
    suggestThresholds: within(suggestThresholds),
    thresholds: within(thresholds),
    importThresholds: within(importThresholds),
    exportThresholds: within(exportThresholds),
    phenotype: within(phenotype),
    addNearest: within(addNearest),
    addCountWithin: within(addCountWithin),
    addRoiDistance: within(addRoiDistance),
  };
}
