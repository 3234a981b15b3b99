import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { inspect, promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { type Image, view } from "../../src/index.js";
import { disk } from "../../src/storage/disk.node.js";
import { withUrls } from "../../src/storage/with-urls.js";
import { importOne, names, open } from "../catalog/support.js";
import { type Bucket, serveBucket, useAws } from "../support/bucket.js";
import { command } from "../support/kernel.js";
import { python, venv } from "../support/python.js";
import { scratchFolders } from "../support/scratch.js";

const scratch = scratchFolders();
const folder = scratch();
let bucket: Bucket;
let truth: { sums: Record<string, number>; bright: Record<string, number[]>; zarr: number };

beforeAll(async () => {
  truth = await python("storage/s3_study.py", folder);
  bucket = await serveBucket(folder);
});
afterAll(() => bucket.stop());

const CELLS = "s3://lab/run 1/cells.csv";
const files = () => withUrls(disk, { retryMs: 1 });
const sumOf = async (image: Image) =>
  ((await image.readPlane()).data as Uint16Array).reduce((a, b) => a + b, 0);
const readsCells = async () =>
  expect(Buffer.from((await files().read(CELLS)) ?? [])).toEqual(
    readFileSync(join(folder, "run 1/cells.csv")),
  );
const saved = (text: string) => {
  const path = join(scratch(), "file");
  writeFileSync(path, text);
  return path;
};
const profileOf = (keys: object) =>
  Object.entries(keys)
    .map(([name, value]) => `${name.toLowerCase()} = ${value}\n`)
    .join("");

describe("a private bucket", () => {
  test("gives its images, masks and tables by folder, whatever their names", async () => {
    useAws(bucket.endpoint, bucket.reader);
    const ws = await open(undefined, { engine: "native" });
    const images = await ws.importImages("s3://lab/run 1/images/");
    expect(await ws.importMasks("s3://lab/run 1/masks")).toHaveLength(4);
    const table = await ws.populate(CELLS);
    expect(names(images).slice(1, 3)).toEqual(["a b.tif", "CD8+ µ.tif"]);
    for (const [name, sum] of Object.entries(truth.sums)) {
      const image = images.find((each) => each.name === `${name}.tif`) as Image;
      expect(await sumOf(image)).toBe(sum);
      const viewer = await ws.view(image, { table });
      await viewer.filter("CD8 > 0.5");
      expect(await viewer.selectedIds()).toEqual(truth.bright[name]);
    }
    expect(await importOne(ws, "s3://lab/run%201/images/CD8%2B%20%C2%B5.tif")).toBe(images[2]);
  });

  test("gives a store with absent chunks, a stack, globs and partitions", async () => {
    useAws(bucket.endpoint, bucket.session);
    const ws = await open(undefined, { engine: "native" });
    expect(await sumOf(await importOne(ws, "s3://lab/scan +1.ome.zarr"))).toBe(truth.zarr);
    expect((await ws.importImages("s3://lab/fov", { stack: "c" }))[0]?.size.c).toBe(2);
    expect(names(await ws.importImages("s3://lab/run*/images/a*.tif"))).toEqual(["a b.tif"]);
    const samples = (await (await ws.populate("s3://lab/parts")).toArrow()).getChild("sample");
    expect(new Set(samples)).toEqual(new Set(Object.keys(truth.sums)));
    expect(await (await ws.populate("s3://lab/run 1/*.csv")).getNumberOfRows()).toBe(16);
  });

  test("shows a tool's folder, and keeps no secret in a workspace or a page", async () => {
    useAws(bucket.endpoint, bucket.session);
    const kept = scratch();
    const ws = await open(kept, { engine: "native" });
    expect((await ws.importResults("s3://lab/steinbock")).tool).toBe("steinbock");
    const viewer = await view("s3://lab/steinbock/", { engine: "native" });
    await viewer.filter("CD8 > 2");
    expect(await viewer.selectedIds()).toEqual([2, 4]);
    await viewer.exportHtml(join(kept, "page.html"));
    await viewer.close();
    const written = readdirSync(kept, { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const text = written.map((entry) => readFileSync(join(entry.parentPath, entry.name), "latin1")).join();
    expect(text).toContain("s3://lab/steinbock");
    for (const secret of Object.values(bucket.session)) expect(text).not.toContain(secret);
  });

  test("is listed over several pages", async () => {
    useAws(bucket.endpoint, bucket.reader);
    expect((await files().list("s3://lab/many"))?.sort()).toEqual(readdirSync(join(folder, "many")).sort());
    expect((await files().list("s3://lab"))?.sort()).toEqual(readdirSync(folder).sort());
    expect(await files().list("s3://lab/man")).toBeUndefined();
  });

  test("is read by the command, and by Python with variables that are set after its start", async () => {
    useAws(bucket.endpoint);
    const run = promisify(execFile);
    const script = `import cytolens, json, os, sys
ws = cytolens.open_workspace()
os.environ.update(json.loads(sys.argv[1]))
print(ws.populate("${CELLS}").get_number_of_rows())`;
    expect((await run(venv("python"), ["-c", script, JSON.stringify(bucket.reader)])).stdout.trim()).toBe(
      "16",
    );
    const env = { ...process.env, ...bucket.reader };
    const args = [command, "import", "s3://lab/run 1/images", "-w", scratch()];
    expect((await run(process.execPath, args, { env })).stdout).toContain("CD8+ µ.tif");
  });
});

describe("credentials come from", () => {
  test("the default profile, and are read again once they are refused", async () => {
    const path = saved(`[default]\n${profileOf({ ...bucket.reader, AWS_SECRET_ACCESS_KEY: "old" })}`);
    useAws(bucket.endpoint, { AWS_SHARED_CREDENTIALS_FILE: path });
    await expect(files().read(CELLS)).rejects.toThrow('secret key from the AWS profile "default" is wrong');
    writeFileSync(path, `[default]\n${profileOf(bucket.reader)}`);
    await readsCells();
  });

  test("a named profile's process", async () => {
    const { AWS_ACCESS_KEY_ID: AccessKeyId, AWS_SECRET_ACCESS_KEY: SecretAccessKey } = bucket.reader;
    const script = saved(`console.log('${JSON.stringify({ Version: 1, AccessKeyId, SecretAccessKey })}')`);
    const config = saved(`[profile lab]\ncredential_process = "${process.execPath}" "${script}"\n`);
    useAws(bucket.endpoint, { AWS_CONFIG_FILE: config, AWS_PROFILE: "lab" });
    await readsCells();
  });

  test("a role that a profile assumes", async () => {
    const config = saved(
      `[profile me]\n${profileOf(bucket.stranger)}[profile lab]\nrole_arn = ${bucket.role}\nsource_profile = me\n`,
    );
    useAws(bucket.endpoint, { AWS_CONFIG_FILE: config, AWS_PROFILE: "lab" });
    await readsCells();
  });

  test("the variables before a profile, as in boto3", async () => {
    const config = saved(`[profile lab]\n${profileOf(bucket.stranger)}`);
    useAws(bucket.endpoint, { AWS_CONFIG_FILE: config, AWS_PROFILE: "lab", ...bucket.reader });
    await readsCells();
  });
});

test("a profile can name the endpoint", async () => {
  const config = saved(
    `[default]\nregion = eu-west-2\nservices = own\n[services own]\ns3 =\n  endpoint_url = ${bucket.endpoint}\n`,
  );
  useAws("", { AWS_CONFIG_FILE: config });
  const { readAwsSettings } = await import("../../src/storage/s3/settings.node.js");
  expect(await readAwsSettings()).toMatchObject({ endpoint: bucket.endpoint, region: "eu-west-2" });
});

describe("an error names its cause, and no secret", () => {
  const SECRET = "sesame-sesame";
  const failing = () => saved(`[default]\ncredential_process = "${process.execPath}" -p "'${SECRET}'"\n`);
  test.each<[string, () => Record<string, string>, string]>([
    [
      "a wrong secret",
      () => ({ ...bucket.reader, AWS_SECRET_ACCESS_KEY: SECRET }),
      "secret key from the environment is wrong",
    ],
    [
      "an unknown key",
      () => ({ ...bucket.reader, AWS_ACCESS_KEY_ID: SECRET }),
      "does not know the access key",
    ],
    ["no right", () => bucket.stranger, "s3:GetObject and s3:ListBucket"],
    ["half a key", () => ({ AWS_SECRET_ACCESS_KEY: SECRET }), "Set both"],
    ["a token of two lines", () => ({ ...bucket.reader, AWS_SESSION_TOKEN: `${SECRET}\nx` }), "line break"],
    ["an unknown profile", () => ({ AWS_PROFILE: "lab" }), "no such profile"],
    ["a process that fails", () => ({ AWS_CONFIG_FILE: failing() }), "credential_process failed"],
  ])("%s", async (_, variables, cause) => {
    useAws(bucket.endpoint, variables());
    const ws = await open();
    for (const attempt of [
      () => ws.populate(CELLS),
      () => ws.importImages("s3://lab/scan +1.ome.zarr"),
      () => ws.importImages("s3://lab/fov"),
      () => ws.importResults("s3://lab/steinbock"),
    ]) {
      const error = await attempt().catch((reason) => reason);
      expect(error.message).toContain(cause);
      expect(inspect(error, { depth: 9 })).not.toContain(SECRET);
    }
  });

  test("no credentials", async () => {
    useAws(bucket.endpoint);
    await expect(files().read(CELLS)).rejects.toThrow("no AWS credentials were found");
  });

  test("a missing key or bucket", async () => {
    useAws(bucket.endpoint, bucket.reader);
    const ws = await open();
    await expect(ws.populate("s3://lab/cells.csv")).rejects.toThrow("s3://lab/cells.csv: does not exist");
    await expect(ws.importImages("s3://lab/nothing")).rejects.toThrow(
      /s3:\/\/lab\/nothing: .*(no such|not exist)/,
    );
    await expect(ws.importImages("s3://other/a.tif")).rejects.toThrow('no bucket "other"');
  });
});

describe("what moto does not imitate", () => {
  const KEYS = { AWS_ACCESS_KEY_ID: "id", AWS_SECRET_ACCESS_KEY: "secret" };
  const error = (code: string, more = "") => `<Error><Code>${code}</Code>${more}</Error>`;
  async function serve(listener: RequestListener, variables: Record<string, string> = KEYS) {
    const server = createServer(listener);
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    useAws(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, variables);
  }

  test("a bucket in another region is followed there", async () => {
    await serve(({ headers }, response) =>
      headers.authorization?.includes("/eu-north-1/s3/")
        ? response.end("x")
        : response.writeHead(400).end(error("AuthorizationHeaderMalformed", "<Region>eu-north-1</Region>")),
    );
    expect(await files().read("s3://far/a")).toHaveLength(1);
  });

  test("a region that is not named is asked for", async () => {
    await serve((_, response) => response.writeHead(301).end(error("PermanentRedirect")));
    await expect(files().read("s3://far/a")).rejects.toThrow("Set AWS_REGION");
  });

  test("a denial asks for credentials", async () => {
    await serve((_, response) => response.writeHead(403).end(error("AccessDenied")), {});
    await expect((await open()).importImages("s3://lab/images")).rejects.toThrow("Set AWS_ACCESS_KEY_ID");
  });

  test("expired credentials never make a blank chunk", async () => {
    await serve(({ headers }, response) =>
      headers.authorization
        ? response.writeHead(400).end(error("ExpiredToken", "<Token-0>sesame</Token-0>"))
        : response.writeHead(403).end(error("AccessDenied")),
    );
    await expect(files().read("s3://lab/a.zarr/0/0.0")).rejects.toThrow(
      "s3://lab/a.zarr/0/0.0: the credentials from the environment have expired. Renew them, and try again.",
    );
  });

  test.each([
    ["no", {}],
    ["stale", KEYS],
    ["unusable", { AWS_PROFILE: "gone" }],
  ])("a public store that cannot be listed is read with %s credentials", async (_, variables) => {
    await serve(({ headers, url }, response) => {
      if (headers.authorization) response.writeHead(403).end(error("InvalidAccessKeyId"));
      else if (url === "/open/a.zarr/.zattrs") response.end("{}");
      else response.writeHead(403).end(error("AccessDenied"));
    }, variables);
    const client = files();
    expect(await client.read("s3://open/a.zarr/0/0.0")).toBeUndefined();
    expect(await client.read("s3://open/a.zarr/.zattrs")).toHaveLength(2);
    await expect(client.read("s3://open/private.zarr/0/0.0")).rejects.toThrow("private.zarr");
  });
});
