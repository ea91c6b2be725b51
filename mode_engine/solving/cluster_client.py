"""Reaches a Dask scheduler, and says what is wrong with it or with its workers."""

import asyncio
import logging
import warnings
from collections.abc import Callable, Set
from concurrent.futures import Future, wait
from typing import Any

from ..core.errors import InputError
from .cluster_worker import signature

_CONNECTING_SECONDS, _GREETING_SECONDS = 5.0, 3.0


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask. Install MODE with its extra: pip install '.[cluster]'.") from None
    # Faults are told once, in our words.
    for logger in ("distributed", "distributed.client"):
        logging.getLogger(logger).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")

    class TimedClient(Client):  # type: ignore[misc]
        """Dask's own timeout leaves out the handshake, which a stranger on the port may never answer."""

        def start(self, **options: Any) -> None:
            super().start(callback_timeout=_CONNECTING_SECONDS + _GREETING_SECONDS, **options)

    try:
        return TimedClient(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:  # A bad address, a refusal and a stranger on the port each raise their own kind.
        raise InputError(
            f"no Dask scheduler answers at {address} ({str(error) or 'silence'}). Check the address, as in "
            "tcp://HOST:8786, and that `dask scheduler` runs there. Its dashboard has another port."
        ) from None


def lost_scheduler(address: str) -> str:
    return f"the scheduler at {address} no longer answers"


def failure_of(client: Any, address: str, error: BaseException) -> str:
    from distributed.comm import CommClosedError

    # A call can meet the closed connection before the client notices it.
    if client.status != "running" or isinstance(error, CommClosedError):
        return lost_scheduler(address)
    return f"the cluster at {address} failed ({error!r})"


def run_on_workers(client: Any, function: Callable[..., object], *arguments: object, **options: Any) -> Future[Any]:
    """Dask's own call would wait for a frozen worker for good."""

    async def call() -> Any:
        return await client.run(function, *arguments, **options)

    return asyncio.run_coroutine_threadsafe(call(), client.loop.asyncio_loop)


class VersionCheck:
    """Asks each worker alone, so that a silent one can be named."""

    def __init__(self, client: Any) -> None:
        self._client, self._own = client, signature()
        self._asked: dict[str, Future[dict[str, object]]] = {}
        self._passed: set[str] = set()

    def unanswered(self, workers: Set[str], seconds: float) -> list[str]:
        """Waits so long for their answers. Raises InputError for one that has another version."""
        for worker in workers - self._passed - self._asked.keys():
            self._asked[worker] = run_on_workers(self._client, signature, workers=[worker], on_error="return")
        wait(self._asked.values(), seconds)
        for worker in sorted(worker for worker, asked in self._asked.items() if asked.done()):
            theirs = self._asked.pop(worker).result()[worker]
            if theirs == self._own:
                self._passed.add(worker)
            # One that could not be reached has gone, or is asked again the next time.
            elif not isinstance(theirs, OSError):
                has = theirs if isinstance(theirs, str) else f"no MODE that fits ({theirs!r})"
                raise InputError(f"the worker {worker} has {has}, and this is {self._own}. Install the same on all.")
        return sorted(self._asked)
