"""The network engine beside ns-2, and beside itself at other sizes.

It needs `ns` from Debian's ns2 package. The large networks are on Cogentco if TELETRAFFIC_DATA
holds topologies/Cogentco.graphml, and otherwise on a made-up backbone of the same size.
"""

import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ns2
from harness import Row, best_seconds, build, require_close, run_ours

DURATION_S = 300
WARMUP_S = 100
REPLICATIONS = 20
BACKBONE_S = 10
GIGABYTE = 1e9


def one_link(scale: int) -> ns2.Json:
    """30 flows with a round trip of 0.1 s, and a buffer of one round trip's packets."""
    link = {
        "from": "a",
        "to": "b",
        "rate_pps": 10_000 * scale,
        "buffer_packets": 1000 * scale,
    }
    flows = {"name": "tcp", "kind": "tcp_newreno", "count": 30, "path": ["a", "b"]}
    return {
        "duration_s": DURATION_S,
        "links": [link | {"delay_s": 0.05}],
        "flows": [flows | {"start_spread_s": 1}],
    }


def ours(file: Path, warmup_s: float, replications: int, threads: int = 1) -> Any:
    return run_ours(
        "peer_tss", str(file), str(warmup_s), str(replications), str(threads)
    )


def one_link_rows(folder: Path) -> list[Row]:
    slow, fast = folder / "slow.json", folder / "fast.json"
    slow.write_text(json.dumps(one_link(1)))
    fast.write_text(json.dumps(one_link(1000)))
    base = ours(slow, WARMUP_S, REPLICATIONS)

    window = (WARMUP_S, DURATION_S)
    watched = ns2.run(
        ns2.script(one_link(1), [window], 0, ns2.JITTERS["high_jitter"], True)
    )
    theirs = ns2.measure(one_link(1), watched, window)
    require_close(
        "mean queue", base["mean_queue"], theirs["links", "a->b", "mean_queue"], 0.1
    )
    require_close(
        "goodput", base["goodput_pps"], theirs["flows", "tcp", "goodput_pps"], 0.02
    )
    # ns-2 is timed at its fastest: no monitors, no jitter and no unused headers.
    bare = ns2.script(one_link(1), [window], 0, 0, False)
    ns2_seconds = best_seconds(lambda: ns2.run(bare))

    scaled = ours(fast, WARMUP_S, REPLICATIONS)
    one, two = (ours(slow, WARMUP_S, 10 * REPLICATIONS, threads) for threads in (1, 2))
    require_close("mean queue on two threads", two["mean_queue"], one["mean_queue"], 0)
    each = base["seconds"] / REPLICATIONS
    return [
        Row("30 TCP flows, 10,000 packets/s, 300 s", "ns-2", ns2_seconds, each, 300),
        Row(
            "the same, 1,000 times the rate and buffer",
            "tss",
            each,
            scaled["seconds"] / REPLICATIONS,
            1 / 1.5,
        ),
        Row(
            "200 replications on two threads",
            "tss on one",
            one["seconds"],
            two["seconds"],
            1.8,
        ),
    ]


def made_up_backbone() -> str:
    """197 sites over two continents, each joined to its nearest earlier one, and 49 more edges."""
    rng = random.Random(0)
    sites = [
        (rng.uniform(30, 55), rng.uniform(-120, -70) if i % 2 else rng.uniform(-5, 30))
        for i in range(197)
    ]
    edges = set()
    for site in range(1, len(sites)):
        nearest = sorted(
            range(site), key=lambda other: math.dist(sites[site], sites[other])
        )
        edges |= {(site, other) for other in nearest[: 2 if site % 4 == 0 else 1]}
    keys = "".join(
        f'<key id="{name}" for="node" attr.name="{name}" attr.type="double"/>'
        for name in ("Latitude", "Longitude")
    )
    nodes = "".join(
        f'<node id="{index}"><data key="Latitude">{north}</data><data key="Longitude">{east}</data></node>'
        for index, (north, east) in enumerate(sites)
    )
    lines = "".join(f'<edge source="{a}" target="{b}"/>' for a, b in sorted(edges))
    return f'<graphml>{keys}<graph edgedefault="undirected">{nodes}{lines}</graph></graphml>'


def backbone_rows(folder: Path) -> list[Row]:
    graph = Path(os.environ.get("TELETRAFFIC_DATA", "")) / "topologies/Cogentco.graphml"
    if not graph.exists():
        graph = folder / "a made-up backbone.graphml"
        graph.write_text(made_up_backbone())
    rows = []
    for flows in (100_000, 1_000_000):
        command = [
            str(build("teletraffic")),
            "scenario",
            str(graph),
            "--json",
        ]
        command += ["--flows", str(flows), "--duration", str(BACKBONE_S)]
        file = folder / f"{flows}.json"
        file.write_bytes(
            subprocess.run(command, check=True, capture_output=True).stdout
        )
        run = ours(file, 0, 1, threads=2)
        gigabytes = (run["peak_bytes"] or 0) / GIGABYTE
        print(f"{flows:,} flows on {graph.stem}: {gigabytes:.2f} GB", file=sys.stderr)
        if gigabytes > 1:
            raise SystemExit("that is more than 1 GB")
        case = f"{flows:,} TCP flows on {graph.stem}, {BACKBONE_S} s, two threads"
        rows.append(Row(case, "real time", BACKBONE_S, run["seconds"], 1))
    return rows


def compare() -> list[Row]:
    if shutil.which("ns") is None:
        raise SystemExit("ns-2 is missing: apt-get install ns2")
    with tempfile.TemporaryDirectory() as folder:
        return one_link_rows(Path(folder)) + backbone_rows(Path(folder))
