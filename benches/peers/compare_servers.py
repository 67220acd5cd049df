"""Queues with many servers beside scipy's sparse LU, and their waits beside Ciw."""

import json
import math
import time
from typing import Any

import ciw
import numpy as np
from compare_phph1n import Blocks, Matrix, balance_equations, by_sparse_lu
from harness import Row, best_seconds, require_close, run_ours

Time = dict[str, Any]


def erlang(phases: int, mean: float) -> Time:
    generator = (np.eye(phases, k=1) - np.eye(phases)) * phases / mean
    return {"initial": np.eye(phases)[0].tolist(), "generator": generator.tolist()}


def hyperexponential(mean: float, scv: float) -> Time:
    """Two phases that each bring half of the mean."""
    share = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
    shares = np.array([share, 1 - share])
    generator = np.diag(-2 * shares / mean)
    return {"initial": shares.tolist(), "generator": generator.tolist()}


def stored(gaps: Time, service: Time | float, **settings: Any) -> str:
    model = (
        {"renewal_constant": {"arrivals": gaps, "service_time": service}}
        if isinstance(service, float)
        else {"renewal": {"arrivals": gaps, "service": service}}
    )
    size = {} if "capacity" in settings else {"infinite_capacity": True}
    return json.dumps({"model": model, **size, **settings})


def pool_blocks(gaps: Time, service: Time, servers: int, capacity: int) -> Blocks:
    """For a hyperexponential service: the state counts the servers in phase 1."""
    hidden, shares = np.array(gaps["generator"]), service["initial"]
    arrival = np.outer(-hidden.sum(axis=1), gaps["initial"])
    rates, same_gap = -np.diag(service["generator"]), np.eye(len(hidden))

    def start(busy: int) -> Matrix:
        first, second = (np.eye(busy + 1, busy + 2, k=k) for k in (0, 1))
        return np.array(shares[0] * first + shares[1] * second)

    def end(busy: int) -> Matrix:
        count = np.arange(busy + 1)[:, None]
        first, second = (np.eye(busy + 1, busy, k=k) for k in (0, -1))
        return np.array((busy - count) * rates[0] * first + count * rates[1] * second)

    up, within, down = [], [], []
    for number in range(capacity + 1):
        busy = min(number, servers)
        same = np.eye(busy + 1)
        leaving = np.kron(np.diag(end(busy).sum(axis=1)), same_gap)
        within.append(np.kron(same, hidden) - leaving)
        up.append(np.kron(start(busy) if number < servers else same, arrival))
        ending = end(busy) @ start(busy - 1) if number > servers else end(busy)
        down.append(np.kron(ending, same_gap).astype(np.float64))
    within[-1] += up.pop()
    return Blocks(up, within, down[1:])


def against_sparse_lu() -> Row:
    gaps, service = erlang(2, 1 / 45), hyperexponential(1.0, 4.0)
    queue = stored(gaps, service, servers=50, capacity=500)
    ours = run_ours("peer_phph1n", queue)["direct"]
    chain = pool_blocks(gaps, service, 50, 500)
    equations = balance_equations(chain)
    matrix, column = equations[1:, 1:], equations[1:, [0]].toarray().ravel()

    def seconds(order: str) -> float:
        weights = by_sparse_lu(chain, matrix, column, order)
        mean = float(np.average(np.arange(len(weights)), weights=weights))
        require_close("scipy", ours["mean_number"], mean, 1e-7)
        return best_seconds(lambda: by_sparse_lu(chain, matrix, column, order))

    best = min(map(seconds, ("COLAMD", "NATURAL", "MMD_AT_PLUS_A")))
    peer = "scipy `splu`, the fastest of three orders"
    return Row("E2/H2/50/500", peer, best, ours["seconds"], 10.0)


def within_time_allowed() -> list[Row]:
    unit = erlang(1, 1.0)
    queue = stored(erlang(1, 1e-4), unit, servers=10_000, patience=1.0)
    seconds = run_ours("peer_phph1n", queue)["direct"]["seconds"]
    rows = [Row("Erlang A with 10,000 servers", "time allowed", 0.01, seconds, 1.0)]
    stiff = hyperexponential(1.0, 1000.0)
    for name, gaps, service, servers in (
        ("M/E50/1", unit, erlang(50, 1.0), 1),
        ("M/H2/1 with SCV 1,000", unit, stiff, 1),
        ("E2/H2/50", erlang(2, 1 / 50), hyperexponential(1.0, 4.0), 50),
    ):
        queue = stored(gaps, service, servers=servers, capacity=100_000)
        seconds = run_ours("peer_phph1n", queue, "1")["waits"]["seconds"]
        job = f"solve and a quantile of the wait, {name}, load 1, N = 100,000"
        rows.append(Row(job, "time allowed", 1.0, seconds, 1.0))
    return rows


def drawn(time: Time | float) -> Any:
    if isinstance(time, float):
        return ciw.dists.Deterministic(time)
    rates = (-np.diag(time["generator"])).tolist()
    if time["initial"][0] == 1.0:
        return ciw.dists.Gamma(len(rates), 1 / rates[0])
    return ciw.dists.HyperExponential(rates, time["initial"])


def simulated(network: Any, seed: int, within: float, quantile: float) -> list[float]:
    """The service level, mean wait, abandonment and the share up to `quantile`."""
    ciw.seed(seed)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(11_000, method="Arrive")
    # The first arrivals find the queue empty, and the last have not left yet.
    records = [r for r in simulation.get_all_records() if 500 < r.id_number <= 10_500]
    kinds = np.array([record.record_type for record in records])
    waits = np.array([record.waiting_time for record in records])
    accepted = waits[kinds != "rejection"]
    return [
        float(np.mean((kinds == "service") & (waits <= within))),
        float(accepted.mean()),
        float(np.mean(kinds == "renege")),
        float(np.mean(accepted <= quantile)),
    ]


def against_ciw(name: str, gaps: Time, service: Time | float, **settings: Any) -> Row:
    within, servers = 0.5, settings.get("servers", 1)
    ours = run_ours("peer_phph1n", stored(gaps, service, **settings), str(within))
    direct, waits = ours["direct"], ours["waits"]
    patience = settings.get("patience")
    network = ciw.create_network(
        arrival_distributions=[drawn(gaps)],
        service_distributions=[drawn(service)],
        number_of_servers=[servers],
        queue_capacities=[settings.get("capacity", math.inf) - servers],
        reneging_time_distributions=[patience and ciw.dists.Exponential(1 / patience)],
    )
    begun = time.perf_counter()
    runs = np.array(
        [simulated(network, k, within, waits["quantile"]) for k in range(30)]
    )
    seconds = time.perf_counter() - begun
    means, errors = runs.mean(axis=0), runs.std(axis=0, ddof=1) / math.sqrt(len(runs))
    exact = [waits["service_level"], direct["mean_wait"]]
    exact += [direct["abandonment_probability"], 0.9]
    # Four standard errors give a false alarm in about one check of 2,500.
    if np.any(np.abs(means - exact) > 4 * errors):
        raise SystemExit(f"{name}: we have {exact}, Ciw has {means} ± {errors}")
    return Row(f"waits of {name}", "Ciw, 300,000 arrivals", seconds, waits["seconds"])


def compare() -> list[Row]:
    varied = hyperexponential(1.0, 4.0)
    bursty, steady = hyperexponential(0.18, 3.0), erlang(3, 1.0)
    impatient = {"servers": 6, "capacity": 20, "patience": 2.0}
    return [
        against_sparse_lu(),
        *within_time_allowed(),
        against_ciw("H2/E3/6/20 with abandonment", bursty, steady, **impatient),
        against_ciw("E2/H2/8, infinite", erlang(2, 0.16), varied, servers=8),
        against_ciw("H2/D/1/12", hyperexponential(1.2, 3.0), 1.0, capacity=12),
    ]
