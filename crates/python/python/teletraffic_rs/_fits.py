"""Phase-type fits to samples and to heavy tails."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from . import _native
from ._arguments import FilePath, whole
from ._columns import read_column
from ._distributions import PhaseType
from ._messages import warn
from ._progress import Progress, reporting
from ._results import Result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Result):
    """A distribution fitted to samples, and the mean `log_likelihood` of a sample."""

    distribution: PhaseType
    log_likelihood: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TailFit(Result):
    """A distribution fitted to a law, and the largest error of its survival function."""

    distribution: PhaseType
    relative_error: float


def fit(
    samples: FilePath | ArrayLike,
    *,
    phases: int = 5,
    family: Literal["hyper-erlang", "coxian"] = "hyper-erlang",
    weights: str | int | ArrayLike | None = None,
    column: str | int | None = None,
    separator: str | None = None,
    decimal: Literal[".", ","] | None = None,
    progress: Progress = False,
) -> Fit:
    """Fit a distribution of so many phases to samples, by maximum likelihood.

    A Coxian takes longer and fits at least as well. `weights` has a count or a share
    for each sample. In a file, `column` and `weights` are names, or numbers from 1.

    >>> times = tt.PhaseType.erlang(3, 2.0).sample(5000, seed=1)
    >>> round(tt.fit(times, phases=3).distribution.scv, 2)
    0.33
    """
    values, weights, read = read_column(
        "samples", samples, column, separator, decimal, weights
    )
    with reporting(progress, "fit") as callback:
        initial, generator, likelihood, cautions = _native.fit_samples(
            values, weights, whole("phases", phases), family, callback
        )
    return Fit(
        distribution=PhaseType(initial, generator),
        log_likelihood=likelihood,
        findings=warn(read + cautions),
    )


def fit_tail(
    law: Literal["pareto", "weibull", "lognormal"],
    parameters: tuple[float, float],
    *,
    phases: int = 20,
    down_to: float = 1e-9,
) -> TailFit:
    """Follow a heavy tail with at most so many phases, down to a survival of `down_to`.

    The parameters are a shape and a scale, or for the lognormal mu and sigma. The
    Pareto law starts at 0: its survival is (1 + x / scale) ** -shape.

    >>> round(tt.fit_tail("pareto", (1.5, 1.0)).distribution.mean, 9)
    2.0
    """
    initial, generator, error, cautions = _native.fit_tail(
        law, parameters, whole("phases", phases), down_to
    )
    distribution = PhaseType(initial, generator)
    return TailFit(
        distribution=distribution, relative_error=error, findings=warn(cautions)
    )
