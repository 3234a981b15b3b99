"""Makes Python's arguments, such as arrays and data frames, ready for the library."""

import copy
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _frames, _geopandas, _index
from ._arrays import ImageArray, is_array
from ._errors import InputError, warn
from ._values import DEFAULT

if TYPE_CHECKING:
    pass

Options = dict[str, Any]

FILE_OPTIONS = ("axes", "channel_names", "pixel_size")
_ARRAY_OPTIONS = (*FILE_OPTIONS, "name")


def given(options: Options) -> Options:
    """The keyword arguments that were passed."""
    return {name: value for name, value in options.items() if value is not DEFAULT}


def optional(value: Any) -> Any:
    """For an argument to which `None` means nothing of its own."""
    return DEFAULT if value is None else value


def image_of(source: Any, options: Options) -> Any:
    """Takes the options that describe an array out of `options`."""
    described = {name: options.pop(name) for name in _ARRAY_OPTIONS if name in options}
    if isinstance(source, Mapping) and is_array(source.get("path")):
        described |= source
        source = described.pop("path")
        if unknown := set(described) - set(_ARRAY_OPTIONS):
            raise InputError(
                f"An array has no option {min(unknown)!r}. Choose from {', '.join(_ARRAY_OPTIONS)}."
            )
    if np.ma.isMaskedArray(source) and np.ma.is_masked(source):
        warn("An image has no missing pixels: the masked ones are shown and measured like the others.")
    if is_array(source) and not isinstance(source, ImageArray):
        return ImageArray(source, **described)
    if described:
        raise InputError(
            f"{', '.join(described)} can only be given with a bare array. An image of a workspace has "
            "rename, set_channel_names and set_pixel_size, and gets its axes from import_images."
        )
    return copy.copy(source) if isinstance(source, ImageArray) else source


def mask_of(source: Any, axes: Any = None) -> Any:
    if axes is not None and (isinstance(source, ImageArray) or not is_array(source)):
        raise InputError("axes can only be given with a bare array.")
    if isinstance(source, Mapping) and is_array(source.get("path")):
        options = dict(source)
        return {"path": mask_of(options.pop("path"), options.pop("axes", None)), **options}
    if not is_array(source):
        return source
    mask = copy.copy(source) if isinstance(source, ImageArray) else ImageArray(source, axes=axes)
    mask._is_mask = True
    return mask


def layer_of(options: Any) -> tuple[Any, _index.FrameIndex | None]:
    """A layer's options with its arrays and data frames ready to cross, and the index of its table."""
    if not isinstance(options, Mapping):
        return options, None
    ready, index = _geopandas.with_geometry(options), None
    if "mask" in ready:
        ready["mask"] = mask_of(ready["mask"])
    # The last is the layer's own table.
    for key in ("shapes", "points", "table"):
        source = ready.get(key)
        if isinstance(source, Mapping) and _frames.is_frame(source.get("path")):
            table, index = _frames.convert(source["path"])
            ready[key] = {**source, "path": table}
        elif _frames.is_table(source):
            ready[key], index = _frames.convert(source)
        elif source is not None:
            index = None
    return ready, index
