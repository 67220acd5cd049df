"""Fractional Gaussian noise beside stochastic-rs and a cached numpy Davies-Harte."""

from collections.abc import Callable

import numpy as np
from harness import Row, best_seconds, require_close, run_ours
from numpy.typing import NDArray
from stochastic_rs import PyFgn

HURST = 0.8
STEPS = 1 << 16

Path = NDArray[np.float64]


def davies_harte() -> Callable[[], tuple[Path, Path]]:
    """A sampler of two paths at a time, with its eigenvalues computed once."""
    lags = np.abs(np.arange(-1.0, STEPS + 2))
    covariance = 0.5 * np.diff(lags ** (2 * HURST), 2)
    row = np.concatenate([covariance, covariance[-2:0:-1]])
    weights = np.sqrt(np.fft.fft(row).real / row.size)
    rng = np.random.default_rng(1)

    def sample() -> tuple[Path, Path]:
        draws = rng.standard_normal(2 * row.size).view(np.complex128)
        paths = np.fft.fft(weights * draws)[:STEPS]
        return paths.real, paths.imag

    return sample


def roughness(path: Path, lag: int) -> float:
    """The mean squared difference, which one path pins down where the variance is not."""
    return float(np.mean((path[lag:] - path[:-lag]) ** 2))


def overflow(path: Path) -> float:
    """The share of the time above a level of 1, with sigma 0.3 and a spare rate of 0.2."""
    surplus = np.cumsum(0.3 * path - 0.2)
    return float(np.mean(surplus - np.minimum.accumulate(np.minimum(surplus, 0)) > 1))


def compare() -> list[Row]:
    ours = run_ours("peer_fbm")
    peer, pair = PyFgn(HURST, STEPS, t=float(STEPS)), davies_harte()
    for path in (peer.sample(), *pair()):
        for lag, value in zip((1, 10), ours["exact"]["roughness"], strict=True):
            require_close(f"roughness at lag {lag}", value, roughness(path, lag), 0.05)
    counted = float(np.mean([overflow(peer.sample()) for _ in range(256)]))
    require_close("overflow", ours["queue"]["overflow"], counted, 0.15)
    alone, shared = ours["queue"], ours["queue_two_threads"]
    require_close("two threads", shared["overflow"], alone["overflow"], 0.0)

    theirs = best_seconds(peer.sample)

    def row(job: str, key: str, target: float) -> Row:
        name = "stochastic-rs 2.6.0, noise alone"
        return Row(f"{job}, a path of 2¹⁶", name, theirs, ours[key]["seconds"], target)

    return [
        row("exact noise", "exact", 2),
        row("exact noise in fresh memory", "exact_allocating", 2),
        row("exact noise and queues for 4 buffers", "queue", 1.5),
        row("midpoint displacement", "midpoint", 5),
        Row(
            "exact noise, a path of 2¹⁶",
            "numpy Davies–Harte, cached, in pairs",
            best_seconds(pair) / 2,
            ours["exact"]["seconds"],
        ),
        Row(
            "exact noise and queues on two threads",
            "ours on one thread",
            alone["seconds"],
            shared["seconds"],
            1.8,
        ),
    ]
