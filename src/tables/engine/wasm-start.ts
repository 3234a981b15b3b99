import type { DuckDBBindings } from "@duckdb/duckdb-wasm/blocking";

type Receive = (instance: WebAssembly.Instance, module: WebAssembly.Module) => void;

/** The hook that DuckDB-WASM's bindings hand to Emscripten. It is protected, not private. */
interface Instantiating {
  instantiateWasm(imports: WebAssembly.Imports, receive: Receive): unknown;
}

/**
 * The module exports some 75,000 C++ symbols for extensions to link against, and registering them takes much
 * of its start-up. No extension is ever loaded, so only those that the module itself imports are passed on.
 */
export function startWithoutExtensions(database: DuckDBBindings): Promise<DuckDBBindings> {
  const hooks = database as unknown as Instantiating;
  const instantiate = hooks.instantiateWasm.bind(database);
  hooks.instantiateWasm = (imports, receive) =>
    instantiate(imports, (instance, module) => {
      const imported = new Set(WebAssembly.Module.imports(module).map(({ name }) => name));
      const exports: WebAssembly.Exports = {};
      for (const { name } of WebAssembly.Module.exports(module)) {
        if (!name.startsWith("_Z") || imported.has(name))
          exports[name] = instance.exports[name] as WebAssembly.ExportValue;
      }
      receive({ exports }, module);
    });
  return database.instantiate(() => {});
}
