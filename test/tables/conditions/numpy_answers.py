"""Evaluates expressions with NumPy. Reads {columns, expressions} from a JSON file; numbers travel as text."""

import json
import sys

import numpy as np


def make_complex(re, im):
    re, im = np.broadcast_arrays(re, im)
    z = np.empty(re.shape, complex)
    z.real, z.imag = re, im
    return z


def as_text(value):
    return json.dumps(value.item())


with open(sys.argv[1], encoding="utf-8") as file:
    request = json.load(file)

READERS = {
    "long": (int, np.int64),
    "double": (float, np.float64),
    "bool": (lambda text: text == "true", bool),
}
names = {**vars(np), "complex": make_complex}
for column in request["columns"]:
    read, dtype = READERS[column["type"]]
    names[column["name"]] = np.array([read(text) for text in column["values"]], dtype)
rows = len(request["columns"][0]["values"])

with np.errstate(all="ignore"):
    answers = [np.broadcast_to(eval(text, names), rows) for text in request["expressions"]]
print(json.dumps([[as_text(value) for value in answer] for answer in answers]))
