"""The base classes of the handles in `_api.py`, with the members that only Python has."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from . import _index, _widget
from ._arguments import image_of
from ._arrays import Array, ImageArray, is_array
from ._errors import InputError, SidecarError
from ._sidecar import Remote

if TYPE_CHECKING:
    import pandas as pd

    from ._api import Dataset, Image, Layer, Viewer, Well


class Handle(Remote):
    """An object of the library. Each property is read from there, so it is always current."""

    def _describe(self) -> dict[str, str]:
        try:
            shown = self._sidecar.call(None, "describe", [self])
        except SidecarError:
            return {"text": f"<{type(self).__name__} of a process that has ended>"}
        # Half an emoji in an output would make the notebook unsaveable.
        shown = {form: text.encode(errors="replace").decode() for form, text in (shown or {}).items()}
        return shown or {"text": f"<cytolens.{type(self).__name__}>"}

    def __repr__(self) -> str:
        return self._describe()["text"].partition("\n")[0]

    def __str__(self) -> str:
        return self._describe()["text"]

    def _repr_mimebundle_(self, **_: Any) -> Any:
        forms = {"text": "text/plain", "html": "text/html"}
        return {forms[form]: content for form, content in self._describe().items()}


class TableExtras(Handle):
    _indexed: tuple[str, _index.FrameIndex] | None = None

    def _keep(self, index: _index.FrameIndex | None) -> None:
        if index:
            self._indexed = (self._sidecar.call(None, "originOf", [self]), index)

    def _index(self) -> _index.FrameIndex | None:
        """That of the data frame which it was made of, unless it has been replaced since."""
        if self._indexed and self._indexed[0] == self._sidecar.call(None, "originOf", [self]):
            return self._indexed[1]
        return None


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
        image = image_of(array, {key: value for key, value in options.items() if value is not None})
        return cast("Image", self._sidecar.call(None, "addArrayImage", [self, image, into]))


class LayerExtras(Handle):
    def selected_index(self) -> "pd.Index[Any]":
        """The selected rows' labels in the index of the pandas data frame or AnnData that was given.

        For `df.loc[...]` or `adata[...]`. If labels repeat, use `df.iloc[viewer.selected_row_numbers()]`.
        """
        layer = cast("Layer", self)
        numbers = layer.selected_row_numbers()
        if not (layer.table and (index := layer.table._index())):
            raise InputError(
                "The table was not given as a pandas data frame or an AnnData in this session, "
                "so it has no index. Use selected_row_numbers(), or pass the same frame to populate again."
            )
        return index.take(numbers)


class ViewerExtras(LayerExtras):
    def _describe(self) -> dict[str, str]:
        if self._sidecar.ending is not None:
            return super()._describe()
        return {"text": f"Viewer of {cast('Viewer', self).image.name}"}

    def _repr_mimebundle_(self, **_: Any) -> Any:
        return _widget.bundle(self)

    def _display_(self) -> Any:
        """marimo closes a widget with the cell that showed it, so there each output has its own."""
        return _widget.fresh(self)
