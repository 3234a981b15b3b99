"""Image formats that are read in Python."""

from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any, Protocol

from . import _bioio, _sidecar
from ._arrays import Array, ImageArray
from ._callbacks import Callback, Place
from ._errors import InputError


class ImageReader(Protocol):
    """One image format. Its methods are called from several threads."""

    @property
    def format(self) -> str:
        """Its name, for messages."""

    def recognizes(self, path: str, /) -> bool:
        """Whether it reads the file, folder or URL. This is asked of every one, so it should be quick."""

    def open(self, path: str, /) -> Sequence[ImageArray | Array]:
        """The images in the file, in the same order each time. Lazy arrays are read only as far as needed."""


class _Registration:
    def __init__(
        self, name: str, recognizes: Callable[[str, str | None], Any], images: Callable[[str], Any]
    ) -> None:
        self._reader = {
            "format": name,
            "recognizes": Callback(lambda *args: bool(recognizes(*args)), Place.POOL, {"returns": {}}),
            "open": Callback(lambda path: _series(images(path)), Place.POOL, {"returns": {}}),
        }

    def add_to(self, sidecar: _sidecar.Sidecar) -> None:
        self._undo: _sidecar.Function = sidecar.call(None, "registerPythonReader", [self._reader])

    def remove(self) -> None:
        if self.add_to in _sidecar.on_start:
            _sidecar.on_start.remove(self.add_to)
            if self._undo._sidecar.ending is None:
                self._undo()


def _series(images: Any) -> list[dict[str, Any]]:
    listed = images if isinstance(images, list | tuple) else [images]
    wrapped = [each if isinstance(each, ImageArray) else ImageArray(each) for each in listed]
    return [
        {"image": image, "metadata": Callback(image._metadata, Place.POOL, {"returns": {}})}
        for image in wrapped
    ]


def register_reader(reader: ImageReader) -> Callable[[], None]:
    """Adds a reader, which is asked before the built-in ones and before those registered earlier.

    The function that it gives removes it again.
    """
    methods = [getattr(reader, name, None) for name in ("recognizes", "open")]
    if not isinstance(getattr(reader, "format", None), str) or not all(map(callable, methods)):
        raise InputError("A reader needs a format name, and the methods recognizes(path) and open(path).")
    registration = _Registration(reader.format, lambda path, _: reader.recognizes(path), reader.open)
    registration.add_to(_sidecar.current())
    _sidecar.on_start.append(registration.add_to)
    return registration.remove


def _add_bioio(sidecar: _sidecar.Sidecar) -> None:
    if find_spec("bioio"):
        _Registration("a bioio image", _bioio.recognizes, _bioio.images).add_to(sidecar)


_sidecar.on_start.append(_add_bioio)
