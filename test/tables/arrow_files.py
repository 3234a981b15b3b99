"""`write PATH`: an Arrow file with many types. `read FOLDER`: the columns of the Arrow files in it."""

import datetime as dt
import json
import sys
from decimal import Decimal
from pathlib import Path

import pyarrow as pa

command, path = sys.argv[1], Path(sys.argv[2])

if command == "write":
    table = pa.table(
        {
            "int8": pa.array([-1, 2, 3], pa.int8()),
            "uint64": pa.array([0, 2**63 - 1, 3], pa.uint64()),
            "gaps": pa.array([1, None, 2**53], pa.int64()),
            "half": pa.array([0.5, None, -2.0], pa.float16()),
            "single": pa.array([0.1, None, 2], pa.float32()),
            "decimal": pa.array([Decimal("-1.10"), None, Decimal("0.07")]),
            "flag": [True, False, True],
            "maybe": [True, None, False],
            "text": ["a", None, "µ"],
            "large": pa.array(["a", None, "µ"], pa.large_string()),
            "view": pa.array(["a", None, "longer than twelve bytes"], pa.string_view()),
            "category": pa.array(["T", None, "T"]).dictionary_encode(),
            "cluster": pa.array([7, 7, 9]).dictionary_encode(),
            "nothing": pa.nulls(3),
            "day": [dt.date(2020, 2, 29), None, dt.date(1969, 12, 31)],
            "time": pa.array([1_000_000_001, None, -1_000_000_000], pa.timestamp("ns", "UTC")),
            "point": pa.array([[1.5, None], None, [3, 4]], pa.list_(pa.float32())),
            "box": pa.array([[1, 2], [3, 4], [5, 6]], pa.list_(pa.int16(), 2)),
        }
    )
    with pa.ipc.new_file(path, table.schema) as writer:
        writer.write_table(table, max_chunksize=2)
else:
    columns = {}
    for file in path.rglob("*.arrow"):
        table = pa.ipc.open_file(file).read_all()
        table.validate(full=True)
        columns.update(
            {name: [str(table[name].type), repr(table[name].to_pylist()[:3])] for name in table.column_names}
        )
    print(json.dumps(columns))
