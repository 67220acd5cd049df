"""The PH/PH/1/N queue beside three general solvers of the same chain."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from harness import ROOT, Row, best_seconds, require_close, run_ours
from line_solver.api.mam.ldqbd import ldqbd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Matrix = NDArray[np.float64]
EXAMPLES = {
    "paper example 1, load 0.8": "16 × 3 phases, N = 50",
    "paper example 2, N=80": "16 × 10 phases, N = 80",
}


@dataclass(frozen=True)
class Blocks:
    """The generator by levels: steps up from each, within each, and down to each."""

    up: list[Matrix]
    within: list[Matrix]
    down: list[Matrix]


def blocks(case: dict[str, Any]) -> Blocks:
    (tau, gaps), (sigma, service) = (
        (np.array([case[name]["initial"]]), np.array(case[name]["generator"]))
        for name in ("arrivals", "service")
    )
    arrival = -gaps.sum(axis=1, keepdims=True) @ tau
    ending = -service.sum(axis=1, keepdims=True)
    same_gap, same_service = np.eye(len(gaps)), np.eye(len(service))
    up = np.kron(arrival, same_service)
    within = np.kron(gaps, same_service) + np.kron(same_gap, service)
    down = np.kron(same_gap, ending @ sigma)
    inner = case["capacity"] - 1
    return Blocks(
        [np.kron(arrival, sigma), *[up] * inner],
        [gaps, *[within] * inner, within + up],
        [np.kron(same_gap, ending), *[down] * inner],
    )


def by_elimination(chain: Blocks) -> Matrix:
    folded, ratios = chain.within[-1], []
    for up, within, down in zip(
        chain.up[::-1], chain.within[-2::-1], chain.down[::-1], strict=True
    ):
        ratios.append(np.linalg.solve(-folded.T, up.T).T)
        folded = within + ratios[-1] @ down
    folded[:, 0] = 1.0
    levels = [np.linalg.solve(folded.T, np.eye(len(folded))[0])]
    for ratio in reversed(ratios):
        levels.append(levels[-1] @ ratio)
    return np.array([level.sum() for level in levels])


def balance_equations(chain: Blocks) -> Any:
    count = len(chain.within)
    grid: list[list[Any]] = [[None] * count for _ in range(count)]
    for level in range(count):
        grid[level][level] = sparse.coo_array(chain.within[level])
        if level > 0:
            grid[level - 1][level] = sparse.coo_array(chain.up[level - 1])
            grid[level][level - 1] = sparse.coo_array(chain.down[level - 1])
    return sparse.block_array(grid).T.tocsc()


def by_sparse_lu(chain: Blocks, matrix: Any, column: Matrix, order: str) -> Matrix:
    states = np.append(1.0, splu(matrix, order).solve(-column))
    starts = np.cumsum([0, *(len(block) for block in chain.within[:-1])])
    return np.add.reduceat(states, starts)


def by_ldqbd(chain: Blocks) -> Matrix:
    return np.ravel(ldqbd(chain.up, chain.within, chain.down).pi)


def peers(case: dict[str, Any]) -> dict[str, Callable[[], Matrix]]:
    """Each peer is handed its matrices ready made, so their set-up is not timed."""
    chain = blocks(case)
    equations = balance_equations(chain)
    first_column = equations[1:, [0]].toarray().ravel()
    sparse_lu = partial(by_sparse_lu, chain, equations[1:, 1:], first_column)
    return {
        "scipy `splu`": partial(sparse_lu, "COLAMD"),
        "scipy `splu` in natural order": partial(sparse_lu, "NATURAL"),
        "numpy block elimination": partial(by_elimination, chain),
        "line-solver `ldqbd`": partial(by_ldqbd, chain),
    }


def solved_cases() -> dict[str, Any]:
    catalogue = ROOT / "crates/phph1n/tests/phph1n/reference.json"
    return {case["name"]: case for case in json.loads(catalogue.read_text())}


def compare() -> list[Row]:
    cases, rows = solved_cases(), []
    for name, size in EXAMPLES.items():
        model = {key: cases[name][key] for key in ("arrivals", "service")}
        queue = {"model": {"renewal": model}, "capacity": cases[name]["capacity"]}
        ours = run_ours("peer_phph1n", json.dumps(queue), "iteration")
        seconds = {}
        for peer, solve in peers(cases[name]).items():
            weights = solve()
            mean = float(np.average(np.arange(len(weights)), weights=weights))
            require_close(peer, ours["direct"]["mean_number"], mean, 1e-7)
            require_close(peer, ours["iteration"]["mean_number"], mean, 1e-4)
            seconds[peer] = best_seconds(solve)
        best = min(seconds, key=seconds.__getitem__)
        for method, target in (("direct", 300.0), ("iteration", 5.0)):
            job, peer = f"PH/PH/1/N, {size}, {method}", f"{best}, the fastest tried"
            rows.append(Row(job, peer, seconds[best], ours[method]["seconds"], target))
    return rows
