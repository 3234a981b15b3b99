"""Reads a table with the pyarrow example of docs/internals/format.md, and checks its checksums."""

import json
import re
import sys
import zlib
from pathlib import Path

study, name = sys.argv[1:]
for path in Path(study).rglob("*.jsonl"):
    *body, last = path.read_bytes().splitlines(keepends=True)
    assert json.loads(last) == {"crc32": zlib.crc32(b"".join(body))}, path

page = (Path(__file__).parents[2] / "docs/internals/format.md").read_text(encoding="utf-8")
example = {}
exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], example)
print(json.dumps(example["read_table"](study, name).to_pydict()))
