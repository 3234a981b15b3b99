"""read_csv.py FILE.csv CONDITION"""

import sys

import pandas as pd
from sample import finish, timed

ms, cells = timed(pd.read_csv, sys.argv[1])
rows = cells.eval(sys.argv[2], engine="python").to_numpy().nonzero()[0]
finish(ms, [len(rows), rows.sum()])
