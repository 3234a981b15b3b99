"""A viewer as an anywidget. Python only carries the messages between the page and the sidecar."""

import base64
import json
from functools import cache
from typing import Any

from ._callbacks import Callback, Place
from ._cells import kernel, on_outputs_gone, running_cell, unrecorded
from ._sidecar import Remote
from ._subshell import keep_live

_VIEW = "application/vnd.jupyter.widget-view+json"


@cache
def _widget_class(loader: str) -> Any:
    """Made on first use, since a script that shows nothing should not wait for ipywidgets to load."""
    import anywidget
    import traitlets

    on_outputs_gone(_close_unseen)
    traits = {"app": traitlets.Unicode().tag(sync=True), "poster": traitlets.Bytes().tag(sync=True)}
    return type("Viewer", (anywidget.AnyWidget,), {"__module__": "cytolens", "_esm": loader, **traits})


class _Shown:
    """One widget. It keeps its viewer alive, for the page's sake, until either is closed."""

    def __init__(self, viewer: Remote, state: dict[str, Any], poster: bytes) -> None:
        self.viewer = viewer
        # The cells that show it. None stands for any place that cannot be followed.
        self.cells: set[str | None] = set()
        # JupyterLab reports these as deleted also after they were pasted back, so the page has the last word.
        self.deleted: set[str] = set()
        self.has_view = False
        with unrecorded():
            self.widget = _widget_class(state["_esm"])(app=state["app"], poster=poster)
        sidecar = viewer._sidecar
        comm = {"send": Callback(self._send, Place.READER), "close": Callback(self.close, Place.READER)}
        self._line = sidecar.call(None, "openLine", [viewer, comm])
        self.widget.on_msg(self._receive)
        keep_live(self.widget.comm, kernel(), self.widget._handle_msg)
        self.widget.comm.on_close(lambda _: self.close())
        sidecar.on_end.append(self.close)
        _open.append(self)

    def _receive(self, _widget: Any, content: Any, buffers: list[Any] | None) -> None:
        if isinstance(content, dict) and "hasView" in content:
            self.has_view = bool(content["hasView"])
            return
        self.viewer._sidecar.notify(self._line, "receive", [json.dumps(content), list(buffers or [])])

    def _send(self, content: str, buffers: list[Any]) -> None:
        # Both ipykernel and marimo let any thread send, and neither waits for the page.
        self.widget.send(json.loads(content), [buffer.data for buffer in buffers])

    def close(self) -> None:
        if self not in _open:
            return
        _open.remove(self)
        sidecar = self.viewer._sidecar
        if sidecar.ending is None:
            sidecar.on_end.remove(self.close)
            sidecar.notify(self._line, "close", [])
        self.widget.close()
        # The sidecar holds `_send` for as long as Python holds the line.
        self._line = None


_open: list[_Shown] = []


def _close_unseen(run_again: str | None, deleted: set[str]) -> None:
    for shown in list(_open):
        shown.deleted |= deleted & shown.cells
        gone = {run_again or "", *(() if shown.has_view else shown.deleted)}
        shown.deleted -= gone
        if shown.cells and shown.cells <= gone:
            shown.close()
        shown.cells -= gone


def _describe(viewer: Remote) -> tuple[dict[str, Any], bytes, str]:
    for shown in list(_open):
        # marimo closes a comm without telling its widget.
        if getattr(shown.widget.comm, "_closed", True):
            shown.close()
    described = viewer._sidecar.call(None, "describeWidget", [viewer])
    return described["state"], described["poster"].tobytes(), described["caption"]


def fresh(viewer: Remote) -> Any:
    state, poster, _ = _describe(viewer)
    return _Shown(viewer, state, poster).widget


def bundle(viewer: Remote) -> Any:
    """All of a viewer's outputs are views of one widget. The picture stands in where widgets do not run."""
    state, poster, caption = _describe(viewer)
    shown = next((each for each in _open if each.viewer is viewer), None) or _Shown(viewer, state, poster)
    shown.widget.poster = poster
    shown.cells.add(running_cell())
    view = {"version_major": 2, "version_minor": 1, "model_id": shown.widget.model_id}
    data = {_VIEW: view, "image/png": base64.b64encode(poster).decode(), "text/plain": caption}
    # Colab finds its manager for custom widgets there.
    _, metadata = shown.widget._repr_mimebundle_()
    return (data, metadata) if metadata else data
