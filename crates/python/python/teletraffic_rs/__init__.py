"""Loss, delay and buffer size of a link or network, from a capture or a model.

>>> import teletraffic_rs as tt
>>> queue = tt.Queue(tt.PhaseType.exponential(2), tt.PhaseType.exponential(1), 10)
>>> round(queue.solve().loss_probability, 7)
0.0004885

Start with `size` for a capture, `Queue` for a model and `simulate` for a network.

Bad input raises `Error`. What a result cannot be relied on for is a `Finding`, which
is both issued as a warning and kept in the result's `findings`. Long calls release
the GIL and stop on Ctrl-C. They take `progress=True` to show how far they are, or a
function that gets the work completed and the total.
"""

from ._distributions import ArrivalProcess, PhaseType
from ._fits import Fit, TailFit, fit, fit_tail
from ._fractional import FluidQueue, FractionalNoise, HurstFit, hurst
from ._messages import Error, Finding
from ._native import __version__ as __version__
from ._networks import Simulation, Sweep, read_scenario, simulate, sweep
from ._queues import Queue, QueueSolution
from ._results import Estimate
from ._sizing import Recommendation, loss_curve, size
from ._slotted import SlottedQueue, SlottedSolution
from ._table import Table
from ._traces import Trace
from ._transient import TransientQueue, TransientSolution

__all__ = [
    "ArrivalProcess",
    "Error",
    "Estimate",
    "Finding",
    "Fit",
    "FluidQueue",
    "FractionalNoise",
    "HurstFit",
    "PhaseType",
    "Queue",
    "QueueSolution",
    "Recommendation",
    "Simulation",
    "SlottedQueue",
    "SlottedSolution",
    "Sweep",
    "Table",
    "TailFit",
    "Trace",
    "TransientQueue",
    "TransientSolution",
    "fit",
    "fit_tail",
    "hurst",
    "loss_curve",
    "read_scenario",
    "simulate",
    "size",
    "sweep",
]

# Tracebacks and pickles then use the public names, and the private modules may move.
for _name in __all__:
    globals()[_name].__module__ = __name__
del _name
