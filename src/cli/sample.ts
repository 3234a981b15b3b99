import { Command } from "commander";

export function sampleCommand(): Command {
  return new Command("sample")
    .description("Write a synthetic study to try things on: images, masks, a table and tagging rules.")
    .argument("[folder]", "a new or empty folder", "sample")
    .action(async (folder: string) => {
      const { writeSample } = await import("./sample/index.js");
      await writeSample(folder);
      process.stdout.write(`${folder}\n`);
    });
}
