"""`size` beside the time that it is allowed, and reading a capture beside capinfos."""

import os
import struct
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import traces
from harness import Row, best_seconds, build, require_close, run_ours

LONG = 10_000_000
HEADERS = bytes.fromhex(
    "020000000002 020000000001 0800"
    "450005dc0000400040060000 c0000201 c0000202"
    "0000 138a 00000000 00000000 5010 0200 0000 0000"
)


def write_pcap(trace: traces.Trace, path: Path) -> Path:
    """The headers of TCP segments, in a thousand flows."""
    times, sizes = trace
    record = np.dtype([("header", "<u4", 4), ("data", "u1", len(HEADERS))])
    records = np.zeros(len(times), record)
    seconds, nanoseconds = np.divmod((1e9 * times).astype(np.int64), 10**9)
    for place, field in enumerate((seconds, nanoseconds, len(HEADERS), sizes)):
        records["header"][:, place] = field
    records["data"] = np.frombuffer(HEADERS, "u1")
    ports = np.random.default_rng(1).integers(1000, size=len(times))
    records["data"][:, 34], records["data"][:, 35] = np.divmod(ports, 256)
    with path.open("wb") as file:
        file.write(struct.pack("<IHH4I", 0xA1B23C4D, 2, 4, 0, 0, len(HEADERS), 1))
        records.tofile(file)
    return path


def seconds(*call: object) -> float:
    words = [str(word) for word in call]
    return best_seconds(partial(subprocess.run, words, check=True, capture_output=True))


def size_seconds(file: Path, options: str) -> float:
    return seconds(build("teletraffic"), "size", file, *options.split())


def print_peak_memory(file: Path, options: str) -> None:
    # A child of this process would start with its memory, and report that.
    call = ["/usr/bin/time", "-f", "%M", str(build("teletraffic")), "size", str(file)]
    done = subprocess.run([*call, *options.split()], check=True, capture_output=True)
    megabytes = int(done.stderr.split()[-1]) * 1.024e-3
    print(f"`size` on {file.name} peaks at {megabytes:.0f} MB", file=sys.stderr)


def against_capinfos(file: Path) -> list[Row]:
    totals = ["capinfos", "-T", "-r", "-c", "-d", str(file)]
    ours = run_ours("teletraffic", "inspect", str(file), "--json")
    theirs = subprocess.check_output(totals).split()[1:]
    for key, value in zip(("packets", "bytes"), theirs, strict=True):
        require_close(key, ours[key], float(value), 0)
    job = f"`inspect`, {LONG:,} packets in a {file.suffix[1:]}"
    inspect = (build("teletraffic"), "inspect", file)
    return [
        Row(job, "capinfos", seconds("capinfos", file), seconds(*inspect), 1),
        Row(
            "the same with `--bursts 0`",
            "capinfos, totals alone",
            seconds(*totals),
            seconds(*inspect, "--bursts", 0),
            1,
        ),
    ]


def compare() -> list[Row]:
    # These rows time the command as it is run, on all cores.
    os.environ.pop("RAYON_NUM_THREADS", None)
    name, short = "Bellcore", traces.bellcore()
    if short is None:
        name, short = "bursty", dict(traces.synthetic(1))["lognormal rate, H = 0.85"]
    rng = np.random.default_rng(1)
    gaps = np.resize(np.diff(np.sort(short[0])), LONG) * rng.uniform(0.9, 1.1, LONG)
    bursty = np.cumsum(gaps), np.resize(short[1], LONG)
    poisson = np.cumsum(rng.exponential(1e-3, LONG)), bursty[1]
    question = "--link 3Mbps --load 0.5 --loss 1e-3"
    rows = []

    def add(job: str, allowed: float, file: Path, options: str) -> None:
        rows.append(Row(job, "time allowed", allowed, size_seconds(file, options), 1))

    with tempfile.TemporaryDirectory() as name_of_folder:
        folder = Path(name_of_folder)
        file = traces.write(short, folder / "short.txt")
        add(f"`size`, {len(short[0]):,} {name} packets", 1, file, question)
        for capacity in (100, 5000, 10_000_000):
            job = f"the same, finding the link for a capacity of {capacity:,}"
            add(job, 1, file, f"--capacity {capacity} --loss 1e-3")
        for kind, trace, write, ending in (
            (name, bursty, traces.write, "txt"),
            (name, bursty, write_pcap, "pcap"),
            ("Poisson", poisson, write_pcap, "pcap"),
        ):
            file = write(trace, folder / f"long.{ending}")
            add(f"`size`, {LONG:,} {kind} packets in a {ending}", 3, file, question)
            print_peak_memory(file, question)
        rows += against_capinfos(file)
        pcapng = file.with_suffix(".pcapng")
        subprocess.run(["editcap", "-F", "pcapng", file, pcapng], check=True)
        rows += against_capinfos(pcapng)
    os.environ["RAYON_NUM_THREADS"] = "1"
    return rows
