// `node scripts/install-python.js GROUP` installs a group of pyproject.toml into .venv. It is a step of the set-up.
import { fail } from "./lib/run.js";
import { installGroup } from "./lib/setup.js";

installGroup(process.argv[2] ?? fail("Give the group to install."), ".venv");
