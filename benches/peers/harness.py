"""What every comparison shares: timing, running our side, and a table row."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"


@dataclass(frozen=True)
class Row:
    """One job, timed on both sides after their answers were found to agree."""

    job: str
    peer: str
    peer_seconds: float
    our_seconds: float
    target: float | None = None
    """The least acceptable ratio of the peer's time to ours."""


def best_seconds(work: Callable[[], object], fewest: int = 3) -> float:
    """Time of the fastest call among those that fit in a second."""
    begun = time.perf_counter()
    times: list[float] = []
    while len(times) < fewest or time.perf_counter() - begun < 1.0:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def build(binary: str) -> Path:
    """Build one of our programs in release mode and return its path."""
    command = ["cargo", "build", "-q", "--release", "--workspace", "--bin", binary]
    subprocess.run(command, cwd=ROOT, check=True)
    return RELEASE / binary


def run_ours(binary: str, *arguments: str) -> Any:
    """Run a program of benches/src/bin and parse the JSON that it prints."""
    command = [str(build(binary)), *arguments]
    done = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE)
    return json.loads(done.stdout)


def require_close(what: str, ours: float, theirs: float, relative: float) -> None:
    """Stop the run when the two sides did not compute the same thing."""
    if not abs(ours - theirs) <= relative * max(abs(ours), abs(theirs)):
        raise SystemExit(f"{what}: we have {ours!r}, the peer has {theirs!r}")
