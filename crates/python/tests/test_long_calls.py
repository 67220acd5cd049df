"""Long calls let other threads run, show progress and stop on Ctrl-C."""

import os
import signal
import subprocess
import sys
import threading

import pytest
import teletraffic_rs as tt
from samples import one_link

ENDLESS = {"scenario": one_link(1e5), "replications": 100_000}

# Each takes far longer than the test waits.
CALLS = {
    "simulate": f"tt.simulate(**{ENDLESS})",
    "sweep": f"tt.sweep(**{ENDLESS})",
    "fluid": "tt.FluidQueue(hurst=0.7, mean=0.8, sigma=0.3, rate=1).loss_probability(1, paths=1e7)",
    "solve": "tt.Queue(P.erlang(20, 1), P.erlang(20, 2), 10**5, patience=1e7).solve()",
    "a pipe that nobody writes to": "os.mkfifo('pipe'); tt.Trace.read('pipe')",
}


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
@pytest.mark.parametrize("name", CALLS)
def test_ctrl_c_stops_a_call_and_its_threads(name, tmp_path):
    script = f"""
import os, signal, threading, time
import teletraffic_rs as tt
from teletraffic_rs import PhaseType as P
signal.signal(signal.SIGINT, signal.default_int_handler)
# The timer's thread can run only if the call has released the GIL.
threading.Timer(0.3, os.kill, (os.getpid(), {signal.SIGINT:d})).start()
try:
    {CALLS[name]}
except KeyboardInterrupt:
    before = -1
    while time.process_time() - before > 0.005:
        before = time.process_time()
        time.sleep(0.1)
    print("idle")
"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert (done.stdout, done.stderr, done.returncode) == ("idle\n", "", 0)


def test_progress_rises_on_the_calling_thread_and_an_exception_in_it_stops_the_call():
    seen = []

    def watch(completed, total):
        assert threading.current_thread() is threading.main_thread()
        assert 0 <= completed < total
        seen.append(completed)
        if len(set(seen)) == 3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        tt.simulate(**ENDLESS, progress=watch)
    assert seen == sorted(seen)


def test_the_bar_ends_full(capsys):
    tt.simulate(one_link(), replications=2, progress=True)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.endswith("#] 100%\n")
