"""The whole `size` command on a trace, beside one second for each 100,000 packets."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import traces
from harness import Row, best_seconds, build


def compare() -> list[Row]:
    short, gaps = traces.bellcore(), traces.bellcore_gaps()
    name = "Bellcore"
    if short is None or gaps is None:
        name = "synthetic"
        short = dict(traces.synthetic(1))["lognormal rate, H = 0.85"]
        gaps = np.tile(np.diff(np.sort(short[0])), 10)
    long = np.cumsum(gaps), np.resize(short[1], len(gaps))
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for trace, allowed in ((short, 1.0), (long, 10.0)):
            file = traces.write(trace, Path(folder) / "trace.txt")
            for load in (0.5, 0.7):
                options = f"--link 3Mbps --load {load} --loss 1e-3".split()
                call = [str(build("teletraffic")), "size", str(file), *options]
                run = partial(subprocess.run, call, check=True, capture_output=True)
                job = f"`size`, {len(trace[0]):,} {name} packets at load {load}"
                rows.append(Row(job, "time allowed", allowed, best_seconds(run), 1))
    return rows
