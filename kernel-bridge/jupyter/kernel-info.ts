import { readFileSync } from "node:fs";
import { PROTOCOL_VERSION } from "./wire.js";

/** The content of `kernel_info_reply`. */
export function kernelInfo() {
  const { version } = JSON.parse(readFileSync(new URL("../../../package.json", import.meta.url), "utf8"));
  return {
    status: "ok",
    protocol_version: PROTOCOL_VERSION,
    implementation: "cytolens",
    implementation_version: version,
    language_info: {
      name: "typescript",
      version: `Node.js ${process.versions.node}`,
      // JupyterLab picks its highlighter by this MIME type.
      mimetype: "application/typescript",
      file_extension: ".ts",
      codemirror_mode: "typescript",
      pygments_lexer: "typescript",
    },
    banner: `Cytolens ${version}: TypeScript on Node.js ${process.versions.node}`,
    debugger: false,
    help_links: [],
  };
}
