import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished, vi } from "vitest";
import { venv } from "./python.js";
import { root } from "./shared.js";

type Keys = Record<"AWS_ACCESS_KEY_ID" | "AWS_SECRET_ACCESS_KEY", string> & { AWS_SESSION_TOKEN?: string };

export type Bucket = Awaited<ReturnType<typeof serveBucket>>;

/** Serves a folder as the private bucket `s3://lab`. `copy` uploads what has changed in it. */
export async function serveBucket(folder: string) {
  const child = spawn(venv("python"), [join(root, "test/support/bucket.py"), folder], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const logins: Record<"endpoint" | "role", string> & Record<"reader" | "stranger" | "session", Keys> =
    JSON.parse((await lines.next()).value);
  return {
    ...logins,
    async copy() {
      child.stdin.write("\n");
      await lines.next();
    },
    stop: () => void child.stdin.end(),
  };
}

/** For the rest of a test, these are the only AWS settings, and all of AWS is at `endpoint`. */
export function useAws(endpoint: string, variables: Record<string, string | undefined> = {}): void {
  for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
  const all = {
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_ENDPOINT_URL: endpoint,
    AWS_CONFIG_FILE: join(root, "test/no-such-file"),
    AWS_SHARED_CREDENTIALS_FILE: join(root, "test/no-such-file"),
    ...variables,
  };
  for (const [name, value] of Object.entries(all)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}
