"""Traces for measuring `teletraffic size`: seeded synthetic ones, and public ones if present."""

import os
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
Trace = tuple[Values, Values]
PACKETS = 100_000


def data(name: str) -> Path | None:
    path = Path(os.environ.get("TELETRAFFIC_DATA", "")) / name
    return path if path.exists() else None


def bellcore() -> Trace | None:
    path = data("traces/BC-pAug89-first100k.TL")
    if path is None:
        return None
    table = np.loadtxt(path)
    return table[:, 0], table[:, 1]


def bellcore_gaps() -> Values | None:
    path = data("traces/BC-pAug89-interarrivals.zip")
    if path is None:
        return None
    return np.array(zipfile.ZipFile(path).read("S.txt").split(), dtype=np.float64)


def equal(times: Values) -> Trace:
    return times, np.full(len(times), 1000.0)


def write(trace: Trace, path: Path) -> Path:
    times, sizes = trace
    order = np.argsort(times, kind="stable")
    np.savetxt(path, np.column_stack([times, sizes])[order], fmt="%.6f %d")
    return path


def fractional_noise(rng: np.random.Generator, hurst: float, length: int) -> Values:
    lags = np.arange(length + 1.0)
    power = 2 * hurst
    covariance = ((lags + 1) ** power - 2 * lags**power + abs(lags - 1) ** power) / 2
    spectrum = np.fft.fft(np.r_[covariance, covariance[-2:0:-1]]).real
    normals = rng.normal(size=2 * length) + 1j * rng.normal(size=2 * length)
    return np.fft.fft(np.sqrt(spectrum / (2 * length)) * normals).real[:length]


def poisson_at(rng: np.random.Generator, rates: Values) -> Values:
    """Arrivals with these mean numbers in consecutive units of time."""
    slots = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    return slots + rng.random(len(slots))


def on_off(rng: np.random.Generator, sources: int, shape: float) -> Values:
    """Sources that send a packet a unit of time in Pareto bursts, between Pareto pauses."""
    end, least = 11.0 * PACKETS / sources, 25 * (shape - 1) / shape
    bursts = []
    for _ in range(sources):
        time = rng.uniform(0, 250)
        while time < end:
            length = least * (rng.pareto(shape) + 1)
            bursts.append(np.arange(time, min(time + length, end)))
            time += length + 10 * least * (rng.pareto(shape) + 1)
    return np.concatenate(bursts)


def synthetic(seed: int) -> Iterator[tuple[str, Trace]]:
    rng = np.random.default_rng(seed)

    def mixed(times: Values) -> Trace:
        return times, rng.choice([64.0, 576, 1500], len(times), p=[0.5, 0.2, 0.3])

    yield "Poisson, mixed sizes", mixed(np.cumsum(rng.exponential(size=PACKETS)))
    yield "Pareto gaps", mixed(np.cumsum(rng.pareto(1.4, PACKETS)))
    starts = np.cumsum(rng.exponential(size=PACKETS // 8))
    yield "batches", mixed(np.repeat(starts, rng.geometric(1 / 8, len(starts))))
    jitter = rng.uniform(0, 0.3, PACKETS)
    yield "constant rate with jitter", equal(np.arange(PACKETS) + jitter)
    spells = 1 + rng.exponential(np.tile([250, 30], 350)).astype(int)
    rates = np.repeat(np.tile([0.5, 5.0], 350), spells)
    yield "two-state MMPP", equal(poisson_at(rng, rates))
    day = 10 + 6 * np.sin(np.arange(10_000) / 400)
    yield "slow sine wave", mixed(poisson_at(rng, day))
    for hurst in (0.7, 0.85):
        rates = 5 * np.exp(0.6 * fractional_noise(rng, hurst, 16_384))
        yield f"lognormal rate, H = {hurst}", mixed(poisson_at(rng, rates))
    for sources in (5, 30):
        yield f"{sources} Pareto on-off sources", equal(on_off(rng, sources, 1.4))


def public() -> Iterator[tuple[str, Trace]]:
    if (trace := bellcore()) is not None:
        yield "Bellcore", trace
    if (gaps := bellcore_gaps()) is not None:
        for tenth, part in enumerate(np.array_split(gaps, 10), 1):
            yield f"Bellcore gaps, tenth {tenth}, equal sizes", equal(np.cumsum(part))
        yield "all million Bellcore gaps, equal sizes", equal(np.cumsum(gaps))
