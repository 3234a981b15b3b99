"""The Python side of bench/lib/job.ts."""

import json
import os
import sys
from time import perf_counter

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def timed(work, *args):
    start = perf_counter()
    result = work(*args)
    return 1000 * (perf_counter() - start), result


def finish(ms: float, answer, **more: float) -> None:
    sample = {"pid": os.getpid(), "figures": {"ms": ms, **more}, "answer": [float(value) for value in answer]}
    print(json.dumps(sample), flush=True)
    sys.stdin.read()
