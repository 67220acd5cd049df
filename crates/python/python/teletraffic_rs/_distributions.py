"""Phase-type distributions and arrival processes."""

from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    FilePath,
    Floats,
    Seed,
    elementwise,
    floats,
    sampling_seed,
    whole,
)
from ._documents import in_file, read_document
from ._messages import Error, warn

if TYPE_CHECKING:
    from typing_extensions import Self

Native = TypeVar("Native")


class _Recipe(Generic[Native]):
    """A native value that pickles as the call that built it.

    Its matrices would not do: a small exit rate is lost in the sum of its row.
    """

    _kind: ClassVar[type]
    _keys: ClassVar[tuple[str, str]]
    _native: Native

    def __getstate__(self) -> tuple[Any, ...]:
        return self._recipe

    def __setstate__(self, recipe: tuple[Any, ...]) -> None:
        constructor, *arguments = self._recipe = recipe
        self._native = getattr(self._kind, constructor)(*arguments)

    @classmethod
    def _build(cls, *recipe: Any) -> "Self":
        built = cls.__new__(cls)
        built.__setstate__(recipe)
        return built

    @classmethod
    def read(cls, path: FilePath) -> "Self":
        """Read a JSON or TOML file with the keys of `to_dict`, as the command does."""
        document, findings = read_document(path)
        warn(findings)
        with in_file(path):
            if not all(key in document for key in cls._keys):
                raise Error(f"it needs the keys {' and '.join(cls._keys)}")
            return cls(*(document[key] for key in cls._keys))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._recipe == other._recipe

    def __hash__(self) -> int:
        return hash(self._recipe)


def _vector(name: str, values: ArrayLike) -> tuple[float, ...]:
    return tuple(floats(name, values).tolist())


def _matrix(name: str, rows: ArrayLike) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, floats(name, rows, 2).tolist()))


class PhaseType(_Recipe[_native.Distribution]):
    """A distribution of times or sizes, made of exponential phases.

    It starts in a phase by the probabilities `initial`, and moves by the rates of
    `generator` until it leaves. Most users take a class method, or `fit`.

    >>> gaps = tt.PhaseType.from_mean_scv(1.25, 4)
    >>> gaps
    PhaseType(phases=2, mean=1.25, scv=4)
    >>> tt.PhaseType.exponential(2).survival([0, 2]).round(4).tolist()
    [1.0, 0.3679]
    """

    _kind = _native.Distribution
    _keys = ("initial", "generator")

    def __init__(self, initial: ArrayLike, generator: ArrayLike) -> None:
        parts = _vector("initial", initial), _matrix("generator", generator)
        self.__setstate__(("from_matrix", *parts))

    @classmethod
    def exponential(cls, mean: float) -> "PhaseType":
        """The exponential distribution with this mean."""
        return cls.erlang(1, mean)

    @classmethod
    def erlang(cls, phases: int, mean: float) -> "PhaseType":
        """The sum of so many equal exponentials, with this mean in all."""
        return cls._build("erlang", whole("phases", phases), mean)

    @classmethod
    def hyperexponential(
        cls, *, probabilities: ArrayLike, rates: ArrayLike
    ) -> "PhaseType":
        """A mixture of exponentials. A rate is one over a mean."""
        parts = _vector("probabilities", probabilities), _vector("rates", rates)
        return cls._build("hyperexponential", *parts)

    @classmethod
    def from_mean_scv(cls, mean: float, scv: float) -> "PhaseType":
        """The fewest phases with this mean and SCV, the variance over the squared mean."""
        return cls._build("from_mean_scv", mean, scv)

    @classmethod
    def from_moments(cls, moments: ArrayLike) -> "PhaseType":
        """The fewest phases with these two or three raw moments."""
        return cls._build("from_moments", _vector("moments", moments))

    @property
    def initial(self) -> Floats:
        """The probability of starting in each phase."""
        return self._native.initial()

    @property
    def generator(self) -> Floats:
        """The rates between phases. The diagonal has minus the rate of leaving each."""
        return np.array(self._native.generator())

    @property
    def phases(self) -> int:
        """The number of phases."""
        return self._native.phases()

    @property
    def mean(self) -> float:
        """The mean."""
        return self._native.mean()

    @property
    def scv(self) -> float:
        """The squared coefficient of variation: the variance over the squared mean."""
        return self._native.scv()

    @property
    def skewness(self) -> float:
        """The third central moment over the cubed standard deviation."""
        return self._native.skewness()

    def moment(self, order: int) -> float:
        """The mean of the value raised to `order`."""
        return self._native.moment(whole("order", order, 32))

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        return elementwise(partial(self._native.evaluate, "pdf"), "x", x)

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> Any:
        """The probability of at most `x`."""
        return elementwise(partial(self._native.evaluate, "cdf"), "x", x)

    @overload
    def survival(self, x: float) -> float: ...
    @overload
    def survival(self, x: ArrayLike) -> Floats: ...
    def survival(self, x: ArrayLike) -> Any:
        """The probability of more than `x`, accurate however small it is."""
        return elementwise(partial(self._native.evaluate, "survival"), "x", x)

    @overload
    def quantile(self, probability: float) -> float: ...
    @overload
    def quantile(self, probability: ArrayLike) -> Floats: ...
    def quantile(self, probability: ArrayLike) -> Any:
        """The value at which `cdf` reaches this probability."""
        function = partial(self._native.evaluate, "quantile")
        return elementwise(function, "probability", probability)

    def sample(self, count: int, *, seed: Seed = None) -> Floats:
        """Draw so many values. The seed is a number, a numpy generator or None."""
        return self._native.sample(whole("count", count), sampling_seed(seed))

    def to_dict(self) -> dict[str, Any]:
        """The stored form. As JSON, `read` and the command take it."""
        return {"initial": self.initial.tolist(), "generator": self._native.generator()}

    def __repr__(self) -> str:
        return (
            f"PhaseType(phases={self.phases}, mean={self.mean:.5g}, scv={self.scv:.5g})"
        )


class ArrivalProcess(_Recipe[_native.Process]):
    """Arrivals whose gaps are correlated: a Markovian arrival process.

    `hidden` has the rates of moving between phases without an arrival, and `arrivals`
    those with one. The rows of their sum add up to zero.

    >>> tt.ArrivalProcess.mmpp([[-0.01, 0.01], [0.1, -0.1]], rates=[0.3, 1.4])
    ArrivalProcess(phases=2, rate=0.4)
    """

    _kind = _native.Process
    _keys = ("hidden", "arrivals")

    def __init__(self, hidden: ArrayLike, arrivals: ArrayLike) -> None:
        parts = _matrix("hidden", hidden), _matrix("arrivals", arrivals)
        self.__setstate__(("from_matrices", *parts))

    @classmethod
    def mmpp(cls, generator: ArrayLike, rates: ArrayLike) -> "ArrivalProcess":
        """Poisson arrivals at a rate for each state of a Markov chain."""
        return cls._build(
            "mmpp", _matrix("generator", generator), _vector("rates", rates)
        )

    @property
    def rate(self) -> float:
        """The mean number of arrivals in a unit of time."""
        return self._native.rate()

    def to_dict(self) -> dict[str, Any]:
        """The stored form. As JSON, `read` and the command take it."""
        return dict(zip(self._keys, self._native.matrices(), strict=True))

    def __repr__(self) -> str:
        return f"ArrivalProcess(phases={self._native.phases()}, rate={self.rate:.5g})"
