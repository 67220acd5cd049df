"""Turns the values that people pass into those that the native module takes."""

import numbers
import os
import secrets
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias, TypeGuard, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._messages import Error

Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Seed: TypeAlias = int | np.random.Generator | None


def is_path(value: object) -> TypeGuard[FilePath]:
    return isinstance(value, str | os.PathLike)


@overload
def whole(name: str, value: float, bits: int = 63) -> int: ...
@overload
def whole(name: str, value: float | None, bits: int = 63) -> int | None: ...
def whole(name: str, value: float | None, bits: int = 63) -> int | None:
    """A count, which may be written like 1e6."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not 0 <= value < 2**bits or value != int(value):
        raise Error(
            f"{name} must be a whole number from 0 to below 2**{bits}, not {value}"
        )
    return int(value)


def floats(name: str, values: ArrayLike, dimensions: int | None = 1) -> Floats:
    """Real numbers with so many dimensions. Time spans become seconds."""
    if np.ma.is_masked(values):
        raise Error(f"{name} has masked values; leave them out with compressed()")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "m":
            array = array / np.timedelta64(1, "s")
        if array.dtype.kind not in "iufO":
            raise TypeError(f"it holds {array.dtype.name}")
        # The native module reads the memory as it lies, so that must be aligned.
        array = np.require(array, np.float64, "A")
    except (TypeError, ValueError, OverflowError) as cause:
        raise Error(f"{name} must be an array of real numbers: {cause}") from None
    if dimensions not in (None, array.ndim):
        raise Error(
            f"{name} must be {dimensions}-dimensional, not of shape {array.shape}"
        )
    return array


def wholes(name: str, values: ArrayLike, bits: int) -> Floats:
    """As `floats`, for counts."""
    array = floats(name, values)
    bad = ~((array >= 0) & (array < 2.0**bits) & (array == np.floor(array)))
    if bad.any():
        whole(f"each of {name}", float(array[bad][0]), bits)
    return array


def elementwise(function: Callable[[Floats], Floats], name: str, at: ArrayLike) -> Any:
    """A number for a number, and otherwise an array of the same shape."""
    array = floats(name, at, None)
    values = function(array.ravel())
    return float(values[0]) if array.ndim == 0 else values.reshape(array.shape)


def several(value: Any) -> list[Any]:
    """None, one value or many, as a list."""
    if value is None:
        return []
    # A network of ipaddress is one value, although it can list its addresses.
    is_one = is_path(value) or isinstance(value, bytes) or hasattr(value, "prefixlen")
    return list(value) if isinstance(value, Iterable) and not is_one else [value]


def column_name(name: str, column: str | int | None) -> str | None:
    if column is None or isinstance(column, str):
        return column
    if whole(name, column) == 0:
        raise Error(f"{name}: columns are counted from 1")
    return str(int(column))


def sampling_seed(seed: Seed) -> int:
    """Fresh for None and drawn from a generator, as numpy's samplers have it."""
    if seed is None:
        return secrets.randbits(64)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    return whole("seed", seed, 64)
