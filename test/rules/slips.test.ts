import { expect, test } from "vitest";
import { scratchFolders } from "../support/scratch.js";
import { passing, study, tagsByName, when } from "./support.js";

const scratch = scratchFolders();

test.each(["dryRun", "dry_run", "within"])(
  "%s inside a rule is refused, and nothing is tagged",
  async (key) => {
    const { ws } = await study(scratch(), ["a.tif"]);
    await expect(ws.autoTag({ capture: "a", [key]: true })).rejects.toThrow("option of the whole run");
    expect(await tagsByName(ws)).toEqual({ "a.tif": [] });
  },
);

test("a blacklist without its brackets still excludes", async () => {
  const { ws } = await study(scratch(), ["P1_P2_P3.tif"]);
  await ws.autoTag({ capture: "P\\d", blacklist: "P1, P3" });
  expect(await tagsByName(ws)).toEqual({ "P1_P2_P3.tif": ["P2"] });
});

test("only dates come after a date, and it must have its year first", async () => {
  const { ws, images } = await study(scratch(), ["a.tif", "b.tif", "c.tif"]);
  for (const [at, date] of ["2024-04-01", "n/a", "2023-12-31"].entries())
    await images[at].addKeyValues({ date });
  expect(await passing(ws, when("image.keyvalue.date", "gt", "2024-03-15"))).toEqual(["a.tif"]);
  await expect(passing(ws, when("image.created", "gt", "31/01/2020"))).rejects.toThrow("year first");
});

test("a key that is nearly one of an image's is noted", async () => {
  const { ws, images } = await study(scratch(), ["a.tif"]);
  await images[0].addKeyValues({ dose: 1 });
  const { notes } = await ws.autoTag(
    { name: "x", rules: [when("image.keyvalue.Dose", "ne", 1)] },
    { dryRun: true },
  );
  expect(notes).toEqual([expect.stringContaining('Did you mean "dose"?')]);
});
