import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.js";

const released = readFileSync(new URL("released.txt", import.meta.url), "utf8")
  .trim()
  .split("\n");

test.each(released.map((line) => line.split(":")))("cytolens %s keeps its released flags", (path, flags) => {
  const command = path
    .split(" ")
    .reduce<Command | undefined>(
      (parent, name) => parent?.commands.find((each) => each.name() === name),
      createProgram(),
    );
  const offered = command?.options.flatMap(({ short, long }) => [short, long]);
  expect(offered).toEqual(expect.arrayContaining(flags.match(/\S+/g) ?? []));
});
