"""Measuring on a dask cluster: one task an image, each run by the sidecar of the worker that gets it."""

import time
from typing import Any

from . import _sidecar
from ._callbacks import Callback, Place
from ._errors import CytolensError, InputError

_RETRIES = 2
_POLL_SECONDS = 0.05


def measure_image(job: str) -> Any:
    """Arrow IPC bytes, or why the image cannot be measured."""
    outcome = _sidecar.call("runMeasuringJob", [job])
    return outcome if isinstance(outcome, dict) else outcome.tobytes()


def measure(client: Any, target: _sidecar.Remote, mask: Any, options: dict[str, Any]) -> Any:
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise InputError('client needs dask.distributed: install the extra "cytolens[dask]".') from error
    if not isinstance(client, Client) or client.asynchronous:
        raise InputError(f"client must be a blocking dask.distributed.Client, not {client!r}.")
    finished = as_completed(loop=client.loop)
    places: dict[Any, int] = {}

    def submit(jobs: list[str]) -> None:
        futures = client.map(measure_image, jobs, pure=False, retries=_RETRIES)
        places.update({future: at for at, future in enumerate(futures)})
        finished.update(futures)

    def collect() -> list[tuple[int, Any]]:
        # Returning now and then lets progress be shown.
        if not finished.has_ready():
            time.sleep(_POLL_SECONDS)
            return []
        futures = finished.next_batch()
        try:
            outcomes = [future.result() for future in futures]
        except Exception as error:
            raise CytolensError(
                f"The cluster could not measure an image, so nothing was stored: {error!r}"
            ) from error
        return [(places.pop(future), outcome) for future, outcome in zip(futures, outcomes, strict=True)]

    cluster = {
        "submit": Callback(submit, Place.CALLER),
        "collect": Callback(collect, Place.CALLER, {"returns": {}}),
    }
    try:
        return target._sidecar.call(None, "measureOnCluster", [target, mask, options, cluster])
    finally:
        if places and client.status == "running":
            client.cancel(list(places))
        places.clear()
        finished.clear()
