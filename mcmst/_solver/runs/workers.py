"""Sends calls to an executor's workers, and keeps track of how many there are and whether they can be reached."""

import io
import pickle
import sys
import time
import uuid
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future
from typing import Any

import numpy as np

from mcmst._base.arrays import narrowest_type
from mcmst._base.errors import McmstError
from mcmst._kernel.native import Control
from mcmst._version import __version__

_SECONDS_BETWEEN_CHECKS = 1.0
_SMALL_ARRAY = 100


class _Call:
    """A call that is made when its pickle is loaded."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._parts = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._parts


class _NarrowPickler(pickle.Pickler):
    """Writes integer arrays in the narrowest type that holds them, which is mostly a third of their size."""

    def reducer_override(self, value: Any) -> Any:
        if type(value) is np.ndarray and value.dtype.kind == "i" and value.itemsize > 2 and value.size > _SMALL_ARRAY:
            narrow = narrowest_type(value)
            if narrow.itemsize < value.itemsize:
                return np.ascontiguousarray, (value.astype(narrow), value.dtype)
        return NotImplemented


def _pack(value: Any, tail: bytes = b"") -> bytes:
    stream = io.BytesIO()
    _NarrowPickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    stream.write(tail)
    return stream.getvalue()


def _call_and_pack(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    return _pack(function(*arguments))


def result_of(future: Future[bytes]) -> Any:
    """What a call has returned."""
    return pickle.loads(future.result())


def _count_dask_threads() -> int | None:
    """On a Dask worker, the threads of all workers of its cluster. Anywhere else, None."""
    if (distributed := sys.modules.get("distributed")) is None:
        return None
    try:
        distributed.get_worker()
    except ValueError:
        return None
    return sum(distributed.get_client().nthreads().values())


class Workers:
    """An executor, seen from one search. If it breaks, the run is stopped with an error.

    Attributes:
        count: The tasks that can run at once, as last heard, or None if that is not known.
        counted: Whether the first attempt to count them has ended.
        census: The attempt that is under way.
    """

    def __init__(self, executor: Executor, control: Control) -> None:
        self._executor, self._control = executor, control
        self._broken = False
        self._next_check = time.perf_counter() + _SECONDS_BETWEEN_CHECKS
        # The standard pools have a fixed size, which only this attribute tells. It is a hint, and may be missing.
        self.count: int | None = getattr(executor, "_max_workers", None)
        self.counted = self.count is not None
        #: Whether this may be a Dask cluster, which workers join and leave.
        self._elastic = not self.counted
        self.census = None if self.counted else self.call(_count_dask_threads)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Future[bytes]:
        """Submit a call in a form that only the worker opens, so that a Dask scheduler need not have mcmst.

        Dask answers a call that it has seen with the stored outcome, so each gets a tail that loading ignores.
        """
        return self._submit(pickle.loads, _pack(_Call(_call_and_pack, (function, arguments)), uuid.uuid4().bytes))

    def follow(self) -> None:
        """Take in a count that has arrived, and now and then ask again. Call it often."""
        if self.census is not None and self.census.done():
            census, self.census, self.counted = self.census, None, True
            if not census.cancelled() and census.exception() is None:
                self.count = result_of(census)
                self._elastic = self.count is not None
        if self._elastic and time.perf_counter() >= self._next_check:
            self._next_check = time.perf_counter() + _SECONDS_BETWEEN_CHECKS
            if self.census is None:
                self.census = self.call(_count_dask_threads)
            else:
                # A Dask client that loses its scheduler leaves futures pending for ever, but it refuses new calls.
                # This one is always the same, so it makes one task however long the cluster has no worker.
                self._submit(len, b"")

    def cancel(self, futures: Iterable[Future[Any]]) -> None:
        """Withdraw calls that have not begun, unless the executor is past answering."""
        if not self._broken:
            for future in futures:
                future.cancel()

    def give_up(self, cause: BaseException) -> None:
        """Stop the run with an error that names the cause."""
        hint = f". Every worker needs mcmst {__version__}" if isinstance(cause, ImportError | AttributeError) else ""
        error = McmstError(f"the executor failed: {type(cause).__name__}: {cause}{hint}")
        error.__cause__ = cause
        self._control.fail(error)

    def _submit(self, function: Callable[[bytes], Any], argument: bytes) -> Future[Any]:
        try:
            return self._executor.submit(function, argument)
        except Exception as error:  # An executor that is broken or shut down may raise any kind.
            self._broken = True
            self.give_up(error)
            return Future()
