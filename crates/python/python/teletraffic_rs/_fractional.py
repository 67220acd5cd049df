"""Long-range dependent traffic: drawing it, fitting it and queueing it."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _native
from ._arguments import FilePath, Floats, Seed, sampling_seed, whole
from ._columns import read_column
from ._messages import warn
from ._progress import Progress, reporting
from ._results import Estimate, Result
from ._table import Table


class FractionalNoise:
    """Draws exact fractional Gaussian noise, with mean 0 and variance 1 in each step.

    Build it once for many paths. The running sum of a path is fractional Brownian
    motion.

    >>> tt.FractionalNoise(hurst=0.8, steps=1000).sample(3, seed=1).shape
    (3, 1000)
    """

    def __init__(self, hurst: float, steps: int) -> None:
        self._hurst, self._steps = hurst, whole("steps", steps)
        self._native = _native.Noise(hurst, self._steps)

    def sample(
        self, paths: int | None = None, *, seed: Seed = None, progress: Progress = False
    ) -> Floats:
        """One path, or a row for each of so many.

        The seed is a number, a numpy generator, or None for a fresh one.
        """
        count = 1 if paths is None else whole("paths", paths)
        with reporting(progress, "paths") as callback:
            values = self._native.sample(count, sampling_seed(seed), callback)
        return values if paths is None else values.reshape(count, self._steps)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._hurst, self._steps)

    def __repr__(self) -> str:
        return f"FractionalNoise(hurst={self._hurst}, steps={self._steps})"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HurstFit(Result):
    """Fractional Gaussian noise fitted to a series.

    poor_fit: the series is not such noise, and the estimates should not be used.
    anomalies: each outlier or dropout, as the slice from `start` to `stop`.
    """

    hurst: Estimate
    mean: Estimate
    sigma: Estimate
    poor_fit: bool
    anomalies: Table


def hurst(
    series: FilePath | ArrayLike,
    *,
    column: str | int | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
) -> HurstFit:
    """Estimate the Hurst parameter, the mean and sigma of a series, by Whittle's method.

    The series has a value for each interval of one length, such as the bytes that
    arrived in it. In a file, `column` is a name, or a number from 1.

    >>> noise = tt.FractionalNoise(0.8, 20_000).sample(seed=1)
    >>> round(tt.hurst(noise).hurst.mean, 1)
    0.8
    """
    values, _, read = read_column("series", series, column, separator, decimal)
    found = _native.hurst(values)
    return HurstFit(
        hurst=Estimate(*found["hurst"]),
        mean=Estimate(*found["mean"]),
        sigma=Estimate(*found["sigma"]),
        poor_fit=found["poor_fit"],
        anomalies=Table(found["anomalies"]),
        findings=warn(read + found["findings"]),
    )


@dataclass(frozen=True, kw_only=True)
class FluidQueue:
    """A queue whose input in each step is fractional Gaussian noise.

    `mean` and `sigma` describe a step's input, and `rate` is its service. All three
    have the unit of the buffer. Results depend on the seed, and not on the threads.

    >>> queue = tt.FluidQueue(hurst=0.7, mean=0.8, sigma=0.3, rate=1)
    >>> queue.overflow_probability(20)
    2.492e-06 ± 2.7e-08
    """

    hurst: float
    mean: float
    sigma: float
    rate: float

    def __post_init__(self) -> None:
        self._build()

    def _build(self) -> _native.Fluid:
        return _native.Fluid(self.hurst, self.mean, self.sigma, self.rate)

    def overflow_probability(
        self,
        buffer: float,
        *,
        paths: int | None = None,
        steps: int | None = None,
        seed: int = 1,
        threads: int | None = None,
        progress: Progress = False,
    ) -> Estimate:
        """The share of time that an unlimited queue is above `buffer`, however rare.

        By default there are 10,000 paths, each with as many steps as matter.
        """
        effort = _effort(paths, steps, seed, threads)
        with reporting(progress, "paths") as callback:
            estimate, cautions = self._build().overflow_probability(
                buffer, effort, callback
            )
        return Estimate(*estimate, warn(cautions))

    def loss_probability(
        self,
        buffer: float,
        *,
        paths: int | None = None,
        steps: int | None = None,
        seed: int = 1,
        threads: int | None = None,
        progress: Progress = False,
    ) -> Estimate:
        """The share of the input that this buffer loses, if that is frequent enough to count.

        By default there are 1,000 paths of 65,536 steps, a quarter of them warm-up.
        """
        effort = _effort(paths, steps, seed, threads)
        with reporting(progress, "paths") as callback:
            estimate, cautions = self._build().loss_probability(
                buffer, effort, callback
            )
        return Estimate(*estimate, warn(cautions))

    def sufficient_buffer(
        self,
        overflow: float,
        *,
        seed: int = 1,
        threads: int | None = None,
        progress: Progress = False,
    ) -> float:
        """A buffer whose overflow probability was checked to be at most `overflow`."""
        effort = _effort(None, None, seed, threads)
        with reporting(progress, "this trial") as callback:
            return self._build().sufficient_buffer(overflow, effort, callback)


def _effort(
    paths: int | None, steps: int | None, seed: int, threads: int | None
) -> "_native._Effort":
    counts = whole("paths", paths), whole("steps", steps)
    return *counts, whole("seed", seed, 64), whole("threads", threads)
