"""where_list.py FILE.h5 CONDITION..."""

import sys
from statistics import median

from sample import finish, timed

import tables

with tables.open_file(sys.argv[1]) as file:
    times, answer = [], []
    for condition in sys.argv[2:]:
        ms, rows = timed(file.root.cells.get_where_list, condition)
        times.append(ms)
        answer += [len(rows), rows.sum()]
finish(median(times[1:]), answer)
