"""A column of numbers, from a file or an array."""

from numpy.typing import ArrayLike

from . import _native
from ._arguments import FilePath, Floats, column_name, floats, is_path
from ._messages import Error


def read_column(
    name: str,
    source: FilePath | ArrayLike,
    column: str | int | None,
    separator: str | None,
    decimal: str | None,
    weights: str | int | ArrayLike | None = None,
) -> tuple[Floats, Floats | None, list[tuple[str, str]]]:
    """The values, their weights and the findings."""
    weight_column, given = None, None
    if isinstance(weights, str | int):
        weight_column = column_name("weights", weights)
    elif weights is not None:
        given = floats("weights", weights)
    if is_path(source):
        column = column_name("column", column)
        values, read, findings = _native.read_column(
            source, column, weight_column, separator, decimal
        )
        return values, given if read is None else read, findings
    if (column, weight_column, separator, decimal) != (None,) * 4:
        raise Error(f"columns, separators and decimal marks need {name} to be a file")
    return floats(name, source), given, []  # type: ignore[arg-type]
