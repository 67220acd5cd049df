"""Columns of results."""

import numbers
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._messages import Finding

if TYPE_CHECKING:
    import pandas

ROWS_SHOWN = 20
LINE_WIDTH = 100


def short(value: object) -> str:
    """A value as people read it, with five significant digits."""
    if isinstance(value, np.ndarray):
        return np.array2string(
            value,
            10 * LINE_WIDTH,
            threshold=6,
            separator=", ",
            formatter={"all": short},
        )
    is_fraction = isinstance(value, numbers.Real) and not isinstance(
        value, numbers.Integral
    )
    return f"{value:.5g}" if is_fraction else str(value)


class Table:
    """Named columns of equal length, each a numpy array.

    An estimate has a second column, whose name ends in `_ci95`, with the half-width of
    its 95% interval. A value that does not exist is NaN.

    >>> table = tt.SlottedQueue(0.8, {40: 7, 1500: 3}, 16000).solve().sizes
    >>> table["bytes"].tolist()
    [40, 1500]
    >>> table.row(1500)["share"]
    0.3
    """

    findings: tuple[Finding, ...]
    """Those of a table that is a whole result."""

    def __init__(
        self,
        columns: Mapping[str, Any],
        index: str | None = None,
        findings: tuple[Finding, ...] = (),
    ) -> None:
        self._columns = {name: _array(values) for name, values in columns.items()}
        self._index, self.findings = index, findings

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self._columns)

    def __len__(self) -> int:
        return len(next(iter(self._columns.values()), ()))

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __getitem__(self, column: str) -> NDArray[Any]:
        if column not in self._columns:
            known = ", ".join(self._columns)
            raise KeyError(f"no column {column!r} among {known}; row() gives a row")
        return self._columns[column]

    def row(self, key: str | float) -> dict[str, Any]:
        """The first row that has `key` in the first column, such as a link's name."""
        name, keys = next(iter(self._columns.items()))
        try:
            place = keys.tolist().index(key)
        except ValueError:
            raise KeyError(f"no row has the {name} {key!r}") from None
        return {name: values.item(place) for name, values in self._columns.items()}

    def to_pandas(self) -> "pandas.DataFrame":
        """A DataFrame, indexed by the first column if that names the rows."""
        try:
            import pandas
        except ImportError as cause:
            raise ImportError("to_pandas() needs pandas: pip install pandas") from cause
        frame = pandas.DataFrame(self._columns)
        return frame if self._index is None else frame.set_index(self._index)

    def __repr__(self) -> str:
        if not len(self):
            return f"no rows of {', '.join(self._columns)}"
        lines = [""] * (1 + min(len(self), ROWS_SHOWN))
        left_out: list[str] = []
        for name in self._columns:
            if name.endswith("_ci95"):
                continue
            cells = [name, *self._cells(name)]
            width = max(map(len, cells))
            if left_out or (lines[0] and len(lines[0]) + width > LINE_WIDTH):
                left_out.append(name)
                continue
            pad = str.ljust if self[name].dtype == object else str.rjust
            lines = [
                f"{line}{pad(cell, width)}  "
                for line, cell in zip(lines, cells, strict=True)
            ]
        if len(self) > ROWS_SHOWN:
            lines.append(f"... {len(self)} rows in all")
        if left_out:
            lines.append(f"... and the columns {', '.join(left_out)}")
        lines.extend(f"finding: {finding}" for finding in self.findings)
        return "\n".join(line.rstrip() for line in lines)

    def _cells(self, name: str) -> list[str]:
        cells = [short(value) for value in self[name][:ROWS_SHOWN]]
        if (widths := self._columns.get(f"{name}_ci95")) is None:
            return cells
        return [
            f"{cell} ± {width:.2g}" for cell, width in zip(cells, widths, strict=False)
        ]


def _array(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray):
        return values
    if values and isinstance(values[0], str):
        return np.array(values, dtype=object)
    return np.array(values, dtype=float if None in values else None)
