"""Scenarios, their simulation and sweeps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _native
from ._arguments import FilePath, is_path, several, whole
from ._documents import in_file, read_document, to_json, with_suggestion
from ._messages import Error, warn
from ._progress import Progress, reporting
from ._results import Result
from ._table import Table

# Fields that would be ignored without a word if they stood beside `scenario`.
SETTINGS = (
    "duration_s",
    "step_s",
    "approximate_crowds",
    "packet_bytes",
    "stack",
    "nodes",
    "links",
    "flows",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation(Result):
    """The time averages of a network, with 95% intervals over the replications.

    links: a row for each link, named "from->to".
    flows: a row for each group of flows.
    transfers: the completion times of each group that has transfers.
    series: a row for each recorded quantity, link or group, and time.
    """

    replications: int
    step_s: float
    links: Table
    flows: Table
    transfers: Table
    series: Table = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sweep(Result):
    """A link's results against its buffer.

    buffer_packets: the smallest buffer that meets the targets; None if there are none,
        or no buffer meets them.
    points: a row for each buffer of the curve.
    """

    link: str
    buffer_packets: int | None
    bandwidth_delay_product_packets: float
    points: Table


def read_scenario(path: FilePath) -> dict[str, Any]:
    """Read and check a TOML or JSON scenario, as a dict that may then be changed.

    >>> scenario = tt.read_scenario("crates/teletraffic/samples/branch-office.toml")
    >>> scenario["links"][0]["buffer_packets"] = 100
    """
    document, _, findings = _from_file(path)
    warn(findings)
    return document


def simulate(
    scenario: FilePath | Mapping[str, Any],
    *,
    replications: int = 20,
    warmup: float = 0.0,
    duration: float | None = None,
    step: float | None = None,
    series: str | Iterable[str] | Mapping[str, str | Iterable[str]] | None = None,
    interval: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = False,
) -> Simulation:
    """Simulate a network, from a scenario file or a dict with the same fields.

    Times are seconds. The result depends on the seed, and not on the threads.

    warmup: the time left out of the averages.
    duration, step: in place of the scenario's own.
    series: what to record over time, for all links or groups. A dict such as
        {"queue": ["a->b"]} chooses some. Links have "queue", "queueing_delay_s",
        "utilization" and "loss_ratio"; groups have "goodput_pps", "window" and
        "round_trip_s".
    interval: the time between two points of a series; by default there are 1,000.

    >>> link = {"from": "a", "to": "b", "rate_bps": 12e6, "buffer_packets": 100}
    >>> calls = {"name": "calls", "kind": "udp", "rate_pps": 500, "from": "a", "to": "b"}
    >>> result = tt.simulate({"duration_s": 60, "links": [link], "flows": [calls]})
    >>> round(result.links.row("a->b")["utilization"], 2)
    0.5
    """
    recorded: list[tuple[str, list[str] | None]]
    if isinstance(series, Mapping):
        recorded = [(quantity, several(names)) for quantity, names in series.items()]
    else:
        recorded = [(quantity, None) for quantity in dict.fromkeys(several(series))]
    if interval is not None and not recorded:
        raise Error('an interval needs series to record, such as series="queue"')
    ensemble, read = _ensemble(
        scenario, replications, warmup, duration, step, seed, threads
    )
    with reporting(progress, "simulate") as callback:
        found = ensemble.simulate(recorded, interval, callback)
    for name in ("links", "flows", "transfers"):
        found[name] = Table(found[name], "name")
    found.update(series=Table(found["series"]), findings=warn(read + found["findings"]))
    return Simulation(**found)


def sweep(
    scenario: FilePath | Mapping[str, Any],
    *,
    link: str | None = None,
    utilization: float | None = None,
    loss: float | None = None,
    delay: float | None = None,
    buffers: Iterable[int] | None = None,
    replications: int = 4,
    warmup: float = 0.0,
    duration: float | None = None,
    step: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    progress: Progress = False,
) -> Sweep:
    """Simulate a scenario with many buffers for one link, and find the one it needs.

    link: its name, "from->to"; by default the only link.
    utilization, loss, delay: the targets, as the least utilization, the most loss and
        the longest mean wait in seconds.
    buffers: the packets to try; by default twenty, up to two bandwidth-delay products.

    The other arguments are those of `simulate`.

    >>> link = {"from": "a", "to": "b", "rate_pps": 1000, "buffer_packets": 1, "delay_s": 0.05}
    >>> flow = {"name": "backup", "kind": "tcp_newreno", "from": "a", "to": "b"}
    >>> scenario = {"duration_s": 400, "links": [link], "flows": [flow]}
    >>> 55 < tt.sweep(scenario, utilization=0.98, warmup=40).buffer_packets < 65
    True
    """
    sizes = (
        None if buffers is None else [whole("a buffer", it) for it in several(buffers)]
    )
    ensemble, read = _ensemble(
        scenario, replications, warmup, duration, step, seed, threads
    )
    with reporting(progress, "sweep") as callback:
        found = ensemble.sweep(link, sizes, (utilization, loss, delay), callback)
    points = Table(found["points"], "buffer_packets")
    found.update(points=points, findings=warn(read + found["findings"]))
    return Sweep(**found)


def _ensemble(
    scenario: FilePath | Mapping[str, Any],
    replications: int,
    warmup: float,
    duration: float | None,
    step: float | None,
    seed: int,
    threads: int | None,
) -> tuple[_native.Ensemble, list[tuple[str, str]]]:
    findings: list[tuple[str, str]] = []
    if is_path(scenario):
        _, checked, findings = _from_file(scenario)
    elif isinstance(scenario, Mapping):
        checked = _check(_unwrapped(dict(scenario)))
    else:
        raise TypeError(
            f"a scenario is a path or a dict, not {type(scenario).__name__}"
        )
    runs, seed = whole("replications", replications), whole("seed", seed, 64)
    threads = whole("threads", threads)
    return _native.Ensemble(
        checked, runs, warmup, duration, step, seed, threads
    ), findings


def _from_file(
    path: FilePath,
) -> tuple[dict[str, Any], _native.Scenario, list[tuple[str, str]]]:
    document, findings = read_document(path)
    with in_file(path):
        document = _unwrapped(document)
        return document, _check(document), findings


def _unwrapped(document: dict[str, Any]) -> dict[str, Any]:
    """A file with other things in it may have its scenario under that key."""
    if not isinstance(document.get("scenario"), Mapping):
        return document
    for key in SETTINGS:
        if key in document:
            raise Error(f"{key!r} stands beside 'scenario'; move it inside")
    return dict(document["scenario"])


def _check(document: dict[str, Any]) -> _native.Scenario:
    try:
        return _native.Scenario(to_json(document))
    except Error as error:
        raise Error(with_suggestion(str(error))) from None
