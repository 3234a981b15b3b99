import { afterAll, describe } from "vitest";
import { disk } from "../../src/storage/disk.node.js";
import { memoryStore } from "../../src/storage/memory-store.js";
import type { Store } from "../../src/storage/store.js";
import type { Column } from "../../src/tables/columns.js";
import { ENGINE_NAMES, type EngineName } from "../../src/tables/engine/engine.js";
import { engineNamed } from "../../src/tables/engines.node.js";
import { TableRegistry } from "../../src/tables/registry.js";

export function registryOn(engine: EngineName = "native", store: Store = memoryStore()) {
  return new TableRegistry({ store, files: disk, engine: engineNamed(engine) });
}

/** Runs a suite once on each engine. Its tests share one registry, so that the engine starts once. */
export function onEachEngine(name: string, body: (tables: TableRegistry, engine: EngineName) => void) {
  describe.each(ENGINE_NAMES)(`${name} (%s)`, (engine) => {
    const tables = registryOn(engine);
    afterAll(() => tables.close());
    body(tables, engine);
  });
}

let made = 0;

/** A new table that holds these columns. */
export async function tableOf(tables: TableRegistry, columns: Column[], name = `table${++made}`) {
  const table = await tables.create(name);
  await table.initialize(columns);
  await table.addData(columns);
  return table;
}

/** Seeded numbers from 0 up to 1. */
export function seeded(seed: number): () => number {
  let state = BigInt(seed);
  return () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 11n) / 2 ** 53;
  };
}
