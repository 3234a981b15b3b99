"""Keeps viewers live while a cell runs, by having their messages handled in a subshell of ipykernel 7.

JupyterLab sends a widget's messages to a subshell only if a setting says so, and ipykernel routes them back
to the shell that last sent one. It has no public way to choose, so where its own names are not as expected,
the choice stays with JupyterLab, and a viewer may wait for the cell.
"""

from collections.abc import Callable
from typing import Any

_subshell: str | None = None


def keep_live(comm: Any, kernel: Any, receive: Callable[[Any], None]) -> None:
    """`receive` is then called with each message of the comm, in another thread than the cell's."""
    manager = getattr(getattr(kernel, "shell_channel_thread", None), "manager", None)
    if manager is None:
        return
    # The comm's own method acts as if the cell had ended, at which matplotlib would close its figures.
    comm.handle_msg = receive
    if not (hasattr(comm, "_reply_subshell_for") and hasattr(manager, "_create_subshell")):
        return

    def route(_data: object, _default: object) -> str | None:
        # This runs in the only thread that may create one. A front end may delete any subshell.
        global _subshell
        if _subshell not in manager.list_subshell():
            _subshell = manager._create_subshell()
        return _subshell

    comm._reply_subshell_for = route
