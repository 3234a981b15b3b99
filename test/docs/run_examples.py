"""Runs each page's examples in its own folder and with its own variables, and prints what went wrong."""

import contextlib
import json
import os
import sys
import warnings
from pathlib import Path

import cytolens

problems = []
for page in json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")):
    os.chdir(page["folder"])
    scope = {}
    for block in page["blocks"]:
        with warnings.catch_warnings(record=True) as caught, contextlib.redirect_stdout(sys.stderr):
            try:
                exec(block["code"], scope)
            except Exception as error:
                problems.append(f"{block['place']}: {error!r}")
        problems += [
            f"{block['place']}: {w.message}" for w in caught if w.category is cytolens.CytolensWarning
        ]
    for value in scope.values():
        if isinstance(value, cytolens.Viewer | cytolens.Workspace):
            value.close()
print(json.dumps(problems))
