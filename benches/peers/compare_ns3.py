"""The network engine's Linux stack beside ns-3, and the cost of a sweep.

It needs g++ and Debian's libns3-dev.
"""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from compare_tss import ours
from harness import ROOT, Row, best_seconds, build, require_close

REFERENCES = ROOT / "crates/tss/tests/ns3"
TARGETS = {
    "newreno-1bdp": 1000,
    "cubic-1bdp": 1000,
    "codel-newreno": 1000,
    "pie-cubic": 1000,
    "dctcp-2": 100,
    "dctcp-40": 100,
}
REPLICATIONS = 10
CONTROLS = {"tcp_newreno": "LinuxReno", "tcp_cubic": "Cubic", "tcp_dctcp": "Dctcp"}
QUEUES = {"droptail": "Fifo", "codel": "CoDel", "pie": "Pie", "step_mark": "Red"}
MODULES = [
    "core",
    "network",
    "internet",
    "applications",
    "point-to-point",
    "traffic-control",
]


def arguments(reference: Any) -> list[str]:
    """The command line of one_link.cc for a reference with one link and one group."""
    scenario = reference["scenario"]
    [link], [group] = scenario["links"], scenario["flows"]
    queue = QUEUES[link.get("queue", "droptail")] + "QueueDisc"
    attributes = {
        "PointToPointNetDevice::DataRate": f"{link['rate_bps']:.0f}bps",
        "PointToPointChannel::Delay": f"{link['delay_s']}s",
        f"{queue}::MaxSize": f"{link['buffer_packets']}p",
        "TcpL4Protocol::SocketType": "ns3::Tcp" + CONTROLS[group["kind"]],
        "TcpL4Protocol::RecoveryType": "ns3::TcpClassicRecovery",
        "TcpSocket::SndBufSize": 1 << 20,
        "TcpSocket::RcvBufSize": 1 << 22,
        "TcpSocket::DelAckTimeout": "40ms",
        "TcpSocketBase::MinRto": "200ms",
        "TcpSocketBase::Timestamp": "false",
    }
    if threshold := link.get("mark_threshold_packets"):
        # RED without averaging, and with both thresholds alike, marks above a step.
        step = {"QW": 1, "MinTh": threshold, "MaxTh": threshold, "Gentle": "false"}
        step |= {"UseEcn": "true", "UseHardDrop": "false"}
        attributes |= {f"{queue}::{name}": value for name, value in step.items()}
    return [
        f"--queue=ns3::{queue}",
        f"--flows={group['count']}",
        f"--spread={group['start_spread_s']}",
        f"--warmup={reference['warmup_s']}",
        f"--duration={scenario['duration_s']}",
        *(f"--ns3::{name}={value}" for name, value in attributes.items()),
    ]


def reference_row(name: str, program: Path) -> Row:
    reference = json.loads((REFERENCES / f"{name}.json").read_text())
    file = program.with_name(f"{name}.json")
    file.write_text(json.dumps(reference["scenario"]))
    run = ours(file, reference["warmup_s"], REPLICATIONS)

    def theirs() -> None:
        printed = subprocess.check_output([program, *arguments(reference)])
        require_close(f"{name}: goodput", run["goodput_pps"], float(printed), 0.02)

    seconds = run["seconds"] / REPLICATIONS
    return Row(f"`{name}`", "ns-3", best_seconds(theirs, 2), seconds, TARGETS[name])


def scenario_file(path: Path, scale: int, flows: int, queue: str) -> Path:
    """CUBIC for 60 s with a round trip of 0.1 s, at 10,000 packets a second times `scale`."""
    link = {"from": "a", "to": "b", "delay_s": 0.05, "queue": queue}
    sizes = {"rate_pps": 10_000 * scale, "buffer_packets": 1000 * scale}
    group = {"name": "tcp", "kind": "tcp_cubic", "path": ["a", "b"]}
    scenario = {
        "duration_s": 60,
        "stack": "linux",
        "links": [link | sizes],
        "flows": [group | {"count": flows, "start_spread_s": 1}],
    }
    path.write_text(json.dumps(scenario))
    return path


def own_rows(file: Path) -> list[Row]:
    slow, fast = (
        ours(scenario_file(file, scale, 30, "fq_codel"), 0, REPLICATIONS)["seconds"]
        / REPLICATIONS
        for scale in (1, 1000)
    )
    sweep = [
        str(build("teletraffic")),
        "sweep",
        str(scenario_file(file, 1, 100, "droptail")),
    ]
    seconds = best_seconds(
        lambda: subprocess.run(sweep, check=True, capture_output=True)
    )
    return [
        Row(
            "30 flows under FQ-CoDel at 1,000 times the rate",
            "tss",
            slow,
            fast,
            1 / 1.5,
        ),
        Row("`sweep` of 20 buffers, 100 flows, 60 s", "time allowed", 1, seconds, 1),
    ]


def compare() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        program, source = (
            Path(folder) / "one_link",
            Path(__file__).with_name("one_link.cc"),
        )
        libraries = [f"-lns3-{module}" for module in MODULES]
        subprocess.run(
            ["g++", "-std=c++17", "-O2", str(source), "-o", str(program), *libraries],
            check=True,
        )
        rows = [reference_row(name, program) for name in TARGETS]
        return rows + own_rows(Path(folder) / "scenario.json")
