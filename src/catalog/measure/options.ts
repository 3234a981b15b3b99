import { InputError } from "../../common/errors.js";
import { checkOptions } from "../../common/suggest.js";
import { checkSwitches } from "../../tables/formats/options.js";
import { checkName } from "../../tables/headers.js";

export interface MeasureOptions {
  /** The channels to measure, by name or by index. By default all; with none, only shapes are measured. */
  channels?: readonly (string | number)[] | undefined;
  /** The table's name. By default that of what is measured, then the mask's. */
  name?: string | undefined;
  /** Replaces a table of that name which holds other measurements. */
  replace?: boolean | undefined;
  /** The most worker threads to use for several images; 0 for none. By default one a core, up to 8. */
  workers?: number | undefined;
}

export function checkMeasureOptions(options: MeasureOptions): void {
  checkOptions("measure", options, ["channels", "name", "replace", "workers"]);
  checkSwitches(options, ["replace"]);
  const { channels = [], name, workers = 0 } = options;
  if (name !== undefined) checkName("A table", name);
  const isChannel = (channel: unknown) => typeof channel === "string" || Number.isInteger(channel);
  if (!Array.isArray(channels) || !channels.every(isChannel))
    throw new InputError('channels is a list of names or indices, such as ["DNA", 2].');
  if (!Number.isInteger(workers) || workers < 0)
    throw new InputError("workers is a whole number of threads, or 0 to use none.");
}
