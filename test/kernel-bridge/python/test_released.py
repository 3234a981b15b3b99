"""What has been released keeps working. The Python package is generated from the library's declarations, so
this watches the names, arguments, options and results of both. At a release, run this file to record what is
new."""

import inspect
from pathlib import Path

import cytolens
import cytolens.types

RELEASED = Path(__file__).with_name("released.txt")


def parameters_of(member):
    """A `?` marks what may be left out, and `*` where the keywords start."""
    if not callable(member) or (inspect.isclass(member) and issubclass(member, BaseException)):
        return []
    listed = []
    for each in inspect.signature(member).parameters.values():
        if each.kind is each.KEYWORD_ONLY and "*" not in listed:
            listed.append("*")
        optional = each.default is not each.empty or each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
        listed.append(each.name + "?" * optional)
    return [name for name in listed if name != "self"]


def surface():
    found = {}
    for name in cytolens.__all__:
        export = getattr(cytolens, name)
        is_handle = inspect.isclass(export) and issubclass(export, cytolens._sidecar.Remote)
        found[name] = [] if is_handle else parameters_of(export)
        for member, value in inspect.getmembers(export) if is_handle else []:
            if not member.startswith("_"):
                found[f"{name}.{member}"] = parameters_of(value)
    # A dict may gain keys and reorder them, so they count as keywords that can be left out.
    for name, shape in inspect.getmembers(cytolens.types, inspect.isclass):
        if shape.__module__ == cytolens.types.__name__:
            found[f"types.{name}"] = ["*", *(f"{key}?" for key in shape.__annotations__)]
    return found


def still_takes(now, then):
    def split(listed):
        cut = listed.index("*") if "*" in listed else len(listed)
        return [name.rstrip("?") for name in listed[:cut]], {name.rstrip("?") for name in listed[cut:]}

    def required(listed):
        return {name for name in listed if name[-1] not in "?*"}

    (positions, keywords), (old_positions, old_keywords) = split(now), split(then)
    in_order = positions[: len(old_positions)] == old_positions
    return in_order and old_keywords <= keywords and required(now) <= required(then)


def test_every_released_call_can_still_be_made():
    released = [(name, rest) for name, *rest in map(str.split, RELEASED.read_text().splitlines())]
    assert "condition?" in dict(released)["Viewer.filter"]
    assert "rows_without_object?" in dict(released)["types.LinkReport"]
    now = surface()
    assert [name for name, then in released if name not in now or not still_takes(now[name], then)] == []


if __name__ == "__main__":
    known = RELEASED.read_text().splitlines()
    lines = [" ".join([name, *rest]) for name, rest in sorted(surface().items())]
    with RELEASED.open("a") as file:
        file.writelines(line + "\n" for line in lines if line not in known)
