"""The slotted queue."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, elementwise, whole
from ._messages import Error
from ._results import Result
from ._table import Table


@dataclass(frozen=True)
class SlottedQueue:
    """A link with a buffer counted in bytes, solved exactly.

    A slot is the time to send one byte. In each slot at most one packet arrives, and
    it is dropped whole unless it fits.

    load: the offered bytes in a slot; 1 fills the link.
    packet: the size in bytes, or a dict of sizes and their weights.
    buffer: the room for waiting bytes, beside the one being sent.

    >>> tt.SlottedQueue(load=0.8, packet={40: 7, 576: 4, 1500: 1}).smallest_buffer(1e-6)
    24019
    """

    load: float
    packet: int | Mapping[int, float]
    buffer: int | None = None

    def __post_init__(self) -> None:
        if isinstance(self.packet, Mapping):
            object.__setattr__(self, "packet", dict(self.packet))
        self._build()

    def _build(self) -> _native.Slotted:
        mix = self.packet if isinstance(self.packet, Mapping) else {self.packet: 1.0}
        sizes = [(whole("packet", size), weight) for size, weight in mix.items()]
        return _native.Slotted(self.load, sizes, whole("buffer", self.buffer) or 0)

    def solve(self) -> "SlottedSolution":
        """The loss and the delay in the long run."""
        if self.buffer is None:
            raise Error("the queue has no buffer; give one, or ask for smallest_buffer")
        native = self._build().solve()
        values = native.fields()
        values["sizes"] = Table(values["sizes"], "bytes")
        solution = SlottedSolution(queue=self, **values)
        vars(solution)["_native"] = native
        return solution

    def smallest_buffer(self, loss: float) -> int:
        """The smallest buffer that loses at most this share of the packets."""
        return self._build().smallest_buffer(loss)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SlottedSolution(Result):
    """A `SlottedQueue` in the long run.

    loss_probability, byte_loss_ratio: the shares of packets and of bytes lost.
    mean_delay: the slots until a packet's last byte has left; None if none fits.
    sizes: the share, the loss and the mean delay of each packet size.
    """

    queue: SlottedQueue = field(repr=False)
    loss_probability: float
    byte_loss_ratio: float
    utilization: float
    mean_bytes: float
    mean_delay: float | None
    sizes: Table

    @cached_property
    def _native(self) -> _native.SlottedSolution:
        # Only a solution that was pickled has to be solved again.
        return self.queue._build().solve()

    @cached_property
    def probabilities(self) -> Floats:
        """The share of slots that end with 0, 1, 2, ... bytes present."""
        return self._native.probabilities()

    @overload
    def delay_quantile(self, probability: float) -> float: ...
    @overload
    def delay_quantile(self, probability: ArrayLike) -> Floats: ...
    def delay_quantile(self, probability: ArrayLike) -> Any:
        """The slots of delay that this share of the admitted packets does not exceed."""
        return elementwise(self._native.delay_quantile, "probability", probability)
