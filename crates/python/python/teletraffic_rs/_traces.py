"""Packet traces, from files or arrays."""

import os
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import (
    FilePath,
    Floats,
    column_name,
    floats,
    several,
    whole,
    wholes,
)
from ._messages import Error, Finding, keep, warn
from ._progress import Callback, Progress, reporting
from ._table import Table


class Trace:
    """The times and sizes of packets, checked for flaws and repaired.

    `times` are seconds, or numpy's or pandas' time stamps, and `sizes` are bytes on the
    wire. Without sizes, a link must be counted in packets a second. `as_captured`
    looks for no flaws. `Trace.read` takes a file.

    A trace of arrays pickles whole. One that was read pickles as its path and options,
    so the file must be there for the other process too.

    >>> trace = tt.Trace([0.0, 0.004, 0.1], [1500, 1500, 64])
    >>> trace
    Trace(packets=3, duration_s=0.1)
    """

    def __init__(
        self,
        times: ArrayLike,
        sizes: ArrayLike | None = None,
        *,
        as_captured: bool = False,
    ) -> None:
        self._load(of_arrays(times, sizes, as_captured))
        warn(self._native.findings())

    @classmethod
    def read(
        cls,
        path: FilePath | Iterable[FilePath],
        *,
        time_column: str | int | None = None,
        size_column: str | int | None = None,
        time_unit: Literal["s", "ms", "us", "ns"] | None = None,
        gaps: bool = False,
        date_order: Literal["dmy", "mdy"] | None = None,
        separator: str | None = None,
        decimal: Literal[".", ","] | None = None,
        interface: int | None = None,
        stream: int | None = None,
        src: str | Iterable[str] | None = None,
        dst: str | Iterable[str] | None = None,
        port: int | Iterable[int] | None = None,
        protocol: str | int | Iterable[str | int] | None = None,
        vlan: int | Iterable[int] | None = None,
        mtu: int | None = None,
        ingress: str | float | None = None,
        as_captured: bool = False,
        progress: Progress = False,
    ) -> "Trace":
        """Read a capture or a table of packets, or the pieces of a rotated capture.

        The layout of a table is detected, and the options up to `decimal` settle what
        is ambiguous. Columns are names, or numbers from 1.

        gaps: each time is the gap since the packet before.
        interface: keeps one interface of a pcapng file, counted from 0.
        stream: keeps one of several `streams`, counted from 1.
        src, dst, port, protocol, vlan: keep the matching packets. An address may be a
            network such as "10.0.0.0/8".
        mtu, ingress: the size to which offloaded frames are cut, and the rate at which
            their packets arrive, such as "10Gbps".
        as_captured: repairs nothing, merges all streams, and takes each row for a packet.
        """
        if as_captured and (stream, mtu, ingress) != (None, None, None):
            raise Error(
                "as_captured repairs nothing, so it takes no stream, mtu or ingress"
            )
        options = {
            "time_column": column_name("time_column", time_column),
            "size_column": column_name("size_column", size_column),
            "time_unit": time_unit,
            "gaps": gaps,
            "date_order": date_order,
            "separator": separator,
            "decimal": decimal,
            "interface": whole("interface", interface, 32),
            "stream": whole("stream", stream),
            "src": [str(address) for address in _filter("src", src)],
            "dst": [str(address) for address in _filter("dst", dst)],
            "port": [whole("port", number, 16) for number in _filter("port", port)],
            "protocol": [str(name) for name in _filter("protocol", protocol)],
            "vlan": [whole("vlan", tag, 12) for tag in _filter("vlan", vlan)],
            "mtu": whole("mtu", mtu, 32),
            "ingress": None if ingress is None else str(ingress),
            "as_captured": as_captured,
        }
        trace = cls.__new__(cls)
        with reporting(progress, "read") as callback:
            trace._load(of_files(path, options), callback)
        warn(trace._native.findings())
        return trace

    def _load(self, source: tuple[Any, ...], progress: Callback | None = None) -> None:
        self._source, self._native = source, load(source, progress)
        if source[0] == "read":
            # Another process may have another working directory.
            self._source = (
                "read",
                [os.path.abspath(path) for path in source[1]],
                source[2],
            )

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What had to be assumed about the file, and the flaws of the trace."""
        return keep(self._native.findings())

    @property
    def streams(self) -> Table:
        """The interfaces or directions that share no queue, after repairs."""
        return Table(self._native.streams())

    @cached_property
    def times(self) -> Floats:
        """The seconds from the first packet to each. There must be one stream."""
        return _read_only(self._native.times())

    @cached_property
    def sizes(self) -> NDArray[np.int64] | None:
        """The bytes of each packet, if known. There must be one stream."""
        sizes = self._native.sizes()
        return None if sizes is None else _read_only(sizes)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._source, self._native.streams()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        source, streams = state
        self._load(source)
        if self._native.streams() != streams:
            raise Error(f"{source[1][0]} has changed since the trace was read")

    def __repr__(self) -> str:
        streams = self._native.streams()
        packets, seconds = sum(streams["packets"]), max(streams["duration_s"])
        count = f", streams={len(streams['name'])}" if len(streams["name"]) > 1 else ""
        return f"Trace(packets={packets}, duration_s={seconds:.5g}{count})"


def of_arrays(
    times: ArrayLike, sizes: ArrayLike | None = None, as_captured: bool = False
) -> tuple[Any, ...]:
    """A source for `load`. It copies the arrays, which their owner may change."""
    if getattr(getattr(times, "dtype", None), "kind", None) == "M":
        stamps = np.asarray(times, dtype="datetime64[ns]")
        # As seconds since 1970, a float would round the stamps to a quarter microsecond.
        times = stamps - stamps[:1]
    counts = None if sizes is None else wholes("sizes", sizes, 32).astype(np.uint32)
    return "from_arrays", floats("times", times).copy(), counts, as_captured


def of_files(paths: Any, options: dict[str, Any] | None = None) -> tuple[Any, ...]:
    """A source for `load`."""
    pieces = [os.fsdecode(path) for path in several(paths)]
    if not pieces:
        raise Error("there is no file to read")
    return "read", pieces, options


def load(source: tuple[Any, ...], progress: Callback | None) -> _native.Traffic:
    kind, *arguments = source
    if kind == "read":
        return _native.Traffic.read(arguments[0], arguments[1], progress)
    return _native.Traffic.from_arrays(*arguments)


def _filter(name: str, wanted: object) -> list[Any]:
    values = several(wanted)
    if wanted is not None and not values:
        raise Error(
            f"{name}: an empty list would keep no packet; pass None to keep all"
        )
    return values


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Changing it would not change the trace."""
    array.flags.writeable = False
    return array
