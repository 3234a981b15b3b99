import { readFileSync } from "node:fs";
import { FileError, messageOf } from "../../src/common/errors.js";

const CHANNELS = ["shell", "control", "stdin", "iopub", "hb"] as const;

export interface Connection {
  addresses: Record<(typeof CHANNELS)[number], string>;
  key: string;
  hash: string;
}

/** Reads the file in which Jupyter tells a kernel where to listen and how to sign. */
export function readConnection(path: string): Connection {
  let file: Record<string, string | undefined>;
  try {
    file = { ...JSON.parse(readFileSync(path, "utf8")) };
  } catch (error) {
    throw new FileError(path, `is not a Jupyter connection file (${messageOf(error)}).`, { cause: error });
  }
  const { transport = "tcp", ip = "127.0.0.1", key = "", signature_scheme: scheme = "hmac-sha256" } = file;
  const host = ip === "localhost" ? "127.0.0.1" : ip;
  if (!key && transport === "tcp" && !/^(127\.|::1$)/.test(host)) {
    throw new FileError(path, `has no key, so anyone who reaches ${ip} could run code. Give it a "key".`);
  }
  const addresses = CHANNELS.map((channel) => {
    const port = file[`${channel}_port`];
    if (!port) throw new FileError(path, `has no "${channel}_port". Let Jupyter start the kernel.`);
    if (transport === "ipc") return [channel, `ipc://${ip}-${port}`];
    return [channel, `tcp://${host.includes(":") ? `[${host}]` : host}:${port}`];
  });
  return { addresses: Object.fromEntries(addresses), key, hash: scheme.replace(/^hmac-/, "") };
}
