"""The transient queue."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, overload

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, elementwise, floats, whole
from ._messages import warn
from ._progress import Progress, reporting
from ._results import Result
from ._table import Table


@dataclass(frozen=True, kw_only=True)
class TransientQueue:
    """A queue on its way from a given start, by the diffusion approximation.

    It is closest under heavy load and over many service times. An SCV is the variance
    over the squared mean: 1 for Poisson arrivals, and 0 for constant times. The
    capacity counts the packet in service.

    >>> queue = tt.TransientQueue(arrival_rate=2000, service_rate=1900, capacity=100)
    >>> round(queue.solve(time=0.5, initial=20).mean, 1)
    65.5
    """

    arrival_rate: float
    service_rate: float
    capacity: int
    arrival_scv: float = 1.0
    service_scv: float = 1.0

    def __post_init__(self) -> None:
        self._build()

    def _build(self) -> _native.Transient:
        return _native.Transient(
            self.arrival_rate,
            self.arrival_scv,
            self.service_rate,
            self.service_scv,
            whole("capacity", self.capacity),
        )

    def solve(self, time: float, *, initial: float = 0.0) -> "TransientSolution":
        """The queue at this time, if `initial` packets are present at time 0."""
        table = self.over_time(floats("time", time, 0).ravel(), initial=initial)
        values = {name: table[name].item() for name in table.columns}
        return TransientSolution(
            queue=self, initial=initial, findings=table.findings, **values
        )

    def over_time(
        self, times: ArrayLike, *, initial: float = 0.0, progress: Progress = False
    ) -> Table:
        """A row for each time, with the fields of a `TransientSolution`."""
        with reporting(progress, "times") as callback:
            columns, cautions = self._build().over_time(
                initial, floats("times", times), callback
            )
        return Table(columns, "time", warn(cautions))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class TransientSolution(Result):
    """The number of packets in a `TransientQueue` at one time.

    loss_probability: the probability that an arrival now finds the queue full.
    expected_losses: the packets lost since the start.
    overflow_probability: the probability that the queue has been full by now.
    """

    queue: TransientQueue = field(repr=False)
    initial: float
    time: float
    mean: float
    variance: float
    quantile_05: float
    median: float
    quantile_95: float
    empty_probability: float
    loss_probability: float
    expected_losses: float
    overflow_probability: float

    def _evaluate(self, function: str, name: str, at: ArrayLike) -> Any:
        evaluate = self.queue._build().evaluate
        return elementwise(
            partial(evaluate, self.initial, self.time, function), name, at
        )

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> Any:
        """The probability of at most `x` packets."""
        return self._evaluate("cdf", "x", x)

    @overload
    def survival(self, x: float) -> float: ...
    @overload
    def survival(self, x: ArrayLike) -> Floats: ...
    def survival(self, x: ArrayLike) -> Any:
        """The probability of more than `x` packets."""
        return self._evaluate("survival", "x", x)

    @overload
    def quantile(self, probability: float) -> float: ...
    @overload
    def quantile(self, probability: ArrayLike) -> Floats: ...
    def quantile(self, probability: ArrayLike) -> Any:
        """The number of packets at which `cdf` reaches this probability."""
        return self._evaluate("quantile", "probability", probability)
