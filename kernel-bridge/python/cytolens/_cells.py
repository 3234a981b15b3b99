"""Knows when a cell's output is gone, from the cell ids that JupyterLab and Notebook send."""

import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


def _shell() -> Any:
    """IPython's shell, if this is its Jupyter kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def kernel() -> Any:
    return getattr(_shell(), "kernel", None)


def _request() -> dict[str, Any]:
    shell = _shell()
    return dict(shell.kernel.get_parent().get("metadata") or {}) if shell else {}


def running_cell() -> str | None:
    return _request().get("cellId")


@contextmanager
def unrecorded() -> Iterator[None]:
    """Where a program runs the cell, the widgets that are opened meanwhile belong to no cell.

    nbconvert records a cell's widgets, and its HTML then fetches their code from the internet in place of the
    still picture. A page that comes later still finds them.
    """
    request = kernel().get_parent() if kernel() else {}
    if request.get("content", {}).get("allow_stdin", True):
        yield
        return
    header = request["header"]
    request["header"] = {**header, "msg_id": uuid.uuid4().hex}
    try:
        yield
    finally:
        request["header"] = header


def on_outputs_gone(listener: Callable[[str | None, set[str]], None]) -> None:
    """Before each cell, tells the ids of the cell that is being run again and of deleted ones."""

    def before_cell(_info: object) -> None:
        request = _request()
        listener(request.get("cellId"), set(request.get("deletedCells", [])))

    if shell := _shell():
        shell.events.register("pre_run_cell", before_cell)
