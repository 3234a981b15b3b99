"""One synthetic table in many layouts of Parquet pages: make_parquet_pages.py FOLDER"""

import itertools
import sys
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 3000
folder, random = Path(sys.argv[1]), np.random.default_rng(5)
gaps = random.random(ROWS) < 0.2
table = pa.table(
    {
        "double": random.normal(size=ROWS),
        "double_gaps": pa.array(random.normal(size=ROWS), mask=gaps),
        "late_gaps": pa.array(random.integers(5, size=ROWS) / 4, mask=np.arange(ROWS) > 2500),
        "single_gaps": pa.array(random.normal(size=ROWS).astype("float32"), mask=gaps),
        "constant": np.full(ROWS, 7),
        "long": random.integers(-(2**63), 2**63, ROWS),
        "int": random.integers(-(2**31), 2**31, ROWS).astype("int32"),
        "short_gaps": pa.array(random.integers(-300, 300, ROWS).astype("int16"), mask=gaps),
        "unsigned": random.integers(2**31, 2**32, ROWS).astype("uint32"),
        "kind": random.choice(["T", "", "Mφ", "\ufeffB"], ROWS),
        "name": [f"cell é {number}" for number in random.permutation(ROWS)],
        "late_kind": pa.array(["T"] * 2500 + [None] * 500),
    }
)
required = table.cast(
    pa.schema(field.with_nullable(table[field.name].null_count > 0) for field in table.schema)
)

# The dictionaries fill up, so that plain pages follow coded ones.
SMALL = {
    "data_page_size": 512,
    "write_batch_size": 100,
    "dictionary_pagesize_limit": 2000,
    "row_group_size": 1700,
}
layouts = itertools.product([table, required], ["1.0", "2.0"], [True, False], ["snappy", "none"])
for number, (content, version, coded, codec) in enumerate(layouts):
    options = {"data_page_version": version, "use_dictionary": coded, "compression": codec}
    pq.write_table(content, folder / f"{number}.parquet", **options, **SMALL)
encodings = {"double": "BYTE_STREAM_SPLIT", "int": "DELTA_BINARY_PACKED", "name": "DELTA_BYTE_ARRAY"}
pq.write_table(table, folder / "encoded.parquet", use_dictionary=False, column_encoding=encodings)
pl.from_arrow(table).write_parquet(folder / "polars.parquet")
