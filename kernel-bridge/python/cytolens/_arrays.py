"""Arrays as images and masks. They stay where they are, and the library asks for one tile at a time."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from ._errors import InputError

_TILE = 512
_LONGEST_CHUNK = 4096
_AXIS_OF_NAME = {
    **{letter: letter for letter in "tczyxs"},
    **dict.fromkeys(["channel", "channels", "ch"], "c"),
    **dict.fromkeys(["rgb", "rgba", "samples"], "s"),
    **{"time": "t", "plane": "z", "row": "y", "col": "x", "column": "x"},
}


class Array(Protocol):
    """A NumPy, dask, zarr or xarray array, or any other that is sliced as they are."""

    @property
    def shape(self) -> Any: ...
    @property
    def dtype(self) -> Any: ...
    def __getitem__(self, key: Any, /) -> Any: ...


def _is_one_array(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("shape", "dtype", "__getitem__"))


def is_array(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return len(value) > 0 and all(map(_is_one_array, value))
    return isinstance(value, ImageArray) or _is_one_array(value)


def _named_axes(array: Any) -> str | None:
    """From xarray's `dims` or Zarr's `dimension_names`, if all of them are understood."""
    names = getattr(array, "dims", None) or getattr(getattr(array, "metadata", None), "dimension_names", None)
    letters = [_AXIS_OF_NAME.get(str(name).lower(), "?") for name in names or "?"]
    return None if "?" in letters else "".join(letters)


def _guessed_axes(shape: tuple[int, ...], dtype: np.dtype[Any], is_mask: bool) -> str:
    if len(shape) == 3 and shape[2] < min(shape[:2]) and (shape[2] <= 4 or not is_mask):
        return "yxs" if shape[2] in (3, 4) and dtype == np.uint8 else "yxc"
    if len(shape) == 4 and is_mask and shape[3] <= 4 < min(shape[1:3]):
        return "zyxc"
    by_count = {2: "yx", 3: "zyx", 4: "tzyx", 5: "tczyx"} if is_mask else {2: "yx", 3: "cyx", 5: "tczyx"}
    if len(shape) in by_count:
        return by_count[len(shape)]
    if len(shape) == 4:
        raise InputError(f'The shape {shape} is ambiguous. Name the axes, as in axes="czyx".')
    raise InputError(f"An image or a mask has two to five axes, but this array has the shape {shape}.")


def _checked_axes(given: str | Sequence[str], shape: tuple[int, ...]) -> str:
    axes = "".join(_AXIS_OF_NAME.get(str(name).lower(), "?") for name in given)
    if len(axes) != len(shape):
        raise InputError(f"axes={given!r} names {len(axes)} axes, but the array has the shape {shape}.")
    if "?" in axes or len(set(axes)) < len(axes) or not {"y", "x"} <= set(axes):
        raise InputError(
            f"axes={given!r} must have y and x, and may have t, c, z, and s for RGB samples, each once."
        )
    return axes


def _dtype_of(array: Any) -> np.dtype[Any]:
    own = array.dtype
    # A tensor has types of its own, which only a piece of it can translate.
    dtype = own if isinstance(own, np.dtype) else np.asarray(array[(slice(0, 1),) * len(array.shape)]).dtype
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise InputError(
            f"Pixels are integers, floats or booleans, not {dtype}. Convert the array with astype."
        )
    return np.dtype("uint8" if dtype.kind == "b" else dtype.name)


class ImageArray:
    """An array, or a list of them as a pyramid with the finest first, and what is known about it.

    It goes wherever a bare array does. Use it to give a mask its axes, or to return an image from a reader.
    The array is not copied, so it must not be changed while it is in use. It is read from several threads,
    and may have any byte order or stride. An image with four unnamed axes is refused.

    Args:
        axes: One letter an axis, from t, c, z, y, x, and s for the samples of RGB. By default the array's own
            names of dimensions. Without any, an image is yx, cyx or tczyx, or yxc where the last axis is the
            shortest, and a mask's planes follow its image.
        channel_names: One a channel. By default xarray's coordinates.
        pixel_size: In micrometres: a number for x and y, or a dict by axis.
        name: What the image or the mask is called.
        metadata: For a reader's image: what `original_metadata()` gives, or a function that finds it.
    """

    def __init__(
        self,
        array: Array | Sequence[Array],
        *,
        axes: str | Sequence[str] | None = None,
        channel_names: Sequence[str] | None = None,
        pixel_size: float | Mapping[str, float] | None = None,
        name: str | None = None,
        metadata: Mapping[str, Any] | Callable[[], Mapping[str, Any]] | None = None,
    ) -> None:
        if isinstance(array, ImageArray) or not is_array(array):
            raise InputError(f"Give an array, or a list of arrays as a pyramid, not {type(array).__name__}.")
        self._arrays: list[Any] = list(array) if isinstance(array, list | tuple) else [array]
        if any(math.isnan(side) for each in self._arrays for side in each.shape):
            raise InputError("The array does not know its own shape. Call its compute_chunk_sizes() first.")
        self._dtype = _dtype_of(self._arrays[0])
        self._given_axes = axes if axes is not None else _named_axes(self._arrays[0])
        self._channel_names = channel_names
        self._pixel_size = pixel_size
        self._name = name
        self._given_metadata = metadata or {}
        self._is_mask = False

    def _metadata(self) -> dict[str, str]:
        given = self._given_metadata
        return {str(key): str(value) for key, value in (given() if callable(given) else given).items()}

    def _sizes(self, axes: str) -> list[dict[str, int]]:
        sizes: list[dict[str, int]] = []
        for level, array in enumerate(self._arrays):
            shape = tuple(map(int, array.shape))
            if 0 in shape:
                raise InputError(f"An array of shape {shape} has no pixels.")
            size = dict.fromkeys("tczs", 1) | dict(zip(axes, shape, strict=False))
            finer = sizes[-1] if sizes else None
            if finer and not (
                len(shape) == len(axes)
                and _dtype_of(array) == self._dtype
                and all(size[axis] == finer[axis] for axis in "tcs")
                and all(size[axis] <= finer[axis] for axis in "zyx")
                and size != finer
            ):
                raise InputError(
                    f"A list of arrays is a pyramid of one type with the finest first, but level {level} is "
                    f"{array.dtype} {shape} after {self._dtype} {tuple(self._arrays[level - 1].shape)}. "
                    "To make channels of several arrays, stack them."
                )
            sizes.append(size)
        return sizes

    def _names(self, axes: str, count: int) -> list[str] | None:
        names: Any = self._channel_names
        first = self._arrays[0]
        if names is None and "c" in axes and hasattr(first, "coords"):
            coordinates = first.coords.get(first.dims[axes.index("c")])
            named = coordinates is not None and coordinates.dtype.kind in "OUT" and len(coordinates) == count
            names = coordinates.values if named else None
        if names is not None and (isinstance(names, str) or len(names) != count):
            raise InputError(
                f"channel_names must be a list of {count}, since the shape {tuple(first.shape)} is read "
                f'as "{axes}". If that is wrong, give axes.'
            )
        return None if names is None else [str(name) for name in names]

    def _describe(self) -> dict[str, Any]:
        """As sidecar/arrays.ts takes it."""
        shape, given = tuple(map(int, self._arrays[0].shape)), self._given_axes
        axes = (
            _guessed_axes(shape, self._dtype, self._is_mask) if given is None else _checked_axes(given, shape)
        )
        sizes = self._sizes(axes)
        self._axes, self._samples = axes, sizes[0]["s"]
        channels = sizes[0]["c"] * self._samples
        levels = [
            {"size": {axis: size[axis] for axis in "xyzt"} | {"c": channels}, "chunk": _chunk(array, axes)}
            for array, size in zip(self._arrays, sizes, strict=True)
        ]
        return {
            "name": self._name or "",
            "dtype": self._dtype.name,
            "levels": levels,
            "channelNames": self._names(axes, channels),
            "pixelSize": self._pixel_size,
            "rgb": self._samples in (3, 4) and channels == self._samples,
            "axesGuessed": given is None,
            "axes": axes,
            "shape": list(shape),
        }

    def _read(self, region: dict[str, int]) -> np.ndarray:
        channel, sample = divmod(region["c"], self._samples)
        rows = slice(region["y"], region["y"] + region["height"])
        columns = slice(region["x"], region["x"] + region["width"])
        place = {"t": region["t"], "c": channel, "s": sample, "z": region["z"], "y": rows, "x": columns}
        tile = np.asarray(self._arrays[region["level"]][tuple(place[axis] for axis in self._axes)])
        if self._axes.index("x") < self._axes.index("y"):
            tile = tile.T
        if tile.shape != (region["height"], region["width"]):
            raise InputError(f"The array gave the shape {tile.shape} for a tile. Has it been resized?")
        return np.ascontiguousarray(tile, np.float32 if self._dtype == np.float16 else self._dtype).reshape(
            -1
        )


def _chunk(array: Any, axes: str) -> dict[str, int]:
    """The array's own chunks, where it has any of a size that can be read whole."""
    chunks = getattr(array, "chunks", None) or [_TILE] * len(axes)
    sides = [int(np.max(chunks[axes.index(axis)])) for axis in "xy"]
    width, height = (side if side <= _LONGEST_CHUNK else _TILE for side in sides)
    return {"width": width, "height": height}
