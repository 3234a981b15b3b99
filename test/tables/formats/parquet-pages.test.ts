import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { python } from "../../support/python.js";
import { scratchFolders } from "../../support/scratch.js";
import { plain, read, readByPeer } from "./support.js";

const scratch = scratchFolders();

test("Parquet gives pandas' values, however its pages are laid out", async () => {
  const folder = scratch();
  await python("tables/formats/make_parquet_pages.py", folder);
  const paths = readdirSync(folder).map((name) => join(folder, name));
  const [expected] = await readByPeer([[paths[0] as string, {}]]);
  expect(paths).toHaveLength(18);
  for (const path of paths) expect(plain(await read(path)), path).toEqual(expected);
});
