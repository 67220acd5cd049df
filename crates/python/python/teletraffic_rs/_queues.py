"""The exact queue."""

import math
import numbers
from dataclasses import KW_ONLY, dataclass, field, fields
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, elementwise, whole, wholes
from ._distributions import ArrivalProcess, PhaseType
from ._messages import Error, warn
from ._progress import Progress, reporting
from ._results import Result


@dataclass(frozen=True, repr=False)
class Queue:
    """A first-come, first-served queue, solved exactly. All times have one unit.

    arrivals: the gaps between arrivals, or a process whose gaps are correlated.
    service: the service times, or a number for a constant time.
    capacity: the most requests present, those in service included. By default there
        is no limit.
    servers: they share one line of waiting requests.
    waiting_room: the most requests waiting, in place of a capacity.
    patience: waiting requests abandon after an exponential time of this mean.
    load: speeds the arrivals up or down to this offered load on each server.
    blocked: the source stops while the queue is full, and loses nothing.

    `dataclasses.replace` gives the same queue with another field.

    >>> gaps = tt.PhaseType.from_moments([1.25, 9, 150])
    >>> queue = tt.Queue(gaps, tt.PhaseType.erlang(10, 1.0), capacity=80)
    >>> queue.smallest_capacity(loss=1e-6)
    120
    """

    arrivals: PhaseType | ArrivalProcess
    service: PhaseType | float
    capacity: float | None = None
    _: KW_ONLY
    servers: int = 1
    waiting_room: int | None = None
    patience: float | None = None
    load: float | None = None
    blocked: bool = False

    def __post_init__(self) -> None:
        self._build()

    def _build(self) -> _native.Queue:
        if not isinstance(self.arrivals, PhaseType | ArrivalProcess):
            raise TypeError(
                f"arrivals must be a PhaseType or an ArrivalProcess, not {self.arrivals!r}"
            )
        if not isinstance(self.service, PhaseType | numbers.Real):
            raise TypeError(
                f"service must be a PhaseType or a number, not {self.service!r}"
            )
        if self.capacity is not None and self.waiting_room is not None:
            raise Error("give a capacity or a waiting_room, not both")
        return _native.Queue(
            self.arrivals._native,
            self.service._native
            if isinstance(self.service, PhaseType)
            else self.service,
            None if self.capacity == math.inf else whole("capacity", self.capacity),
            whole("servers", self.servers),
            whole("waiting_room", self.waiting_room),
            self.patience,
            self.load,
            self.blocked,
        )

    def solve(self, *, progress: Progress = False) -> "QueueSolution":
        """The loss, the waits and the number present in the long run."""
        queue = self._build()
        with reporting(progress, "solve") as callback:
            native = queue.solve(callback)
        values, cautions = native.fields()
        solution = QueueSolution(
            queue=self, load=queue.load(), findings=warn(cautions), **values
        )
        vars(solution)["_native"] = native
        return solution

    def losses(self, capacities: ArrayLike, *, progress: Progress = False) -> Floats:
        """The loss probability at each of these capacities, in one pass."""
        rising, places = np.unique(
            wholes("capacities", capacities, 53), return_inverse=True
        )
        with reporting(progress, "losses") as callback:
            return self._build().losses(rising, callback)[places]

    def smallest_capacity(self, loss: float, *, progress: Progress = False) -> int:
        """The smallest capacity that loses at most this share of the arrivals."""
        with reporting(progress, "capacities") as callback:
            return self._build().smallest_capacity(loss, callback)

    def fewest_servers(
        self,
        *,
        service_level: float | None = None,
        within: float | None = None,
        mean_wait: float | None = None,
        abandonment: float | None = None,
        loss: float | None = None,
        progress: Progress = False,
    ) -> int:
        """The fewest servers that meet all the targets given.

        `service_level` is the share of all arrivals whose service begins `within` a
        time. The other targets are upper bounds.

        >>> calls = tt.Queue(tt.PhaseType.exponential(18), tt.PhaseType.exponential(180))
        >>> calls.fewest_servers(service_level=0.8, within=20)
        14
        """
        if self.load is not None:
            raise Error(
                "the load on each server depends on their number, which is sought; "
                "give the arrivals at their true rate"
            )
        targets = _targets(loss, mean_wait, service_level, within, abandonment)
        with reporting(progress, "this trial") as callback:
            return self._build().fewest_servers(targets, callback)

    def highest_load(
        self,
        *,
        service_level: float | None = None,
        within: float | None = None,
        mean_wait: float | None = None,
        abandonment: float | None = None,
        loss: float | None = None,
        progress: Progress = False,
    ) -> float:
        """The highest load on each server that meets targets as in `fewest_servers`."""
        targets = _targets(loss, mean_wait, service_level, within, abandonment)
        with reporting(progress, "this trial") as callback:
            return self._build().highest_load(targets, callback)

    def __repr__(self) -> str:
        given = (it.name for it in fields(self) if getattr(self, it.name) != it.default)
        return (
            f"Queue({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"
        )


def _targets(
    loss: float | None,
    mean_wait: float | None,
    share: float | None,
    within: float | None,
    abandonment: float | None,
) -> "_native._Targets":
    if (share is None) != (within is None):
        raise Error("give service_level and within together")
    level = None if share is None or within is None else (share, within)
    targets = loss, mean_wait, level, abandonment
    if all(target is None for target in targets):
        raise Error(
            "there is no target; give service_level, mean_wait, abandonment or loss"
        )
    return targets


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QueueSolution(Result):
    """A `Queue` in the long run.

    load: the offered load on each server.
    loss_probability, abandonment_probability: shares of all arrivals.
    blocking_probability: the share of time for which a blocked source is stopped.
    mean_sojourn: the mean wait and service together.
    probabilities: the share of time with 0, 1, 2, ... requests present.
    arrival_probabilities: the share of arrivals that find so many.
    unlisted_probability: the time beyond the end of those lists, without a capacity.
    """

    queue: Queue = field(repr=False)
    load: float
    loss_probability: float
    abandonment_probability: float
    blocking_probability: float
    no_wait_probability: float
    utilization: float
    throughput: float
    mean_number: float
    mean_wait: float
    mean_sojourn: float
    probabilities: Floats
    arrival_probabilities: Floats = field(repr=False)
    unlisted_probability: float = field(repr=False)

    @cached_property
    def _native(self) -> _native.Solution:
        # Only a solution that was pickled has to be solved again.
        return self.queue._build().solve(None)

    @overload
    def service_level(self, within: float) -> float: ...
    @overload
    def service_level(self, within: ArrayLike) -> Floats: ...
    def service_level(self, within: ArrayLike) -> Any:
        """The share of all arrivals whose service begins within this time."""
        return elementwise(self._native.service_level, "within", within)

    @overload
    def wait_quantile(self, probability: float) -> float: ...
    @overload
    def wait_quantile(self, probability: ArrayLike) -> Floats: ...
    def wait_quantile(self, probability: ArrayLike) -> Any:
        """The wait that this share of the accepted requests does not exceed."""
        return elementwise(self._native.wait_quantile, "probability", probability)
