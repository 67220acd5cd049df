"""`teletraffic fit` beside BuTools' PHFromTrace, on the million Bellcore gaps."""

import importlib
import json
import math
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import Any
from unittest.mock import Mock

import numpy as np
from harness import Row, best_seconds, build, require_close
from numpy.typing import NDArray

ARCHIVE = "traces/BC-pAug89-interarrivals.zip"
PHASES = 5


def butools() -> Any:
    """Its fitting package, which imports IPython only to clear a verbose display."""
    for name in ("IPython", "IPython.display"):
        sys.modules.setdefault(name, Mock())
    return importlib.import_module("line_solver.lib.thirdparty.butools.fitting")


def log_likelihood(branches: list[dict[str, Any]], gaps: NDArray[np.float64]) -> float:
    """The mean log-density of a hyper-Erlang distribution."""
    density = np.zeros_like(gaps)
    for branch in branches:
        rate, order = branch["rate"], branch["phases"]
        erlang = rate * (rate * gaps) ** (order - 1) * np.exp(-rate * gaps)
        density += branch["probability"] * erlang / math.factorial(order - 1)
    return float(np.log(density).mean())


def compare() -> list[Row]:
    data = os.environ.get("TELETRAFFIC_DATA")
    if data is None or not (Path(data) / ARCHIVE).is_file():
        print(f"fit is skipped: it needs $TELETRAFFIC_DATA/{ARCHIVE}", file=sys.stderr)
        return []
    program = build("teletraffic")
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(Path(data) / ARCHIVE) as archive:
            samples = archive.extract(archive.namelist()[0], folder)
        gaps = np.loadtxt(samples)
        command = [str(program), "fit", samples, "--phases", str(PHASES), "--json"]
        ours = json.loads(subprocess.check_output(command))
        our_seconds = best_seconds(lambda: subprocess.check_output(command))

    # Our time includes starting the program and reading the file; the peer's does not.
    fitting = butools()
    start = time.perf_counter()
    _, _, theirs = fitting.PHFromTrace(gaps, PHASES, retlogli=True)
    peer_seconds = time.perf_counter() - start

    reached = log_likelihood(ours["branches"], gaps)
    require_close("our log-likelihood", ours["log_likelihood"], reached, 1e-9)
    if reached < theirs:
        require_close("the log-likelihood", reached, float(theirs), 1e-7)
    job = f"`fit`, 999,999 gaps, {PHASES} phases, whole command"
    return [Row(job, "BuTools `PHFromTrace`", peer_seconds, our_seconds, 20)]
