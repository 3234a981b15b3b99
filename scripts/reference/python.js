// The page of what is written in Python by hand, from its docstrings.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../lib/project.js";
import { python } from "../lib/setup.js";
import { paragraphsOf } from "../python-api/text.js";
import { classes } from "./surface.js";
import { code } from "./writer.js";

/** @param {import("./writer.js").Writer} writer */
export function pythonPage(writer) {
  const env = { ...process.env, PYTHONPATH: join(root, "kernel-bridge/python") };
  /** @type {{ name: string, call: string, doc: string }[]} */
  const entries = JSON.parse(
    execFileSync(python, [join(root, "scripts/reference/python_only.py")], { env, encoding: "utf8" }),
  );
  const blocks = entries
    .filter(({ name }) => !classes.some((symbol) => symbol.name === name))
    .flatMap(({ name, call, doc }) => {
      const [text = "", args = ""] = doc.split("\nArgs:\n");
      const options = Array.from(
        args.matchAll(/^ {4}(\w+): (.*(?:\n {8}.*)*)/gm),
        ([, name = "", about = ""]) => ({
          label: code(name),
          paragraphs: paragraphsOf(about),
        }),
      );
      return [
        `## ${name}`,
        call && code(call),
        writer.prose(paragraphsOf(text.trim())),
        writer.list(options, ""),
      ];
    });
  return ["# Only in Python", ...blocks];
}
