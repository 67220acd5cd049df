"""Run a scenario file in ns-2 and print a reference in the format of crates/tss/tests/ns2.

    python3 benches/peers/ns2.py SCENARIO.json --window 100,300 --replications 10

It covers what ns-2 can express: explicit paths, deterministic service, drop-tail and
RED queues, random loss, NewReno, CUBIC, and constant or Poisson UDP.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Window = tuple[float, float]

PACKET_BYTES = 1000
SAMPLE_S = 0.0497
"""No multiple of a service time, so that samples do not lock onto departures."""
JITTERS = {"low_jitter": 1.0, "high_jitter": 10.0}
"""The longest pause before a send, in service times of the path's slowest link."""

PREAMBLE = """
remove-all-packet-headers
add-packet-header Flags IP TCP RTP
set ns [new Simulator]
$ns rtproto Manual
foreach {name value} {window_ 1000000 minrto_ 0.2 syn_ false delay_growth_ false useHeaders_ false} {
    Agent/TCP set $name $value
}
foreach {name value} {bytes_ false queue_in_bytes_ false wait_ false mean_pktsize_ 1000} {
    Queue/RED set $name $value
}
proc return_path {delay node} {
    set queue [new Queue/DropTail]
    set line [new DelayLink]
    $queue set limit_ 1000000
    $line set bandwidth_ 1e15
    $line set delay_ $delay
    $queue target $line
    $line target [$node entry]
    return $queue
}
"""


def link_name(link: Json) -> str:
    return f"{link['from']}->{link['to']}"


def link_lines(link: Json, monitored: bool) -> list[str]:
    ends = f"$node({link['from']}) $node({link['to']})"
    if (
        link.get("service_scv")
        or {"rate_schedule", "outages", "rate_bps"} & link.keys()
    ):
        raise SystemExit(
            f"link {link_name(link)} needs more than this translator offers"
        )
    red = link.get("red")
    lines = []
    if red:
        settings = {
            "thresh_": red["min_threshold_packets"],
            "maxthresh_": red["max_threshold_packets"],
            "linterm_": 1 / red["max_p"],
            "q_weight_": red.get("ewma_weight", 0.002),
            "gentle_": int(red.get("gentle", True)),
            "setbit_": int(red.get("ecn", False)),
        }
        lines += [f"Queue/RED set {name} {value}" for name, value in settings.items()]
    bits = link["rate_pps"] * PACKET_BYTES * 8
    kind = "RED" if red else "DropTail"
    lines.append(f"$ns simplex-link {ends} {bits} {link.get('delay_s', 0)} {kind}")
    # A drop-tail queue of ns-2 holds one packet fewer than its limit.
    lines.append(f"$ns queue-limit {ends} {link['buffer_packets'] + (not red)}")
    if monitored:
        lines.append(f"set monitor({link_name(link)}) [$ns monitor-queue {ends} 0]")
    if link.get("loss_probability"):
        lines += [
            "set errors [new ErrorModel]",
            f"$errors set rate_ {link['loss_probability']}",
            "$errors unit pkt",
            "$errors ranvar [new RandomVariable/Uniform]",
            f"[$ns link {ends}] errormodule $errors",
            f"$errors drop-target [set corrupted({link_name(link)}) [new Agent/LossMonitor]]",
        ]
    return lines


def flow_lines(group: Json, jitter_s: float, duration_s: float) -> list[str]:
    """The commands that make one flow of the group."""
    name, path = group["name"], group["path"]
    extras = {"transfers", "adaptive", "rate_schedule"} & group.keys()
    if extras or group.get("scv", 1) not in (0, 1):
        raise SystemExit(f"flow group {name} needs more than this translator offers")
    if group["kind"] == "udp":
        rate = group["rate_pps"]
        sender, sink = "UDP", "LossMonitor"
        setup = ["$agent set packetSize_ 2000"]
        if group.get("scv", 1) == 0:
            setup += ["set app [new Application/Traffic/CBR]"]
            setup += [f"$app set rate_ {rate * PACKET_BYTES * 8}"]
        else:
            setup += ["set app [new Application/Traffic/Exponential]"]
            setup += ["$app set burst_time_ 0", "$app set rate_ 1e12"]
            setup += [f"$app set idle_time_ {1 / rate}"]
        setup += [f"$app set packetSize_ {PACKET_BYTES}", "$app attach-agent $agent"]
        setup += [f"lappend sinks({name}) $sink"]
    else:
        cubic = group["kind"] == "tcp_cubic"
        sender, sink = (
            ("TCP/Linux", "TCPSink/Sack1") if cubic else ("TCP/Newreno", "TCPSink")
        )
        setup = [
            f"$agent set overhead_ {jitter_s}",
            f"$agent set ecn_ {int(group.get('ecn', False))}",
            f"$sink target $back({name})",
            "set app [$agent attach-app FTP]",
            f"lappend senders({name}) $agent",
        ]
        if cubic:
            # The agent predates RFC 9438, whose decrease factor is 0.7 = 717/1024.
            setup += ["$agent set timestamps_ true", "$sink set ts_echo_rfc1323_ true"]
            setup += ['$ns at 0 "$agent select_ca cubic"']
            setup += ['$ns at 0 "$agent set_ca_default_param cubic beta 717"']
    start = f"{group.get('start_s', 0)} + [$defaultRNG uniform 0 1] * {group.get('start_spread_s', 0)}"
    return [
        f"set agent [new Agent/{sender}]",
        f"set sink [new Agent/{sink}]",
        f"$ns attach-agent $node({path[0]}) $agent",
        f"$ns attach-agent $node({path[-1]}) $sink",
        "$ns connect $agent $sink",
        *setup,
        f'$ns at [expr {start} + 1e-9] "$app start"',
        f'$ns at {group.get("stop_s", duration_s)} "$app stop"',
    ]


def group_lines(scenario: Json, jitter: float) -> list[str]:
    links = {(link["from"], link["to"]): link for link in scenario["links"]}
    next_hops: dict[tuple[str, str], str] = {}
    lines = []
    for group in scenario["flows"]:
        path = group.get("path") or sys.exit(f"flow group {group['name']} needs a path")
        for here, there in pairwise(path):
            if next_hops.setdefault((here, path[-1]), there) != there:
                raise SystemExit(
                    f"ns-2 routes by destination: {group['name']} cannot differ"
                )
        hops = [links[hop] for hop in pairwise(path)]
        reverse = group.get(
            "reverse_delay_s", sum(hop.get("delay_s", 0) for hop in hops)
        )
        reverse += group.get("access_delay_s", 0)
        jitter_s = jitter / min(hop["rate_pps"] for hop in hops)
        lines.append(
            f"set back({group['name']}) [return_path {reverse} $node({path[0]})]"
        )
        lines += flow_lines(group, jitter_s, scenario["duration_s"]) * group.get(
            "count", 1
        )
    for (here, end), there in next_hops.items():
        head = f"[[$ns link $node({here}) $node({there})] head]"
        lines.append(
            f"[$node({here}) get-module Manual] add-route [$node({end}) id] {head}"
        )
    return lines


REPORTS = """
proc sample {} {
    global ns monitor
    foreach name [array names monitor] {
        puts "queue [$ns now] $name [$monitor($name) set pkts_]"
    }
    $ns at [expr [$ns now] + %s] sample
}
proc count {time} {
    global monitor corrupted senders sinks
    foreach name [array names monitor] {
        foreach key {parrivals_ pdepartures_ pdrops_} {
            puts "$key $time $name [$monitor($name) set $key]"
        }
    }
    foreach {name counter} [array get corrupted] {
        foreach key {parrivals_ pdrops_} { puts "$key $time $name [$counter set npkts_]" }
    }
    foreach {agents key} {senders ack_ senders nrexmit_ sinks npkts_} {
        foreach {name list} [array get $agents] {
            set sum 0
            foreach agent $list { incr sum [$agent set $key] }
            puts "$key $time $name $sum"
        }
    }
}
"""


def script(
    scenario: Json, windows: list[Window], seed: int, jitter: float, monitored: bool
) -> str:
    """The scenario as an OTcl program. Without monitors it reports only on flows."""
    nodes = dict.fromkeys(
        link[end] for link in scenario["links"] for end in ("from", "to")
    )
    lines = [PREAMBLE, REPORTS % SAMPLE_S, f"$defaultRNG seed {7919 * seed + 1}"]
    lines += [f"set node({name}) [$ns node]" for name in nodes]
    for link in scenario["links"]:
        lines += link_lines(link, monitored)
    lines += group_lines(scenario, jitter)
    edges = sorted({edge for window in windows for edge in window})
    lines += [f'$ns at {edge} "count {edge}"' for edge in edges]
    if monitored:
        lines.append(f"$ns at {edges[0]} sample")
    lines += [f'$ns at {scenario["duration_s"] + 1e-6} "exit 0"', "$ns run"]
    return "\n".join(lines) + "\n"


def run(program: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "scenario.tcl"
        file.write_text(program)
        return subprocess.run(
            ["ns", file], check=True, stdout=subprocess.PIPE, text=True
        ).stdout


def measure(
    scenario: Json, output: str, window: Window
) -> dict[tuple[str, str, str], float]:
    """One replication's time averages, by (links or flows, name, measure)."""
    start, end = window
    queues: dict[str, list[float]] = {}
    counts: dict[tuple[str, str], float] = {}
    for fields in map(str.split, output.splitlines()):
        if len(fields) != 4 or not fields[3].lstrip("-").isdigit():
            continue
        key, time, name, value = (
            fields[0],
            float(fields[1]),
            fields[2],
            float(fields[3]),
        )
        if key == "queue" and start <= time < end:
            queues.setdefault(name, []).append(value)
        elif key != "queue" and time in window:
            counts[key, name] = counts.get((key, name), 0) + (
                value if time == end else -value
            )
    found = {}
    for link in scenario["links"]:
        name = link_name(link)
        if counts.get(("parrivals_", name)):
            capacity = link["rate_pps"] * (end - start)
            found["links", name, "mean_queue"] = statistics.fmean(queues[name])
            found["links", name, "std_queue"] = statistics.pstdev(queues[name])
            found["links", name, "utilisation"] = (
                counts["pdepartures_", name] / capacity
            )
            found["links", name, "loss_ratio"] = (
                counts["pdrops_", name] / counts["parrivals_", name]
            )
    for group in scenario["flows"]:
        name = group["name"]
        if group.get("start_s", 0) < end and group.get("stop_s", end) > start:
            delivered = counts["npkts_" if group["kind"] == "udp" else "ack_", name]
            timeouts = counts.get(("nrexmit_", name), 0) / group.get("count", 1)
            found["flows", name, "goodput_pps"] = delivered / (end - start)
            found["flows", name, "timeouts_per_flow_per_s"] = timeouts / (end - start)
    return found


def summarize(scenario: Json, outputs: list[str], window: Window) -> Json:
    runs = [measure(scenario, output, window) for output in outputs]
    summary: Json = {"from_s": window[0], "to_s": window[1], "links": {}, "flows": {}}
    for table, name, key in runs[0]:
        values = [found.get((table, name, key), 0.0) for found in runs]
        ci95 = 1.96 * statistics.stdev(values) / len(values) ** 0.5
        summary[table].setdefault(name, {})[key] = {
            "mean": float(f"{statistics.fmean(values):.4g}"),
            "ci95": float(f"{ci95:.2g}"),
        }
    return summary


def reference(scenario: Json, windows: list[Window], replications: int) -> Json:
    """Both edges of the band."""
    result: Json = {"scenario": scenario, "replications": replications}
    for label, jitter in JITTERS.items():
        outputs = [
            run(script(scenario, windows, seed, jitter, True))
            for seed in range(replications)
        ]
        result[label] = {
            "windows": [summarize(scenario, outputs, window) for window in windows]
        }
    return result


def parse_window(text: str) -> Window:
    start, end = text.split(",")
    return float(start), float(end)


def main() -> None:
    parser = argparse.ArgumentParser(description="Run a scenario in ns-2.")
    parser.add_argument(
        "scenario", type=Path, help="a JSON scenario, or a reference to run again"
    )
    parser.add_argument("--window", type=parse_window, action="append", required=True)
    parser.add_argument("--replications", type=int, default=10)
    arguments = parser.parse_args()
    file = json.loads(arguments.scenario.read_text())
    result = reference(
        file.get("scenario", file), arguments.window, arguments.replications
    )
    print(json.dumps(result, separators=(",", ":")))


if __name__ == "__main__":
    main()
