"""The Python side of bench/lib/job.ts."""

import json
import os
import sys
from time import perf_counter


def timed(work, *args):
    start = perf_counter()
    result = work(*args)
    return 1000 * (perf_counter() - start), result


def finish(ms: float, answer) -> None:
    sample = {"pid": os.getpid(), "figures": {"ms": ms}, "answer": [float(value) for value in answer]}
    print(json.dumps(sample), flush=True)
    sys.stdin.read()
