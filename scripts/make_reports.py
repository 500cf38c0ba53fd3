"""Regenerates reports/. Name problems to redo only those, and the summary.

Run it with a Python that has the project installed. Each problem has a process and a core of its
own, and one that fails does not stop the others.
"""

import argparse
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from qdp_cirq import PROBLEMS, QdpError
from qdp_cirq.common.files import write_together
from qdp_cirq.reporting.collecting import run_sweep, verification
from qdp_cirq.reporting.request import make_request
from qdp_cirq.reporting.summary import SIZE, summary
from qdp_cirq.reporting.sweep import Sweep
from qdp_cirq.reporting.writing import PAGE, render, write_files

REPORTS = Path(__file__).resolve().parents[1] / "reports"
AT_ONCE = 2
PINS = hasattr(os, "sched_setaffinity")


def kept(folder: Path | None, name: str, make: Callable[[], Any]) -> Any:
    if folder is None:
        return make()
    path, partial = folder / f"{name}.pickle", folder / f"{name}.{os.getpid()}.partial"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(pickle.dumps(make()))
        partial.replace(path)
    return pickle.loads(path.read_bytes())


def make_report(problem: str, keep: Path | None) -> None:
    request = make_request(problem, None, f"reports/{problem}", None, None, {"verify": SIZE})

    def count() -> tuple[Any, Any, Any]:
        sweep = run_sweep(request, None, lambda done, total: None, verify=False)
        return sweep.estimates, sweep.anatomy, sweep.grid

    estimates, anatomy, grid = kept(keep, f"{problem}.sweep", count)
    verified = kept(keep, f"{problem}.verified", lambda: verification(request))
    files = render(Sweep(request, estimates, anatomy, grid, verified))
    del files[PAGE]
    write_files(REPORTS / problem, files)


def make_reports(problems: list[str], keep: Path | None) -> list[str]:
    """Gives the problems that failed."""
    cores = (sorted(os.sched_getaffinity(0)) if PINS else [0])[:AT_ONCE]
    free: SimpleQueue[int] = SimpleQueue()
    for core in cores:
        free.put(core)

    def fails(problem: str) -> bool:
        core, start = free.get(), time.perf_counter()
        command = [sys.executable, __file__, problem, "--core", str(core)]
        status = subprocess.run(
            command + ["--keep", str(keep)] * bool(keep), check=False
        ).returncode
        free.put(core)
        verdict = f"failed with status {status}, after " if status else ""
        print(f"{problem}: {verdict}{time.perf_counter() - start:.0f} s", flush=True)
        return status != 0

    with ThreadPoolExecutor(len(cores)) as pool:
        return [problem for problem, bad in zip(problems, pool.map(fails, problems)) if bad]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", metavar="PROBLEM")
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="store counts and verifications there, and reuse them even if the code has changed",
    )
    parser.add_argument("--core", type=int, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if unknown := [name for name in given.problems if name not in PROBLEMS]:
        parser.error(f"unknown problem {unknown[0]!r}; use one of {', '.join(PROBLEMS)}")
    if given.core is not None:
        if PINS:
            os.sched_setaffinity(0, {given.core})
        make_report(given.problems[0], given.keep)
        return
    if failed := make_reports([*dict.fromkeys(given.problems or PROBLEMS)], given.keep):
        sys.exit(f"no summary was written, since these failed: {' '.join(failed)}")
    if missing := [name for name in PROBLEMS if not (REPORTS / name).is_dir()]:
        sys.exit(f"no summary was written, since these have no report: {' '.join(missing)}")
    write_together(REPORTS, summary(REPORTS), [])


if __name__ == "__main__":
    try:
        main()
    except QdpError as error:
        sys.exit(str(error))
