"""Prints what the package has besides its generated API, as JSON: each name, signature and docstring."""

import inspect
import json
from collections.abc import Iterator
from typing import Any

import cytolens


def entry(name: str, value: Any) -> dict[str, str]:
    takes_arguments = inspect.isfunction(value) or (
        "__init__" in vars(value) and not getattr(value, "_is_protocol", False)
    )
    parameters = inspect.signature(value).parameters.values() if takes_arguments else []
    names = [each.name for each in parameters if each.kind is not each.KEYWORD_ONLY and each.name != "self"]
    options = ["**options"] if any(each.kind is each.KEYWORD_ONLY for each in parameters) else []
    call = f"{name.rpartition('.')[2]}({', '.join(names + options)})" if takes_arguments else ""
    return {"name": name, "call": call, "doc": inspect.getdoc(value) or ""}


def entries() -> Iterator[dict[str, str]]:
    for name in cytolens.__all__:
        value = getattr(cytolens, name)
        if value.__module__ != "cytolens._api":
            yield entry(name, value)
        for member, method in inspect.getmembers(value, inspect.isfunction):
            if not member.startswith("_") and method.__module__ != "cytolens._api":
                yield entry(f"{name}.{member}", method)


print(json.dumps(list(entries())))
