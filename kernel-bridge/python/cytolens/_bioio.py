"""Proprietary formats, through whichever bioio plug-ins are installed."""

import threading
from collections import OrderedDict
from functools import cache
from importlib.metadata import entry_points
from importlib.util import find_spec
from typing import Any

import numpy as np

from . import _lif
from ._arrays import ImageArray

# These are TIFFs inside, which the built-in reader takes tile by tile.
_BUILT_IN = (".lsm", ".ndpi")
# Plug-ins for open formats, and those that would claim every text file or film in a folder.
_GENERAL = ("tiff", "zarr", "imageio", "bioformats")
_CACHE_BYTES = 512 * 2**20

_planes: OrderedDict[Any, np.ndarray] = OrderedDict()
# Vendors' libraries are seldom safe to use from two threads.
_reading = threading.RLock()


@cache
def _plugin_extensions() -> tuple[str, ...]:
    """Those of formats that Cytolens has not heard of, but for which a plug-in was installed."""
    special = [
        each for each in entry_points(group="bioio.readers") if not any(w in each.name for w in _GENERAL)
    ]
    return tuple(
        extension.lower()
        for each in special
        for extension in each.load().ReaderMetadata.get_supported_extensions()
    )


def recognizes(path: str, vendor: str | None) -> bool:
    name = path.lower()
    if name.endswith(
        (*_BUILT_IN, ".tif", ".tiff", ".zarr", ".png", ".jpg", ".jpeg", ".csv", ".json", ".txt")
    ):
        return False
    if vendor:
        return True
    return "." in name.rpartition("/")[2] and name.endswith(_plugin_extensions())


class _Planes:
    """A scene as TCZYXS. Plug-ins decode whole planes, so a few are kept for the tiles that follow."""

    def __init__(self, array: Any) -> None:
        self._array, self._key = array, object()
        self.shape, self.dtype = array.shape, array.dtype

    def __getitem__(self, place: Any) -> Any:
        t, c, z, *within = place
        # Some plug-ins make a whole stack one chunk, and decode all of it for any plane.
        first = z - z % self._array.chunksize[2]
        key = (self._key, t, c, first)
        with _reading:
            if key not in _planes:
                planes = self._array[t, c, first : first + self._array.chunksize[2]]
                _planes[key] = np.asarray(planes.compute(scheduler="synchronous"))
            _planes.move_to_end(key)
            while len(_planes) > 1 and sum(plane.nbytes for plane in _planes.values()) > _CACHE_BYTES:
                _planes.popitem(last=False)
            return _planes[key][z - first][tuple(within)]


def _scene(image: Any, name: str | None) -> ImageArray:
    extra = {axis: size for axis, size in image.dims.items() if axis not in "TCZYXS" and size > 1}
    if extra:
        raise ValueError(
            f"it has the axes {extra} besides TCZYX. Choose from them with bioio, and view that array"
        )
    planes = _Planes(image.get_image_dask_data("TCZYXS"))
    sizes = image.physical_pixel_sizes

    def metadata() -> dict[str, Any]:
        with _reading:
            standard = image.standard_metadata.to_dict()
        return {key: value for key, value in standard.items() if value is not None}

    return ImageArray(
        planes,
        axes="tczyxs",
        channel_names=image.channel_names if planes.shape[5] == 1 else None,
        pixel_size={axis: abs(size) for axis, size in zip("zyx", sizes, strict=True) if size} or None,
        name=name,
        metadata=metadata,
    )


def images(path: str) -> list[ImageArray]:
    from bioio import BioImage
    from bioio_base.exceptions import UnsupportedFileFormatError

    with _reading:
        try:
            image = BioImage(path)
        except UnsupportedFileFormatError as error:
            raise ValueError(
                "it is damaged, or its plug-in is not installed, such as bioio-czi or bioio-dv. "
                "bioio-bioformats reads most others"
            ) from error
        is_lif = type(image.reader).__module__.startswith("bioio_lif") and "://" not in path
        unusual = _lif.unusual_scenes(path) if is_lif and find_spec("liffile") else {}
        found = []
        for index, scene in enumerate(image.scenes):
            if index in unusual:
                found.append(unusual[index])
                continue
            # A plug-in's lazy array may read whichever scene its reader is at, so each scene has its own.
            own = BioImage(path, reader=type(image.reader)) if index else image
            own.set_scene(index)
            found.append(_scene(own, scene if len(image.scenes) > 1 else None))
        return found
