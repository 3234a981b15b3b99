"""The `cytolens` command."""

import os
import signal
import subprocess
import sys

from ._runtime import node, script


def main() -> None:
    os.environ.setdefault("CYTOLENS_PYTHON", sys.executable)
    command = [node(), script("kernel-bridge/command.js"), *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches both, and is Node's to handle.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
