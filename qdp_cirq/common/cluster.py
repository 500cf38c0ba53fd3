"""Running tasks on a Dask cluster, and saying what is wrong with it."""

import hashlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import bloqs
from qdp_cirq.common.errors import InputError, QdpError

CONNECT_SECONDS = 4
_POLL_SECONDS = 0.02
_CHECK_SECONDS = 1.0
_REMINDER_SECONDS = 60.0
_INSTALL = "install the same qdp-cirq there as here, and start the worker again"

#: Gets the number of a task, and its result.
Take = Callable[[int, Any], None]

_log = logging.getLogger("qdp_cirq")


@cache
def fingerprint() -> str:
    """Of the source, since two clones with one version number can still count differently."""
    digest = hashlib.sha256()
    for package in Path(bloqs.__file__).parent, Path(__file__).parents[1]:
        for path in sorted(package.rglob("*.py"), key=lambda each: each.parts):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _run(expected: str, packed: bytes) -> bytes:
    """Each task checks, because a worker can join at any time.

    The result is packed here, since Dask would make a plain tuple of a named one.
    """
    if fingerprint() != expected:
        raise ImportError("another version of qdp-cirq")
    function, task = pickle.loads(packed)
    return pickle.dumps(function(task))


class _Call:
    """Its pickle makes the call when it is loaded.

    So a task is plain bytes to Dask, and only the worker that runs it needs this package.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._reduced = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced


class Cluster:
    def __init__(self, scheduler: str) -> None:
        advice = "give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        if not isinstance(scheduler, str) or not scheduler.strip():
            raise InputError(f"--scheduler {scheduler!r} is not an address; {advice}")
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; install it in a clone with: pip install '.[dask]'"
            ) from None
        self._address = scheduler
        logging.getLogger("distributed.client").addFilter(self._quiet)
        # A client that fails to connect still has a thread, so it must be at hand to be closed.
        self._client = Client.__new__(Client)
        try:
            Client.__init__(self._client, scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            self.close()
            raise InputError(f"no Dask scheduler answers at {scheduler!r}; {advice}") from None
        try:
            self._wait_for_first_worker()
            with self._connected():
                self._check_workers()
        except BaseException:
            self.close()
            raise

    def _quiet(self, record: logging.LogRecord) -> bool:
        """Dask logs a traceback for what ends here in a plain error."""
        return record.levelno < logging.ERROR

    def _wait_for_first_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {self._address!r} has no workers; start some with "
                "`dask worker`"
            ) from None

    def _lost(self) -> QdpError:
        return QdpError(
            f"the connection to the Dask scheduler at {self._address!r} was lost; start the "
            "scheduler and its workers again, or leave out --scheduler"
        )

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except QdpError:
            raise
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from None
            raise

    def _check_workers(self) -> None:
        probe = pickle.dumps(_Call(fingerprint))
        for worker, found in self._client.run(pickle.loads, probe, on_error="return").items():
            if isinstance(found, ImportError) and not str(found.name).startswith("qdp_cirq."):
                missing = "qdp-cirq" if found.name in ("qdp_cirq", "bloqs") else found.name
                raise InputError(f"the Dask worker at {worker} cannot import {missing}; {_INSTALL}")
            # Any other error is from a worker that has just left.
            if isinstance(found, ImportError | AttributeError | str) and found != fingerprint():
                raise InputError(
                    f"the Dask worker at {worker} has another version of qdp-cirq, whose counts "
                    f"could differ; {_INSTALL}"
                )

    def _failure(self, future: Any) -> BaseException:
        from distributed import KilledWorker

        if future.cancelled():
            return self._lost()
        if isinstance(error := future.exception(), QdpError):
            return error
        self._check_workers()
        if isinstance(error, KilledWorker):
            return QdpError(
                "each Dask worker that took one of the tasks died; give the workers more memory, "
                "or leave out --scheduler"
            )
        return QdpError(
            f"a task failed on a Dask worker with {type(error).__name__}: {error}; leave out "
            "--scheduler to see whether it fails here too"
        )

    def finished(self, function: Any, tasks: list[Any], take: Take, _: object) -> Iterator[None]:
        """Yields once for each task, after `take` has had its result. Dask places the tasks."""
        from qdp_cirq.common.pickling import dumps

        calls = (_Call(_run, fingerprint(), dumps((function, task))) for task in tasks)
        with self._connected():
            pending = {
                self._client.submit(pickle.loads, pickle.dumps(call), pure=False, priority=-i): i
                for i, call in enumerate(calls)
            }
        watch = self._watch(pending)
        while pending:
            done = [each for each in pending if each.done()]
            # A failure comes last, so that it costs no finished result.
            for future in sorted(done, key=lambda each: each.status != "finished"):
                result = []
                with self._connected():
                    if future.status in ("error", "cancelled"):
                        raise self._failure(future)
                    # A result that died with its worker is computed again.
                    with suppress(TimeoutError):
                        result.append(pickle.loads(future.result(CONNECT_SECONDS)))
                if result:
                    take(pending.pop(future), *result)
                    yield
            with self._connected():
                next(watch)

    def _watch(self, pending: dict[Any, int]) -> Iterator[None]:
        """Pauses at each turn, and speaks up while no worker is left."""
        checked, reminded = time.monotonic(), None
        while True:
            time.sleep(_POLL_SECONDS)
            if pending and (now := time.monotonic()) > checked + _CHECK_SECONDS:
                checked = now
                if self._client.status != "running":
                    raise self._lost()
                if self._client.nthreads():
                    if reminded is not None:
                        _log.warning("a Dask worker has joined; going on")
                    reminded = None
                elif reminded is None or now > reminded + _REMINDER_SECONDS:
                    reminded = now
                    _log.warning(
                        f"waiting for a Dask worker: the last one left with {len(pending)} tasks "
                        f"to do. Start one with `dask worker {self._address}`, or press Ctrl-C"
                    )
            yield

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)
        logging.getLogger("distributed.client").removeFilter(self._quiet)
