import { cp, mkdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { FileError, messageOf } from "../../src/common/errors.js";
import { disk } from "../../src/storage/disk.node.js";
import { LOGO_SVG } from "./logo.js";

/** As `jupyter --data-dir` finds it. */
function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform !== "win32")
    return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
  return APPDATA ? join(APPDATA, "jupyter") : join(homedir(), ".jupyter", "data");
}

/**
 * Registers the kernel in the environment at `prefix`, or else for the user, with the extension of JupyterLab that shows
 * still pictures. Gives the kernel's folder.
 */
export async function installKernel(prefix?: string): Promise<string> {
  const data = prefix === undefined ? userDataFolder() : join(disk.resolve(prefix), "share", "jupyter");
  const folder = resolve(data, "kernels", "cytolens");
  const command = fileURLToPath(new URL("../command.js", import.meta.url));
  const spec = {
    argv: [process.execPath, command, "kernel", "{connection_file}"],
    display_name: "Cytolens (TypeScript)",
    language: "typescript",
    // A signal would also reach the processes that a cell has started, and Windows has none.
    interrupt_mode: "message",
    // The Python package sets it, so that the kernel reaches OMERO with the omero-py beside that package.
    ...(process.env.CYTOLENS_PYTHON && { env: { CYTOLENS_PYTHON: process.env.CYTOLENS_PYTHON } }),
    metadata: { debugger: false },
  };
  const refuse = (path: string) => (error: unknown) => {
    throw new FileError(path, `cannot be made (${messageOf(error)}). Choose another place with --prefix.`);
  };
  await mkdir(folder, { recursive: true }).catch(refuse(folder));
  const built = dirname(createRequire(import.meta.url).resolve("#dist/labextension/package.json"));
  const extension = resolve(data, "labextensions", "cytolens");
  await cp(built, extension, { recursive: true }).catch(refuse(extension));
  await disk.write(join(folder, "logo-svg.svg"), Buffer.from(LOGO_SVG));
  await disk.write(join(folder, "kernel.json"), Buffer.from(`${JSON.stringify(spec, null, 2)}\n`));
  return folder;
}
