"""Running independent tasks on every core, or on a Dask cluster."""

import os
import pickle
import subprocess
import sys
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import closing, suppress
from queue import SimpleQueue
from typing import Any, TypeVar

from qdp_cirq.common.cluster import Cluster, Take

Task = TypeVar("Task")
Result = TypeVar("Result")
Progress = Callable[[int, int], None]

# Work that ends sooner than this starts no process.
_PATIENCE_SECONDS = 0.3
# A fresh interpreter: a fork is unsafe beside threads, and `multiprocessing` would run the
# user's script again.
_WORKER = (
    "import sys; sys.path[:] = sys.argv[1:]; from qdp_cirq.common.parallel import _serve; _serve()"
)


def run_all(
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    *,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[Result]:
    """`function` of each task, in order. Tasks start in order, so put the longest first.

    `progress(done, total)` is called in the caller's thread. Tasks must have no side effects:
    one that fails in another process is run again in this one, and raises its exception here. On
    a cluster, a failure is a `QdpError`.
    """
    with closing(Workers(scheduler)) as workers:
        return workers.run_all(function, tasks, progress)


class Workers:
    """Keeps its processes, with their imports and caches, from one batch to the next."""

    def __init__(self, scheduler: str | None = None) -> None:
        self._engine = _Cores() if scheduler is None else Cluster(scheduler)

    def run_all(
        self,
        function: Callable[[Task], Result],
        tasks: Iterable[Task],
        progress: Progress | None = None,
        *,
        keep: Callable[[Task, Result], None] | None = None,
        group: Callable[[Task], Hashable] | None = None,
    ) -> list[Result]:
        """As the function `run_all`.

        Args:
            keep: Gets each result the moment that it is ready, even while the calling thread is
                busy with a task. So it may be called in any thread, though in one at a time.
            group: Tasks of one group share work. A core stays with its group while that lasts.
        """
        listed = list(tasks)
        results: dict[int, Result] = {}
        turn = threading.Lock()

        def take(index: int, result: Result) -> None:
            with turn:
                results[index] = result
                if keep is not None:
                    keep(listed[index], result)

        groups = range(len(listed)) if group is None else map(group, listed)
        for done, _ in enumerate(self._engine.finished(function, listed, take, groups), 1):
            if progress is not None:
                progress(done, len(listed))
        return [results[index] for index in range(len(listed))]

    def close(self) -> None:
        """Stops whatever is still running."""
        self._engine.close()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve() -> None:
    """A worker process. It ends at its first failure, and the caller takes the task back."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a task prints must not mix with the replies.
    while True:
        function, task = pickle.load(sys.stdin.buffer)
        replies.write(pickle.dumps(function(task)))
        replies.flush()


class _Waiting:
    """The numbers of the tasks that no core has taken."""

    def __init__(self, groups: Iterable[Hashable]) -> None:
        members: defaultdict[Hashable, deque[int]] = defaultdict(deque)
        for index, group in enumerate(groups):
            members[group].append(index)
        self._fresh = deque(members.values())
        self._begun: dict[int, deque[int]] = {}
        self._turn = threading.Lock()

    def next_for(self, core: int) -> int | None:
        """From its own group, or else from a fresh one, or else from the longest of another's."""
        with self._turn:
            if not self._begun.get(core) and self._fresh:
                self._begun[core] = self._fresh.popleft()
            group = self._begun.get(core) or max(self._begun.values(), key=len, default=None)
            return group.popleft() if group else None


class _Cores:
    """The calling thread takes tasks too. A thread for each other core feeds one process."""

    def __init__(self) -> None:
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._closed, self._starting = threading.Event(), threading.Lock()

    def finished(
        self, function: Any, tasks: list[Any], take: Take, groups: Iterable[Hashable]
    ) -> Iterator[None]:
        """Yields once for each task, after `take` has had its result."""
        waiting = _Waiting(groups)
        # None for a task that is done, the number of one to run here, or what `take` raised.
        replies: SimpleQueue[int | Exception | None] = SimpleQueue()
        for core in range(1, min(cores(), len(tasks))):
            arguments = (core, function, tasks, take, waiting, replies)
            threading.Thread(target=self._feed, args=arguments, daemon=True).start()
        for _ in tasks:
            own = waiting.next_for(0) if replies.empty() else None
            if isinstance(reply := replies.get() if own is None else own, Exception):
                raise reply
            if reply is not None:
                take(reply, function(tasks[reply]))
            yield

    def _feed(
        self,
        core: int,
        function: Any,
        tasks: list[Any],
        take: Take,
        waiting: _Waiting,
        replies: Any,
    ) -> None:
        # A task may hold a function from a notebook, which no other process can import.
        from qdp_cirq.common.pickling import dumps

        if core not in self._processes:
            self._closed.wait(_PATIENCE_SECONDS)
        while not self._closed.is_set() and (index := waiting.next_for(core)) is not None:
            try:
                request = dumps((function, tasks[index]))
                process = self._process(core)
                assert process.stdin and process.stdout
                process.stdin.write(request)
                process.stdin.flush()
                result = pickle.load(process.stdout)
            except Exception:
                # The caller runs the task, and so meets a real error with its own traceback.
                self._stop(core)
                replies.put(index)
                return
            try:
                take(index, result)
            except Exception as error:
                replies.put(error)
                return
            replies.put(None)

    def _process(self, core: int) -> "subprocess.Popen[bytes]":
        with self._starting:
            if core not in self._processes and not self._closed.is_set():
                self._processes[core] = subprocess.Popen(
                    [sys.executable, "-c", _WORKER, *sys.path],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                )
            return self._processes[core]

    def _stop(self, core: int) -> None:
        if (process := self._processes.pop(core, None)) is not None:
            process.kill()
            with suppress(OSError), process:  # Closes the pipes and waits.
                pass

    def close(self) -> None:
        with self._starting:
            self._closed.set()
        for core in list(self._processes):
            self._stop(core)
