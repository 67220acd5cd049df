"""The slotted queue beside scipy's sparse LU on the same balance equations."""

import sys
from typing import Any

import numpy as np
from harness import Row, best_seconds, require_close, run_ours
from scipy import sparse
from scipy.sparse.linalg import splu

LOAD = 0.95


def balance_equations(packet: int, buffer: int) -> Any:
    """The transpose of I - P."""
    states = np.arange(buffer + 2)
    left = np.maximum(states - 1, 0)
    joined = np.where(left + packet <= buffer + 1, left + packet, left)
    p = LOAD / packet
    values = np.repeat([1.0, p - 1.0, -p], states.size)
    places = (np.concatenate([states, left, joined]), np.tile(states, 3))
    return sparse.csc_array((values, places))


def against_lu(packet: int, buffer: int) -> Row:
    # Fixing the first probability keeps the matrix sparse; a row of ones would not.
    equations = balance_equations(packet, buffer)
    matrix, right = equations[1:, 1:], -equations[1:, [0]].toarray().ravel()
    law = np.concatenate([[1.0], splu(matrix).solve(right)])
    law /= law.sum()

    ours = run_ours("peer_discrete", str(LOAD), str(packet), str(buffer))
    mean, loss = law @ np.arange(law.size), law[buffer - packet + 3 :].sum()
    require_close("mean bytes", ours["mean_bytes"], mean, 1e-8)
    require_close("loss", ours["loss_probability"], loss, 1e-6)
    return Row(
        f"slotted queue, {packet:,}-byte packets, buffer of {buffer:,}",
        "scipy splu",
        best_seconds(lambda: splu(matrix).solve(right)),
        ours["seconds"],
        target=100,
    )


def compare() -> list[Row]:
    large = run_ours("peer_discrete", "0.999", "1500", "10000000")
    peak = large["peak_megabytes"]
    if peak is not None and peak >= 200:
        raise SystemExit(f"a 10 MB buffer took {peak:.0f} MB of memory")
    memory = "" if peak is None else f" and {peak:.0f} MB"
    print(f"a 10 MB buffer takes {large['seconds']:.3f} s{memory}", file=sys.stderr)
    return [against_lu(1500, 64_000), against_lu(100, 10_000)]
