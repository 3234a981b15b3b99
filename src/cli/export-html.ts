import { Command, InvalidArgumentError, Option } from "commander";
import type { Camera } from "../viewer/state/settings.js";
import { openForCommand } from "./in-workspace.js";

interface Flags {
  output: string;
  workspace?: string;
  view?: string;
  mask?: string;
  table?: string;
  link?: object;
  filter?: string;
  colorBy?: string;
  channel?: string[];
  region?: Camera;
  level?: number;
  planes?: "all" | "current";
}

function parseRegion(text: string): Camera {
  const [x, y, width, height, extra] = text
    .split(",")
    .map((part) => (part.trim() ? Number(part) : Number.NaN));
  if (extra === undefined && [x, y, width, height].every(Number.isFinite))
    return { x, y, width, height } as Camera;
  throw new InvalidArgumentError("Give four numbers, as in 0,0,2000,1500.");
}

function parseLink(text: string): object {
  try {
    return JSON.parse(text);
  } catch {
    throw new InvalidArgumentError('Give JSON, as in {"object": "id"}.');
  }
}

async function run(image: string, flags: Flags): Promise<void> {
  const { view } = await import("../index.js");
  const { mask, table, link, channel: channels, region, level, planes } = flags;
  const ws = flags.workspace === undefined ? undefined : await openForCommand(flags.workspace, "read-only");
  const [, id] = /^image:(\d+)$/i.exec(image) ?? [];
  const viewer = await (ws
    ? ws.view(id ? Number(id) : image, { mask, table, link })
    : view(image, { mask, table, link }));
  try {
    if (flags.view !== undefined) await viewer.restoreView(flags.view);
    else if (channels) await viewer.setChannels(channels.slice(0, SHOWN_CHANNELS));
    if (flags.filter !== undefined) await viewer.filter(flags.filter);
    if (flags.colorBy !== undefined) await viewer.colorBy(flags.colorBy);
    await viewer.exportHtml(flags.output, { channels, region, level, planes });
    process.stdout.write(`${flags.output}\n`);
  } finally {
    await (ws ?? viewer).close();
  }
}

const SHOWN_CHANNELS = 4;

export function exportHtmlCommand(): Command {
  return new Command("export-html")
    .description("Write a view as one HTML file that works with no kernel and no network.")
    .argument("<image>", "a path or URL, or with --workspace one of its images: a name, or Image:ID")
    .requiredOption("-o, --output <file>", "the HTML file to write")
    .option("-w, --workspace <dir>", "take the image, mask and table from this workspace, by name")
    .option("--view <name>", "start from a view that is saved in the workspace")
    .option("--mask <mask>", "a label image, or the name of one of the image's masks")
    .option("--table <table>", "a table file, or the name of a table of the workspace")
    .option("--link <json>", "the link columns, where they are not detected", parseLink)
    .option("--filter <condition>", "select the rows for which this holds")
    .option("--color-by <column>", "colour the objects by this column")
    .option(
      "--channel <name>",
      "keep only this channel; repeat it for more",
      (name, names: string[] = []) => [...names, name],
    )
    .option("--region <x,y,width,height>", "keep only this region, in pixels", parseRegion)
    .option("--level <n>", "halve the resolution n times", Number)
    .addOption(
      new Option("--planes <which>", "keep every z and t, or only those on screen").choices([
        "all",
        "current",
      ]),
    )
    .action(run);
}
