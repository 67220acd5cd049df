"""One value of the transient distribution, beside mpmath's `invertlaplace`.

Both sides start from the queue's parameters. mpmath gets the same transform, and is
timed at the method and the least precision that are fastest while still within
TOLERANCE of a 60-digit inversion. Our value must be within TOLERANCE too.
"""

from dataclasses import astuple, dataclass
from functools import partial
from typing import Any

import mpmath
from harness import Row, best_seconds, run_ours

TOLERANCE = 1e-9
METHODS = ("talbot", "stehfest", "dehoog", "cohen")


@dataclass(frozen=True)
class Case:
    """The distribution function at `level`, which lies in [1, capacity - 1]."""

    arrival_rate: float
    arrival_scv: float
    service_rate: float
    service_scv: float
    capacity: int
    initial: float
    time: float
    level: float


CASES = {
    "transient distribution value, both barriers in reach": Case(
        9, 1.3, 10, 0.7, 6, 2, 0.5, 1.5
    ),
    "transient distribution value, from empty": Case(
        1800, 1, 1900, 0.05, 300, 0, 0.05, 9.734
    ),
    "transient distribution value, sharp front at the barrier": Case(
        2000, 0.05, 1000, 0.05, 500, 450, 0.05, 497.261
    ),
}


def transform(case: Case, s: Any) -> Any:
    """The transform of the distribution function, as in docs/methods/transient-queue.md."""
    exp = mpmath.exp
    arrivals, services = mpmath.mpf(case.arrival_rate), mpmath.mpf(case.service_rate)
    drift = arrivals - services
    variance = arrivals * case.arrival_scv + services * case.service_scv
    inner, start, x = (
        case.capacity - 1,
        mpmath.mpf(case.initial),
        mpmath.mpf(case.level),
    )

    w = mpmath.sqrt(2 * variance * s + drift**2)
    p, q = (w + drift) / variance, (w - drift) / variance
    low, high = arrivals / (s + arrivals), services / (s + services)
    step_p, step_q = exp(-p), exp(-q)
    a, b = 1 - low * step_p, (high - step_p) * exp(-p * inner)
    c, d = (low - step_q) * exp(-q * inner), 1 - high * step_q
    down, up = exp(-p * start), exp(-q * (case.capacity - start))
    determinant = a * d - b * c
    empty, full = (d * down + b * up) / determinant, (c * down + a * up) / determinant

    if x <= start:
        free = exp(-p * (start - x)) / (p * w)
    else:
        free = 1 / s - exp(-q * (x - start)) / (q * w)
    lower = empty * (low - step_q) * exp(-q * (x - 1)) / (q * w)
    upper = full * (high - step_p) * exp(-p * (inner - x)) / (p * w)
    return free - lower + upper


def invert(case: Case, method: str, digits: int) -> float:
    """mpmath's answer; it derives the number of terms from the precision."""
    with mpmath.workdps(digits):
        value = mpmath.invertlaplace(partial(transform, case), case.time, method=method)
    return float(value)


def fastest_peer(case: Case, exact: float) -> tuple[float, str]:
    """The time and name of mpmath's best setting that reaches TOLERANCE."""
    settings = []
    for method in METHODS:
        for digits in range(4, 41):
            if abs(invert(case, method, digits) - exact) <= TOLERANCE:
                seconds = best_seconds(partial(invert, case, method, digits))
                settings.append((seconds, f"mpmath {method}, {digits} digits"))
                break
    return min(settings)


def compare() -> list[Row]:
    """Time both sides on each case."""
    rows = []
    for job, case in CASES.items():
        exact = invert(case, "dehoog", 60)
        ours = run_ours("peer_diffusion", *map(str, astuple(case)))
        if not abs(ours["cdf"] - exact) <= TOLERANCE:
            raise SystemExit(f"{job}: we have {ours['cdf']!r}, the peer has {exact!r}")
        seconds, peer = fastest_peer(case, exact)
        rows.append(Row(job, peer, seconds, ours["seconds"], target=1000))
    return rows
