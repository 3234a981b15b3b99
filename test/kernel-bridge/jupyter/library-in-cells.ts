import { join } from "node:path";
import { root } from "../../support/shared.js";

/** A line for a cell that imports from one of the built library's inner modules. */
export const importInner = (names: string, module: string) =>
  `import { ${names} } from ${JSON.stringify(join(root, "dist", module))};`;
