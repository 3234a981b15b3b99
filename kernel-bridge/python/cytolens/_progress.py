"""Progress of a long call: a bar in Jupyter, a spinner in marimo, a line in a terminal."""

import contextlib
import html
import sys
from typing import Any

from ._callbacks import marimo


def _in_jupyter() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _bar(work: dict[str, Any]) -> str:
    known = f' value="{work["done"]}" max="{work["total"]}"' if work.get("total") else ""
    return f"<div><progress{known}></progress> {html.escape(work['text'])}</div>"


class Progress:
    """The sidecar reports only work that has lasted, so most calls never show anything."""

    def __init__(self) -> None:
        self._shown: Any = None
        self._spinning = contextlib.ExitStack()

    def show(self, works: list[dict[str, Any]]) -> None:
        """Replaces what was shown. An empty list clears it."""
        if not works and self._shown is None:
            return
        text = "; ".join(work["text"] for work in works)
        if mo := marimo():
            if self._shown is None:
                self._shown = self._spinning.enter_context(mo.status.spinner(text))
            self._shown.update(title=text)
            if not works:
                self._spinning.close()
                self._shown = None
        elif _in_jupyter():
            bundle = {"text/plain": text, "text/html": "".join(map(_bar, works))}
            if self._shown is None:
                self._shown = sys.modules["IPython.display"].display(bundle, raw=True, display_id=True)
            else:
                self._shown.update(bundle, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            self._shown = True
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)
