"""Calls to the library. Any thread may make them, also from inside a callback."""

import contextlib
import itertools
import json
import os
import threading
import weakref
from collections.abc import Callable, Sequence
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, ClassVar

from ._callbacks import Callback, Callbacks, Place
from ._errors import CytolensError, CytolensWarning, InputError, SidecarError, error_of, warn
from ._process import Process
from ._progress import Progress
from ._shapes import Shape, signature, to_python
from ._values import DEFAULT, Encoder, decoder

Message = dict[str, Any]

# Windows does not interrupt a wait that has no timeout.
_WAKE_SECONDS = 0.1


class Remote:
    """Stands for an object of the library, which is released when this is no longer used."""

    _classes: ClassVar[dict[str, type["Remote"]]] = {}
    _sidecar: "Sidecar"
    _id: int
    _received: list[int]

    def __init_subclass__(cls) -> None:
        Remote._classes.setdefault(cls.__name__, cls)

    def __init__(self) -> None:
        raise TypeError(
            f"A {type(self).__name__} is not made directly. Start with view() or open_workspace()."
        )

    def __reduce__(self) -> Any:
        raise TypeError(
            f"A {type(self).__name__} cannot be copied or pickled. Open its workspace where it is needed."
        )

    def _reference(self, sidecar: "Sidecar") -> int:
        self._sidecar.check()
        if sidecar is not self._sidecar:
            raise InputError(f"This {type(self).__name__} belongs to another process.")
        return self._id

    def _call(self, member: str, args: Sequence[Any] | None = None) -> Any:
        """Calls `Class.method`, or without `args` reads `Class.property`."""
        return self._sidecar.call(self, member, args)


class Function(Remote):
    """Undoes the call that gave it."""

    def __call__(self) -> None:
        self._call("call", [])


def _folder() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


class Sidecar:
    """One Node process, with the calls that wait for it and the objects that it has lent."""

    def __init__(self) -> None:
        self.callbacks = Callbacks()
        self.on_end: list[Callable[[], None]] = []
        self.ending: str | None = None
        self.reported = False
        self._ids = itertools.count(1)
        self._inboxes: dict[int, SimpleQueue[Message]] = {}
        self._routing = threading.Lock()
        self._remotes: weakref.WeakValueDictionary[int, Remote] = weakref.WeakValueDictionary()
        self._wanted: set[int] = set()
        self.process = Process(self._receive, self._ended)

    def check(self) -> None:
        if self.ending is not None:
            self.reported = True
            raise SidecarError(self.ending)

    def call(
        self,
        target: Remote | None,
        member: str,
        args: Sequence[Any] | None,
        wanted: Callable[[], bool] | None = None,
    ) -> Any:
        """`wanted` is asked now and then, and interrupts the call once it says no."""
        self.check()
        number, inbox = next(self._ids), SimpleQueue[Message]()
        progress, notes, raised = Progress(), list[str](), list[Exception]()
        try:
            self._inboxes[number] = inbox
            self._request(number, target, member, args)
            while True:
                try:
                    message = inbox.get(timeout=_WAKE_SECONDS)
                except Empty:
                    self.check()
                    if wanted and not wanted():
                        self._send({"cancel": number})
                    continue
                if "invoke" in message:
                    self._answer(message, raised)
                elif "progress" in message:
                    progress.show(message["progress"])
                elif "warning" in message:
                    notes.append(message["warning"])
                else:
                    break
        except BaseException:
            self._send({"cancel": number})
            raise
        finally:
            self._leave(number, inbox)
            progress.show([])
        for note in notes:
            warn(note)
        if "failure" in message:
            raise error_of(message["failure"]) from (raised[0] if raised else None)
        return to_python(message["value"], signature(member).get("returns", {}))

    def notify(self, target: Remote, member: str, args: Sequence[Any]) -> None:
        """Calls without waiting."""
        self._request(None, target, member, args)

    def disown(self) -> None:
        self.ending = (
            "This object belongs to the process from which this one was forked. Open its workspace here."
        )
        self.process.disown()

    def _request(
        self, number: int | None, target: Remote | None, member: str, args: Sequence[Any] | None
    ) -> None:
        encoder, encoded = Encoder(self), None
        if args is not None:
            shapes = itertools.chain(signature(member).get("params", []), itertools.repeat(Shape()))
            encoded = [encoder.encode(arg, shape) for arg, shape in zip(args, shapes, strict=False)]
        name = member.rpartition(".")[2]
        request = {"call": number, "target": encoder.encode(target, {}), "member": name, "args": encoded}
        aws = {name: os.environ[name] for name in os.environ if name.startswith("AWS_")}
        self._send({**request, "cwd": _folder(), "aws": aws}, encoder.buffers)

    def _send(self, message: Message, buffers: Sequence[memoryview] = ()) -> None:
        if self.ending is None:
            self.process.send(json.dumps(message), buffers)

    def _leave(self, number: int, inbox: SimpleQueue[Message]) -> None:
        """What a call did not stay to hear still has to be dealt with."""
        with self._routing:
            self._inboxes.pop(number, None)
        while not inbox.empty():
            self._unclaimed(inbox.get())

    def _receive(self, text: bytes, buffers: list[Any]) -> None:
        message = json.loads(text, object_hook=decoder(buffers, self._remote))
        if "drop" in message:
            return self.callbacks.drop(message["drop"])
        if "abandon" in message:
            return self._wanted.discard(message["abandon"])
        if "invoke" in message:
            self._wanted.add(message["invoke"])
            callback = message["fn"] = self.callbacks[message["fn"]]
            if callback.place is Place.READER:
                return self._answer(message, [])
            if callback.place is Place.POOL:
                return self._unclaimed(message)
        with self._routing:
            if inbox := self._inboxes.get(message.get("call")):
                return inbox.put(message)
        self._unclaimed(message)

    def _unclaimed(self, message: Message) -> None:
        if "invoke" in message:
            self.callbacks.lane_of(message["fn"]).run(partial(self._answer_apart, message))
        elif "warning" in message:
            # A filter may turn warnings into errors, and here there is no caller to raise one to.
            with contextlib.suppress(CytolensWarning):
                warn(message["warning"])

    def _answer_apart(self, message: Message) -> None:
        with contextlib.suppress(SystemExit, KeyboardInterrupt):
            self._answer(message, [])

    def _answer(self, message: Message, raised: list[Exception]) -> None:
        number = message["invoke"]
        callback: Callback = message["fn"]
        if number not in self._wanted:
            return
        self._wanted.discard(number)
        try:
            args = message["args"]
            if "params" in callback.shape:
                args = [to_python(*pair) for pair in zip(args, callback.shape["params"], strict=False)]
            value = callback.function(*args)
            encoder = Encoder(self)
            used = callback.shape.get("returns")
            answer = encoder.encode(DEFAULT if used is None else value, used or {})
            self._send({"answer": number, "value": answer}, encoder.buffers)
        except BaseException as error:
            expected = isinstance(error, CytolensError)
            text = str(error) if expected else f"{type(error).__name__}: {error}"
            self._send({"answer": number, "error": text, "expected": expected})
            if not isinstance(error, Exception):
                raise
            raised.append(error)

    def _remote(self, number: int, name: str) -> Remote:
        remote = self._remotes.get(number)
        if remote is None:
            remote = self._remotes[number] = object.__new__(Remote._classes.get(name, Remote))
            remote._sidecar, remote._id, remote._received = self, number, [0]
            weakref.finalize(remote, self._release, number, remote._received).atexit = False
        remote._received[0] += 1
        return remote

    def _release(self, number: int, received: list[int]) -> None:
        self._send({"release": number, "received": received[0]})

    def _ended(self, how: str) -> None:
        self.ending = (
            f"The Node process of Cytolens has ended ({how}). Its viewers and in-memory workspaces are "
            "gone. A workspace in a folder is whole as of its last change: "
            "open it again with open_workspace(folder)."
        )
        self.callbacks.close()
        for work in self.on_end:
            work()


_current: Sidecar | None = None
_starting = threading.RLock()
on_start: list[Callable[[Sidecar], None]] = []


def current() -> Sidecar:
    """Starts the process on first use, and anew after a crash."""
    global _current
    with _starting:
        if _current is not None and _current.ending is not None:
            ended, _current = _current, None
            if not ended.reported:
                warn(str(ended.ending))
        if _current is None:
            _current = Sidecar()
            for work in on_start:
                work(_current)
        return _current


def call(function: str, args: Sequence[Any]) -> Any:
    return current().call(None, function, args)


def _forked() -> None:
    global _current, _starting
    if _current is not None:
        _current.disown()
    _current, _starting = None, threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forked)
