import { Command, Option } from "commander";

export function installKernelCommand(): Command {
  return new Command("install-kernel")
    .description("Register the Cytolens kernel with Jupyter.")
    .addOption(new Option("--user", "for the current user (the default)").conflicts("prefix"))
    .option("--prefix <dir>", "in the Python environment at this folder, such as .venv")
    .action(async ({ prefix }: { prefix?: string }) => {
      const { installKernel } = await import("./kernelspec.js");
      console.log(`Installed the kernel "cytolens" in ${await installKernel(prefix)}`);
    });
}
