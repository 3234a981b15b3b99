"""Counts the objects of image 1 that pass each condition: selected.py TABLE CONDITION..."""

import sys

import pyarrow as pa
from sample import finish

cells = pa.ipc.open_file(sys.argv[1]).get_batch(0).to_pandas()
chosen = [cells.query(condition, engine="python")["object_id"] for condition in sys.argv[2:]]
finish(0, [*map(len, chosen), chosen[-1].to_numpy().sum()])
