"""Reaches a Dask scheduler, and says what is wrong with it or with its workers."""

import asyncio
import contextlib
import logging
import warnings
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


def check_versions(client: Any, workers: list[str], seconds: float) -> set[str]:
    """Gives the workers that have answered within that time, or have gone."""
    own, answers = signature(), {}

    async def ask(worker: str) -> None:
        answers.update(await client.run(signature, workers=[worker], on_error="return"))

    async def ask_each() -> None:
        # One call to all would wait for a frozen worker for good, and could not name it.
        await asyncio.gather(*map(ask, workers))

    with contextlib.suppress(TimeoutError):
        client.sync(ask_each, callback_timeout=seconds)
    for worker, theirs in sorted(answers.items()):
        if theirs != own and not isinstance(theirs, OSError):
            has = theirs if isinstance(theirs, str) else f"no MODE that fits ({theirs!r})"
            raise InputError(f"the worker {worker} has {has}, and this is {own}. Install the same on all.")
    return set(answers)
