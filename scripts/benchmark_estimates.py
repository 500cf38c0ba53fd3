"""Times `qdp estimate` against the import of Qualtran. Exits 1 if a target is missed.

Run it with a Python that has the project installed, on Linux or macOS. Arguments filter the cases.
"""

import os
import subprocess
import sys
import time

from qdp_cirq import PROBLEMS

REPEATS = 3
# A command that has taken this many seconds in all is not run again.
LONG = 60
MAX_MEGABYTES = 1000
REPORTS = ("tsp", "set-cover", "treewidth", "pathwidth", "bandwidth", "kemeny")

#: Arguments of `qdp`, and how many imports of Qualtran they may take.
CASES = [
    ("--help", 0.25),
    *(
        (f"estimate {problem} -n {n}", target)
        for problem in PROBLEMS[:4]
        for n, target in ((100, 2.5), (1000, 6))
    ),
    *((f"estimate {problem} -n 1000", 10) for problem in PROBLEMS[4:12]),
    ("estimate hypercube-path -n 1000 --mu 1.8", 10),
    ("estimate bandwidth -n 400", 10),
    *((f"estimate {problem} -n 2000", 6) for problem in PROBLEMS[:12]),
    *((f"estimate {problem} -n 100 --plan fastest", 3) for problem in PROBLEMS),
    *((f"report {problem} -o build/benchmark-report", 15) for problem in REPORTS),
]


def measure(*arguments: str) -> tuple[float, float]:
    """The least seconds and the most megabytes over a few runs of Python."""
    seconds: list[float] = []
    megabytes = []
    while len(seconds) < REPEATS and sum(seconds) < LONG:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{' '.join(arguments)} failed")
        seconds.append(time.perf_counter() - start)
        megabytes.append(usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
    return min(seconds), max(megabytes)


def main() -> int:
    unit, _ = measure("-c", "import qualtran")
    print(f"importing Qualtran takes {unit:.2f} s\n")
    print("| qdp | seconds | imports | target | MB |\n|---|---|---|---|---|")
    missed = False
    for arguments, target in CASES:
        if all(word in arguments for word in sys.argv[1:]):
            seconds, megabytes = measure("-m", "qdp_cirq", *arguments.split())
            met = seconds <= target * unit and megabytes < MAX_MEGABYTES
            missed |= not met
            figures = f"{seconds:.1f} | {seconds / unit:.2f} | {target}{'' if met else ' MISSED'}"
            print(f"| `{arguments}` | {figures} | {megabytes:.0f} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
