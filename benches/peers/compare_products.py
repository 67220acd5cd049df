"""The matrix product of the exact queues beside those of faer and matrixmultiply."""

import json
import subprocess

from harness import RELEASE, ROOT, Row

SIZES = (10, 50, 100, 500)


def compare() -> list[Row]:
    manifest = ROOT / "benches/peers/products/Cargo.toml"
    command = ["cargo", "run", "-q", "--release", f"--manifest-path={manifest}"]
    command += [f"--target-dir={RELEASE.parent / 'products'}", *map(str, SIZES)]
    times = json.loads(subprocess.check_output(command))
    return [
        Row(f"product of two {size} × {size} matrices", peer, seconds, ours)
        for size, (ours, *theirs) in zip(SIZES, times, strict=True)
        for peer, seconds in zip(("faer", "matrixmultiply"), theirs, strict=True)
    ]
