"""The wheel as it is installed: its command and files, threads, Ctrl-C and forks."""

import importlib.metadata
import multiprocessing
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import apsidal

# None of these would end in hours.
ENDLESS = [
    "apsidal.evaluate('integral(exp(sin(t)), t, 0, 1)', digits=100000, work=10**6)",
    "apsidal.table('integral(exp(sin(t)), t, 0, x)', {'x': (1, 2, 1000)}, digits=100000, work=10**6)",
    "apsidal.orbit(dict(a=7000, e=0, i=50, raan=0, argp=0, M=0), (1e8, -1e8, 2), model='j2', body='earth')",
]
INTERRUPTED = """
import apsidal, os, signal, threading, time
signal.signal(signal.SIGINT, signal.default_int_handler)
# The timer's thread can run only if the work has released the lock.
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {}
except KeyboardInterrupt:
    busy = 1
    while busy > 0.02:
        before = time.process_time()
        time.sleep(0.3)
        busy = time.process_time() - before
    print(apsidal.evaluate("1/4", digits=2))
"""


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)


def test_the_command_is_there():
    assert "67 claims: 65 proved" in run("apsidal", "verify").stdout
    assert run("apsidal", "verify", "--claim", "1 = 2").returncode == 1
    assert run(sys.executable, "-m", "apsidal", "eval", "-1/4", "--digits", "2").stdout == "-0.25\n"
    assert '"apsidal table x x=1 --format json"' in run("apsidal", "table", "x", "x=1", "--format", "json").stdout
    assert run("apsidal", "--version").stdout == f"apsidal {apsidal.__version__}\n"


def test_ctrl_c_ends_the_command():
    def usual():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = ["apsidal", "table", "sin(x)", "x=0..1:1e12"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=usual) as child:  # noqa: PLW1509
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert child.wait(60) == -signal.SIGINT


@pytest.mark.parametrize("call", ENDLESS)
def test_ctrl_c_stops_the_work_and_the_next_call_is_right(call):
    ran = run(sys.executable, "-c", INTERRUPTED.format(call))
    assert (ran.stdout, ran.stderr) == ("0.25\n", "")


def is_right():
    return apsidal.verify_paper().ok


@pytest.mark.filterwarnings("ignore:.*fork")
def test_threads_and_forked_processes_can_work():
    found = []
    threads = [threading.Thread(target=lambda: found.append(is_right())) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        found.append(pool.apply_async(is_right).get(120))
    assert found == [True] * 4


def test_the_wheel_has_its_types_and_its_notices():
    wheel = importlib.metadata.distribution("apsidal")
    names = {path.name for path in wheel.files}
    assert {"py.typed", "_native.pyi", "_native.abi3.so", "NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt"} <= names
    assert "cp310-abi3" in wheel.read_text("WHEEL") and not wheel.requires
    maps = run(sys.executable, "-c", "import apsidal; print(open('/proc/self/maps').read())").stdout
    assert Path(apsidal._native.__file__).name in maps and "libgmp" not in maps and "libmpfr" not in maps
