import builtins
import math
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from qdp_cirq.common import parallel
from qdp_cirq.common.parallel import Workers, run_all

# Workers can import `eval`, though not this module.
PID = "(__import__('time').sleep(0.1), __import__('os').getpid())[1]"


@pytest.fixture
def three_cores(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 3)
    monkeypatch.setattr(parallel, "_PATIENCE_SECONDS", 0)


def test_results_keep_the_order_of_tasks(three_cores):
    seen = []
    results = run_all(math.factorial, range(200), progress=lambda *state: seen.append(state))
    assert results == [math.factorial(k) for k in range(200)]
    assert seen == [(done, 200) for done in range(1, 201)]
    assert run_all(math.factorial, []) == []


def test_processes_are_shared_by_batches_and_end_with_them(three_cores):
    with closing(Workers()) as workers:
        pids = {pid for _ in range(2) for pid in workers.run_all(eval, [PID] * 6)}
    assert len(pids) == 3
    for pid in pids - {os.getpid()} if os.name == "posix" else ():
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_an_error_in_a_worker_reaches_the_caller(three_cores):
    with pytest.raises(ZeroDivisionError):
        run_all(eval, [PID, "1 / 0", PID])


def test_a_task_that_prints_or_kills_its_worker_is_still_done(three_cores):
    fatal = f"7 if {PID} == {os.getpid()} else __import__('os')._exit(1)"
    assert run_all(eval, [fatal, "print('noise', flush=True)", fatal, fatal]) == [7, None, 7, 7]


def test_an_unguarded_script_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import time\n"
        "from qdp_cirq.common.parallel import run_all\n"
        "def double(x):\n"
        "    time.sleep(0.15)\n"
        "    return 2 * x\n"
        "print('start')\n"
        "print(run_all(double, range(4)), run_all(lambda x: double(x), range(4)))\n"
    )
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=environment)
    assert (done.stdout, done.stderr) == ("start\n[0, 2, 4, 6] [0, 2, 4, 6]\n", "")


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_an_interrupt_ends_long_tasks_and_their_processes(tmp_path):
    task = (
        f"(open({str(tmp_path)!r} + '/%d' % __import__('os').getpid(), 'w'), "
        "__import__('time').sleep(600))"
    )
    code = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        "from qdp_cirq.common import parallel; parallel.cores = lambda: 2; "
        f"parallel.run_all(eval, [{task!r}] * 4)"
    )
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE) as process:
        while len(os.listdir(tmp_path)) < 2 and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
    for pid in os.listdir(tmp_path):
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid), 0)


def test_a_result_is_kept_while_the_caller_is_busy_and_a_failure_to_keep_reaches_it(three_cores):
    caller, arrived = os.getpid(), threading.Event()
    builtins.arrived = arrived
    task = f"__import__('os').getpid() != {caller} or arrived.wait(60)"

    def refuse(task, result):
        arrived.set()
        if threading.current_thread() is not threading.main_thread():
            raise OSError("full")

    try:
        with closing(Workers()) as workers:
            assert workers.run_all(eval, [task] * 3, keep=lambda *_: arrived.set()) == [True] * 3
            arrived.clear()
            with pytest.raises(OSError, match="full"):
                workers.run_all(eval, [task] * 3, keep=refuse)
    finally:
        del builtins.arrived


def test_a_core_stays_with_its_group_and_then_helps_another():
    waiting = parallel._Waiting("aaabbc")
    assert [waiting.next_for(core) for core in (0, 1, 0, 1, 1, 1, 0)] == [0, 3, 1, 4, 5, 2, None]
