"""Connects to a Dask scheduler."""

import contextlib
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor

from mcmst._base.errors import InputError
from mcmst._base.optional import import_optional

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """Yield an executor that runs tasks on the scheduler's workers, and disconnect afterwards."""
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    distributed = import_optional("distributed", "dask")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises many kinds: for the address, the connection and the handshake
        cause = str(error) or type(error).__name__
        raise InputError(f"cannot connect to the Dask scheduler at {address}: {cause}") from None
    with client:
        if not client.nthreads():
            warnings.warn(f"the Dask scheduler at {address} has no worker yet: waiting for one", stacklevel=1)
        yield client.get_executor()
