"""Runs the tests' Python scripts, each in a fork of one process that has already imported the heavy packages.

It listens on the Unix socket that its argument names, until its input is closed. A request is JSON with
`argv`, `cwd` and `env`. The reply is the script's output, a NUL byte, and its traceback if it failed.
"""

import atexit
import gc
import importlib
import json
import os
import runpy
import select
import signal
import socket
import sys
import traceback

HEAVY = (
    "numpy pandas pyarrow.parquet tifffile zarr h5py shapely scipy.ndimage scipy.sparse scipy.stats anndata"
)


def run(connection):
    request = json.load(connection.makefile("rb"))
    os.dup2(connection.fileno(), sys.stdout.fileno())
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    os.chdir(request["cwd"])
    os.environ.clear()
    os.environ.update(request["env"])
    sys.argv = request["argv"]
    sys.path[0] = os.path.dirname(sys.argv[0])
    failure = ""
    try:
        runpy.run_path(sys.argv[0], run_name="__main__")
    except SystemExit as ending:
        failure = f"It ended with {ending.code}." if ending.code else ""
    except BaseException:
        failure = traceback.format_exc()
    # As at a real exit, files that the script left open are written and closed.
    atexit._run_exitfuncs()
    gc.collect()
    print("\0" + failure, end="", flush=True)


def serve(path):
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(path)
    listener.listen(64)
    print("listening", flush=True)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        connection, _ = listener.accept()
        for name in HEAVY.split():
            importlib.import_module(name)
        gc.freeze()
        if os.fork() == 0:
            try:
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                run(connection)
            finally:
                os._exit(0)
        connection.close()


serve(sys.argv[1])
