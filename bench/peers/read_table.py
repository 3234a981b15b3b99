"""Reads a CSV, Parquet or Feather file, and filters it: read_table.py FILE pandas|polars CONDITION..."""

import sys
from importlib import import_module
from statistics import median

from sample import finish, timed

path, name, *conditions = sys.argv[1:]
library = import_module(name)
kind = path.rsplit(".", 1)[1]
read_ms, cells = timed(
    getattr(library, f"read_{'ipc' if (name, kind) == ('polars', 'feather') else kind}"), path
)


def rows_where(condition: str):
    if name == "polars":
        return cells.select(library.arg_where(library.sql_expr(condition.replace("&", "and"))))[
            :, 0
        ].to_numpy()
    return eval(condition, {}, cells).to_numpy().nonzero()[0]


times, answer = [], []
for condition in conditions:
    ms, rows = timed(rows_where, condition)
    times.append(ms)
    answer += [len(rows), rows.sum(dtype="uint64")]
finish(read_ms, answer, firstMs=read_ms + times[0], filterMs=median(times[1:] or times))
