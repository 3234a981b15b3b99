"""Where Python's API goes beyond the library's: arrays, data frames and clusters. `_api.py` calls these."""

import copy
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from . import _cluster, _frames, _sidecar, _widget
from ._arrays import Array, ImageArray, is_array
from ._errors import InputError, SidecarError
from ._sidecar import Remote
from ._values import DEFAULT

if TYPE_CHECKING:
    import pandas as pd

    from ._api import Dataset, Image, Table, Viewer, Well, Workspace

Options = dict[str, Any]

_ARRAY_OPTIONS = ("axes", "channel_names", "pixel_size", "name")


def given(options: Options) -> Options:
    """The keyword arguments that were passed."""
    return {name: value for name, value in options.items() if value is not DEFAULT}


def optional(value: Any) -> Any:
    """For an argument to which `None` means nothing of its own."""
    return DEFAULT if value is None else value


class Handle(Remote):
    """An object of the library. Each property is read from there, so it is always current."""

    def _describe(self) -> dict[str, str]:
        try:
            shown = self._sidecar.call(None, "describe", [self])
        except SidecarError:
            return {"text": f"<{type(self).__name__} of a process that has ended>"}
        return shown or {"text": f"<cytolens.{type(self).__name__}>"}

    def __repr__(self) -> str:
        return self._describe()["text"].partition("\n")[0]

    def __str__(self) -> str:
        return self._describe()["text"]

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        forms = {"text": "text/plain", "html": "text/html"}
        return {forms[form]: content for form, content in self._describe().items()}


def _image_of(source: Any, options: Options) -> Any:
    """Takes the options that describe an array out of `options`."""
    described = {name: options.pop(name) for name in _ARRAY_OPTIONS if name in options}
    if is_array(source) and not isinstance(source, ImageArray):
        return ImageArray(source, **described)
    if described:
        raise InputError(
            f"{', '.join(described)} can only be given with a bare array. A file says these itself; "
            "to overrule it, call the image's set_channel_names or set_pixel_size."
        )
    return copy.copy(source) if isinstance(source, ImageArray) else source


def _mask_of(source: Any, axes: Any = None) -> Any:
    if axes is not None and (isinstance(source, ImageArray) or not is_array(source)):
        raise InputError("axes can only be given with a bare array.")
    if not is_array(source):
        return source
    mask = copy.copy(source) if isinstance(source, ImageArray) else ImageArray(source, axes=axes)
    mask._is_mask = True
    return mask


def _keep_index(
    owner: "WorkspaceExtras | ViewerExtras", table: "Table", index: _frames.FrameIndex | None
) -> None:
    """The index lives on the table's handle, so that handle has to live as long as what gives it out."""
    table._index = index or table._index
    if table._index:
        vars(owner).setdefault("_indexed_tables", {})[table.name] = table


def _view(ws: "Workspace | None", image: Any, options: Options) -> "Viewer":
    index = None
    if "mask" in options:
        options["mask"] = _mask_of(options["mask"])
    if _frames.is_table(options.get("table")):
        table, index = _frames.convert(options["table"])
        # Named for its content, so that a cell which shows an edited frame again finds no other in its way.
        options["table"] = ws.populate(table, name=f"frame_{_frames.digest(table)}") if ws else table
    viewer: Viewer = (
        ws._call("Workspace.view", [image, options]) if ws else _sidecar.call("view", [image, options])
    )
    if shown := viewer.table:
        for owner in (viewer, ws or viewer):
            _keep_index(owner, shown, index)
    return viewer


def view(source: Any, options: Options) -> "Viewer":
    return _view(None, _image_of(source, options), options)


def workspace_view(ws: "Workspace", image: Any, options: Options) -> "Viewer":
    image = _image_of(image, options)
    return _view(ws, ws.add_image(image) if isinstance(image, ImageArray) else image, options)


def populate(ws: "Workspace", source: Any, options: Options) -> Any:
    index = None
    if _frames.is_table(source):
        source, index = _frames.convert(
            source, options.pop("layer", None) if _frames.is_anndata(source) else None
        )
    result = ws._call("Workspace.populate", [source, options])
    if not options.get("dry_run"):
        _keep_index(ws, result, index)
    return result


def add_mask(image: "Image", source: Any, options: Options) -> Any:
    mask = _mask_of(source, options.pop("axes", None))
    if isinstance(mask, ImageArray):
        return image._sidecar.call(None, "addArrayMask", [image, mask, options])
    return image._call("Image.addMask", [source, options])


def measure(target: Any, mask: Any, options: Options) -> Any:
    client = options.pop("client", None)
    if is_array(mask) and target.type == "image":
        mask = target.add_mask(mask)
    if client is not None:
        return _cluster.measure(client, target, mask, options)
    return target._call("Image.measure", [mask, options])


def read_plane(image: "Image", plane: Options) -> Any:
    read = image._call("Image.readPlane", [plane])
    return {**read, "data": read["data"].reshape(read["height"], read["width"])}


def to_arrow(table: "Table") -> Any:
    rows = table._call("Table.toArrow", [])
    index = table._index
    return index.restore(rows, np.arange(len(rows))) if index and len(index.labels) == len(rows) else rows


def selected_rows(viewer: "Viewer") -> Any:
    index = viewer.table._index if viewer.table else None
    if not index:
        return viewer._call("Viewer.selectedRows", [])
    rows, numbers = viewer._sidecar.call(None, "numberedSelection", [viewer])
    return rows if numbers and numbers[-1] >= len(index.labels) else index.restore(rows, numbers)


class TableExtras(Handle):
    _index: _frames.FrameIndex | None = None


class WorkspaceExtras(Handle):
    def add_image(
        self,
        array: Array | Sequence[Array] | ImageArray,
        *,
        name: str | None = None,
        axes: str | Sequence[str] | None = None,
        channel_names: Sequence[str] | None = None,
        pixel_size: float | Mapping[str, float] | None = None,
        into: "Dataset | Well | None" = None,
    ) -> "Image":
        """Adds an array, or a list of them as a pyramid, as an image. `ImageArray` explains the options.

        It is read tile by tile. A workspace in a folder keeps all about it but its pixels.
        """
        if not is_array(array):
            raise InputError("add_image takes an array. For files, call import_images.")
        options = {"name": name, "axes": axes, "channel_names": channel_names, "pixel_size": pixel_size}
        image = _image_of(array, {key: value for key, value in options.items() if value is not None})
        return cast("Image", self._sidecar.call(None, "addArrayImage", [self, image, into]))


class ViewerExtras(Handle):
    def selected_index(self) -> "pd.Index[Any]":
        """The selected rows' labels in the index of the pandas data frame or AnnData that was given.

        For `df.loc[...]` or `adata[...]`. If labels repeat, use `df.iloc[viewer.selected_row_numbers()]`.
        """
        viewer = cast("Viewer", self)
        numbers = viewer.selected_row_numbers()
        if not (viewer.table and viewer.table._index):
            raise InputError(
                "The table was not given as a pandas data frame or an AnnData in this session, "
                "so it has no index. Use selected_row_numbers(), or pass the same frame to populate again."
            )
        return viewer.table._index.take(numbers)

    def _describe(self) -> dict[str, str]:
        if self._sidecar.ending is not None:
            return super()._describe()
        return {"text": f"Viewer of {cast('Viewer', self).image.name}"}

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return _widget.bundle(self)

    def _display_(self) -> Any:
        """marimo closes a widget with the cell that showed it, so there each output has its own."""
        return _widget.fresh(self)
