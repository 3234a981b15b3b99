"""Python functions that the library calls, and the threads on which they run."""

import enum
import itertools
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import Any

from ._shapes import Shape

Task = Callable[[], None]


# They mostly wait for a disk or a server, so their number does not follow the machine's cores.
_POOL_THREADS = 8


class Place(enum.Enum):
    """Where a function runs."""

    CALLER = enum.auto()
    """On the thread whose call led to it, which is only waiting. With no such call, in order on a lane."""
    POOL = enum.auto()
    """Several at once, such as reads of tiles."""
    READER = enum.auto()
    """At once and in order, on the thread that reads messages. It must never wait."""


class Lane:
    """Threads that take tasks in order. As daemons, they never keep Python from exiting."""

    def __init__(self, size: int = 1, thread: type[threading.Thread] = threading.Thread) -> None:
        self._tasks: SimpleQueue[Task | None] = SimpleQueue()
        self._size = size
        self._unstarted = [thread(target=self._work, name="cytolens-lane", daemon=True) for _ in range(size)]
        self._starting = threading.Lock()

    def run(self, task: Task) -> None:
        self._tasks.put(task)
        with self._starting:
            if self._unstarted:
                self._unstarted.pop().start()

    def close(self) -> None:
        for _ in range(self._size):
            self._tasks.put(None)

    def _work(self) -> None:
        while task := self._tasks.get():
            task()
            del task


@dataclass
class Callback:
    function: Callable[..., Any]
    place: Place
    shape: Shape = field(default_factory=Shape)
    lane: Lane | None = None

    @property
    def name(self) -> str:
        name = getattr(self.function, "__name__", "")
        return "" if name == "<lambda>" else name


def marimo() -> Any:
    """The module, while a cell of a marimo notebook is running."""
    module = sys.modules.get("marimo")
    return module if module and module.running_in_notebook() else None


class Callbacks:
    """The functions that one sidecar refers to."""

    def __init__(self) -> None:
        self._lent: dict[int, Callback] = {}
        self._ids = itertools.count(1)
        self._events = Lane()
        self._pool = Lane(_POOL_THREADS)

    def __getitem__(self, number: int) -> Callback:
        return self._lent[number]

    def lend(self, callback: Callback) -> int:
        if callback.place is Place.CALLER and (mo := marimo()):
            # Only on a thread of marimo's, made in a cell, can a function print and set `mo.state`.
            callback.lane = Lane(thread=mo.Thread)
        number = next(self._ids)
        self._lent[number] = callback
        return number

    def lane_of(self, callback: Callback) -> Lane:
        return self._pool if callback.place is Place.POOL else callback.lane or self._events

    def drop(self, number: int) -> None:
        callback = self._lent.pop(number, None)
        if callback and callback.lane:
            callback.lane.close()

    def close(self) -> None:
        for number in list(self._lent):
            self.drop(number)
        self._events.close()
        self._pool.close()
