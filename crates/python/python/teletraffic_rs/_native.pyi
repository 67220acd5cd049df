from collections.abc import Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._arguments import FilePath, Floats
from ._progress import Callback

__all__ = [
    "Distribution",
    "Ensemble",
    "Fluid",
    "Noise",
    "Process",
    "Queue",
    "Scenario",
    "Slotted",
    "SlottedSolution",
    "Solution",
    "Traffic",
    "Transient",
    "__version__",
    "fit_samples",
    "fit_tail",
    "hurst",
    "parse_toml",
    "read_column",
    "read_text",
    "size",
]

__version__: str

_Fields: TypeAlias = dict[str, Any]
_Findings: TypeAlias = list[tuple[str, str]]
_Matrix: TypeAlias = Sequence[Sequence[float]]
_Fit: TypeAlias = tuple[list[float], list[list[float]], float, _Findings]
_Targets: TypeAlias = tuple[
    float | None, float | None, tuple[float, float] | None, float | None
]
_Effort: TypeAlias = tuple[int | None, int | None, int, int | None]
_Progress: TypeAlias = Callback | None

@final
class Distribution:
    @staticmethod
    def from_matrix(initial: Sequence[float], generator: _Matrix) -> Distribution: ...
    @staticmethod
    def erlang(phases: int, mean: float) -> Distribution: ...
    @staticmethod
    def hyperexponential(
        probabilities: Sequence[float], rates: Sequence[float]
    ) -> Distribution: ...
    @staticmethod
    def from_mean_scv(mean: float, scv: float) -> Distribution: ...
    @staticmethod
    def from_moments(moments: Sequence[float]) -> Distribution: ...
    def initial(self) -> Floats: ...
    def generator(self) -> list[list[float]]: ...
    def phases(self) -> int: ...
    def mean(self) -> float: ...
    def scv(self) -> float: ...
    def skewness(self) -> float: ...
    def moment(self, order: int) -> float: ...
    def evaluate(self, function: str, at: Floats) -> Floats: ...
    def sample(self, count: int, seed: int) -> Floats: ...

@final
class Process:
    @staticmethod
    def from_matrices(hidden: _Matrix, arrivals: _Matrix) -> Process: ...
    @staticmethod
    def mmpp(generator: _Matrix, rates: Sequence[float]) -> Process: ...
    def matrices(self) -> tuple[list[list[float]], list[list[float]]]: ...
    def phases(self) -> int: ...
    def rate(self) -> float: ...

def fit_samples(
    values: Floats,
    weights: Floats | None,
    phases: int,
    family: str,
    progress: _Progress,
) -> _Fit: ...
def fit_tail(
    law: str, parameters: Sequence[float], phases: int, down_to: float
) -> _Fit: ...

@final
class Queue:
    def __new__(
        cls,
        arrivals: Distribution | Process,
        service: Distribution | float,
        capacity: int | None,
        servers: int,
        waiting_room: int | None,
        patience: float | None,
        load: float | None,
        blocked: bool,
    ) -> Queue: ...
    def load(self) -> float: ...
    def solve(self, progress: _Progress) -> Solution: ...
    def losses(self, capacities: Floats, progress: _Progress) -> Floats: ...
    def smallest_capacity(self, loss: float, progress: _Progress) -> int: ...
    def fewest_servers(self, targets: _Targets, progress: _Progress) -> int: ...
    def highest_load(self, targets: _Targets, progress: _Progress) -> float: ...

@final
class Solution:
    def fields(self) -> tuple[_Fields, _Findings]: ...
    def service_level(self, within: Floats) -> Floats: ...
    def wait_quantile(self, probabilities: Floats) -> Floats: ...

@final
class Slotted:
    def __new__(
        cls, load: float, sizes: Sequence[tuple[int, float]], buffer: int
    ) -> Slotted: ...
    def solve(self) -> SlottedSolution: ...
    def smallest_buffer(self, loss: float) -> int: ...

@final
class SlottedSolution:
    def fields(self) -> _Fields: ...
    def probabilities(self) -> Floats: ...
    def delay_quantile(self, probabilities: Floats) -> Floats: ...

@final
class Noise:
    def __new__(cls, hurst: float, steps: int) -> Noise: ...
    def sample(self, paths: int, seed: int, progress: _Progress) -> Floats: ...

def hurst(series: Floats) -> _Fields: ...

@final
class Fluid:
    def __new__(cls, hurst: float, mean: float, sigma: float, rate: float) -> Fluid: ...
    def overflow_probability(
        self, buffer: float, effort: _Effort, progress: _Progress
    ) -> tuple[tuple[float, float], _Findings]: ...
    def loss_probability(
        self, buffer: float, effort: _Effort, progress: _Progress
    ) -> tuple[tuple[float, float], _Findings]: ...
    def sufficient_buffer(
        self, overflow: float, effort: _Effort, progress: _Progress
    ) -> float: ...

@final
class Transient:
    def __new__(
        cls,
        arrival_rate: float,
        arrival_scv: float,
        service_rate: float,
        service_scv: float,
        capacity: int,
    ) -> Transient: ...
    def over_time(
        self, initial: float, times: Floats, progress: _Progress
    ) -> tuple[_Fields, _Findings]: ...
    def evaluate(
        self, initial: float, time: float, function: str, at: Floats
    ) -> Floats: ...

def read_column(
    path: FilePath,
    column: str | None,
    weights: str | None,
    separator: str | None,
    decimal: str | None,
) -> tuple[Floats, Floats | None, _Findings]: ...
def read_text(path: FilePath) -> tuple[str, _Findings]: ...
def parse_toml(text: str) -> _Fields: ...

@final
class Traffic:
    @staticmethod
    def read(
        pieces: Sequence[FilePath], options: _Fields | None, progress: _Progress
    ) -> Traffic: ...
    @staticmethod
    def from_arrays(
        times: Floats, sizes: NDArray[np.uint32] | None, as_captured: bool
    ) -> Traffic: ...
    def findings(self) -> _Findings: ...
    def streams(self) -> _Fields: ...
    def times(self) -> Floats: ...
    def sizes(self) -> NDArray[np.int64] | None: ...

def size(
    trace: Traffic,
    given: tuple[str | None, float | None, str | None],
    changes: tuple[str, float | None, float | None],
    progress: _Progress,
) -> _Fields: ...

@final
class Scenario:
    def __new__(cls, json: str) -> Scenario: ...

@final
class Ensemble:
    def __new__(
        cls,
        scenario: Scenario,
        replications: int,
        warmup: float,
        duration: float | None,
        step: float | None,
        seed: int,
        threads: int | None,
    ) -> Ensemble: ...
    def simulate(
        self,
        series: Sequence[tuple[str, list[str] | None]],
        interval: float | None,
        progress: _Progress,
    ) -> _Fields: ...
    def sweep(
        self,
        link: str | None,
        buffers: Sequence[int] | None,
        targets: tuple[float | None, float | None, float | None],
        progress: _Progress,
    ) -> _Fields: ...
