"""From a capture to a buffer, and on to a sweep of that buffer under TCP.

python capture_to_buffer.py capture.pcap --link 10Mbps --loss 1e-3 --plot buffer.png

It needs matplotlib. Without a capture it takes the repository's synthetic trace.
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import teletraffic_rs as tt
from matplotlib.axes import Axes

SAMPLE = Path(__file__).parents[2] / "teletraffic/samples/bursty-trace.csv"


def tcp_scenario(link_bps: float, flows: int, round_trip_s: float) -> dict[str, object]:
    """The same link, with senders that slow down when it loses packets."""
    ends = {"from": "here", "to": "there"}
    link = {"rate_bps": link_bps, "buffer_packets": 1, "delay_s": round_trip_s / 2}
    senders = {"name": "bulk", "kind": "tcp_cubic", "count": flows, "start_spread_s": 1}
    return {
        "duration_s": 120,
        "stack": "linux",
        "links": [ends | link],
        "flows": [ends | senders],
    }


def draw_loss(axes: Axes, curve: tt.Table, loss: float, capacity: int) -> None:
    packets, losses = curve["capacity"], curve["loss_probability"]
    shown = ~curve["extrapolated"]
    axes.semilogy(packets[shown], losses[shown], "C0", label="replay")
    # The dashes begin at the replay's last point.
    rest = slice(max(shown.sum() - 1, 0), None)
    axes.semilogy(packets[rest], losses[rest], "C0--", label="extrapolated")
    axes.axhline(loss, color="gray", linestyle=":", label="target")
    axes.axvline(capacity, color="C3", label=f"{capacity} packets")
    axes.set(title="The capture", xlabel="buffer (packets)", ylabel="loss")
    axes.legend()


def draw_sweep(axes: Axes, sweep: tt.Sweep, utilization: float) -> None:
    points = sweep.points
    packets, mean = points["buffer_packets"], points["utilization"]
    half = points["utilization_ci95"]
    axes.semilogx(packets, mean, "C0", label="mean and 95% interval")
    axes.fill_between(packets, mean - half, mean + half, color="C0", alpha=0.2)
    axes.axhline(utilization, color="gray", linestyle=":", label="target")
    if (found := sweep.buffer_packets) is not None:
        axes.axvline(found, color="C3", label=f"{found} packets")
    axes.set(title="Under TCP", xlabel="buffer (packets)", ylabel="utilization")
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("capture", nargs="*", default=[SAMPLE])
    parser.add_argument("--link", default="10Mbps")
    parser.add_argument("--loss", type=float, default=1e-3)
    parser.add_argument("--flows", type=int, default=2)
    parser.add_argument("--round-trip", type=float, default=0.1, help="seconds")
    parser.add_argument("--utilization", type=float, default=0.98)
    parser.add_argument("--plot", help="a file, in place of a window")
    args = parser.parse_args()

    trace = tt.Trace.read(args.capture)
    sized = tt.size(trace, link=args.link, loss=args.loss)
    print(sized)
    if sized.link_bps is None:
        parser.error("TCP needs a --link in bits a second")
    capacities = np.unique(np.linspace(1, 2 * sized.capacity, 40).round())
    curve = tt.loss_curve(trace, link=args.link, capacities=capacities)

    scenario = tcp_scenario(sized.link_bps, args.flows, args.round_trip)
    sweep = tt.sweep(scenario, utilization=args.utilization, warmup=20, progress=True)
    print(f"{args.flows} TCP flows need {sweep.buffer_packets} packets")

    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
    draw_loss(left, curve, args.loss, sized.capacity)
    draw_sweep(right, sweep, args.utilization)
    if args.plot:
        figure.savefig(args.plot)
    else:
        plt.show()


if __name__ == "__main__":
    main()
