"""Run the comparisons named on the command line, or all, and print the table."""

import importlib
import sys
from pathlib import Path

from harness import Row


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            return f"{figure(seconds / size)} {unit}"
    return f"{figure(seconds / 1e-9)} ns"


def figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def line(row: Row) -> str:
    ratio = row.peer_seconds / row.our_seconds
    target = ""
    if row.target is not None:
        target = figure(row.target) + ("" if ratio >= row.target else ", missed")
    times = f"{duration(row.peer_seconds)} | {duration(row.our_seconds)}"
    return f"| {row.job} | {row.peer} | {times} | {figure(ratio)} | {target} |"


def main() -> None:
    files = Path(__file__).parent.glob("compare_*.py")
    known = sorted(path.stem.removeprefix("compare_") for path in files)
    chosen = sys.argv[1:] or known
    for name in chosen:
        if name not in known:
            raise SystemExit(f"no comparison {name}: choose from {', '.join(known)}")
    print("| job | peer | peer's time | our time | ratio | target |")
    print("|---|---|--:|--:|--:|--:|")
    for name in chosen:
        for row in importlib.import_module(f"compare_{name}").compare():
            print(line(row), flush=True)


if __name__ == "__main__":
    main()
