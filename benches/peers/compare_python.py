"""The Python package beside scipy and stochastic-rs, each called from Python."""

import numpy as np
import teletraffic_rs as tt
from compare_fbm import HURST, STEPS, roughness
from compare_phph1n import peers, solved_cases
from harness import Row, best_seconds, require_close
from stochastic_rs import PyFgn


def queue() -> Row:
    case = solved_cases()["paper example 2, N=80"]
    gaps, service = (
        tt.PhaseType(case[name]["initial"], case[name]["generator"])
        for name in ("arrivals", "service")
    )
    solve = tt.Queue(gaps, service, case["capacity"]).solve
    seconds = {}
    for name, peer in peers(case).items():
        if name.startswith("scipy"):
            weights = peer()
            mean = float(np.average(np.arange(len(weights)), weights=weights))
            require_close(name, solve().mean_number, mean, 1e-7)
            seconds[name] = best_seconds(peer)
    best = min(seconds, key=seconds.__getitem__)
    job = "from Python: PH/PH/1/N, 16 × 10 phases, N = 80"
    return Row(job, best, seconds[best], best_seconds(solve), 100)


def noise() -> Row:
    ours = tt.FractionalNoise(HURST, STEPS)
    peer = PyFgn(HURST, STEPS, t=float(STEPS))
    for lag in (1, 10):
        both = roughness(ours.sample(seed=1), lag), roughness(peer.sample(), lag)
        require_close(f"roughness at lag {lag}", *both, 0.05)
    times = best_seconds(peer.sample), best_seconds(ours.sample)
    job = "from Python: exact noise, a path of 2¹⁶"
    return Row(job, "stochastic-rs 2.6.0", *times, 2)


def compare() -> list[Row]:
    return [queue(), noise()]
