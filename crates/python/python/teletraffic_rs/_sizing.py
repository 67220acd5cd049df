"""From a trace to a buffer."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _native
from ._arguments import FilePath, is_path, several
from ._messages import Error, warn
from ._progress import Callback, Progress, reporting
from ._results import Result
from ._table import Table
from ._traces import Trace, load, of_arrays, of_files

Packets: TypeAlias = (
    Trace | FilePath | Sequence[FilePath] | tuple[ArrayLike, ArrayLike] | ArrayLike
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Recommendation(Result):
    """The buffer, the loss and the link of a trace's neediest stream.

    capacity: the buffer in packets, the one being sent included.
    capacity_bytes, capacity_s: a buffer counted in bytes, and the time to send it.
    safe_capacity, safe_capacity_bytes: what the next capture like this one is unlikely
        to exceed; None without a loss target.
    extrapolated: the answer is for a loss that the trace cannot show, or another load.
    link_bps, link_pps: the link, in the unit that it is counted in.
    mean_wait_s, p99_wait_s: the waits when the trace is replayed.
    streams: the answer for each interface or direction.
    """

    capacity: int
    capacity_bytes: int | None
    capacity_s: float | None
    safe_capacity: int | None
    safe_capacity_bytes: int | None
    loss_probability: float
    extrapolated: bool
    link_bps: float | None
    link_pps: float | None
    load: float
    mean_wait_s: float
    p99_wait_s: float
    streams: Table


def size(
    trace: Packets,
    *,
    link: str | float | None = None,
    loss: float | None = None,
    capacity: str | int | None = None,
    overhead: str | int = 0,
    load: float | None = None,
    scale: float | None = None,
    progress: Progress = False,
) -> Recommendation:
    """Give two of `link`, `loss` and `capacity` to get the third, for this trace.

    The trace is replayed through the link. A loss too rare for it to show is
    extrapolated from its highest bursts.

    trace: a `Trace`, a file, the pieces of a rotated capture, a tuple of times and
        sizes, or times alone.
    link: such as "3Mbps" or "1000pps"; a number is bits a second.
    loss: the share of packets that may be lost; 0 to hold all of the trace.
    capacity: packets, or bytes or a time such as "32KiB" or "4ms".
    overhead: bytes added to each packet's time on the link, or "ethernet".
    load, scale: speed the trace up to this offered load, or by this factor.

    >>> sample = "crates/teletraffic/samples/bursty-trace.csv"
    >>> tt.size(sample, link="10Mbps", loss=1e-2).capacity
    24
    """
    with reporting(progress, "size") as callback:
        traffic = _traffic(trace, callback)
        found = _ask(
            traffic, link, loss, capacity, (str(overhead), load, scale), callback
        )
    found.update(streams=Table(found["streams"]), findings=warn(found["findings"]))
    return Recommendation(**found)


def loss_curve(
    trace: Packets,
    *,
    link: str | float,
    capacities: Iterable[str | int],
    overhead: str | int = 0,
    load: float | None = None,
    scale: float | None = None,
    progress: Progress = False,
) -> Table:
    """A row for each of these buffers, with the loss that `size` gives for it.

    >>> sample = "crates/teletraffic/samples/bursty-trace.csv"
    >>> tt.loss_curve(sample, link="10Mbps", capacities=[5, 10])
    capacity  loss_probability  extrapolated
           5            0.0497         False
          10            0.0284         False
    """
    buffers, rows = several(capacities), []
    with reporting(progress, "buffers") as callback:
        traffic = _traffic(trace, None)
        for buffer in buffers:
            rows.append(
                _ask(traffic, link, None, buffer, (str(overhead), load, scale), None)
            )
            if callback:
                callback(len(rows), len(buffers))
    has_units = any(isinstance(buffer, str) for buffer in buffers)
    columns = {
        "capacity": [str(it) if has_units else int(it) for it in buffers],
        "loss_probability": [row["loss_probability"] for row in rows],
        "extrapolated": [row["extrapolated"] for row in rows],
    }
    findings = warn(finding for row in rows for finding in row["findings"])
    return Table(columns, "capacity", findings)


def _traffic(trace: Any, progress: Callback | None) -> _native.Traffic:
    """It gives no warnings, since the link decides which flaws matter."""
    if isinstance(trace, Trace):
        return trace._native
    is_listed = isinstance(trace, list | tuple)
    if is_path(trace) or (is_listed and all(map(is_path, trace))):
        return load(of_files(trace), progress)
    is_pair = is_listed and len(trace) == 2 and isinstance(trace[0], Iterable)
    return load(of_arrays(*trace) if is_pair else of_arrays(trace), progress)


def _ask(
    traffic: _native.Traffic,
    link: object,
    loss: float | None,
    capacity: object,
    changes: tuple[str, float | None, float | None],
    progress: Callback | None,
) -> dict[str, Any]:
    link, capacity = (
        None if value is None else str(value) for value in (link, capacity)
    )
    try:
        return _native.size(traffic, (link, loss, capacity), changes, progress)
    except Error:
        # A flaw is often why there is no answer.
        warn(traffic.findings())
        raise
