"""Each table of `teletraffic_rs` keeps its columns, and the first stays first."""

from pathlib import Path

import pytest
import teletraffic_rs as tt

SAMPLES = Path(__file__).parent.parent / "samples"
LINK_MEASURES = (
    "utilization loss_ratio queueing_delay_s mean_queue std_queue mark_ratio "
    "throughput_pps"
)

pytestmark = pytest.mark.filterwarnings("ignore::teletraffic_rs.Finding")


def assert_has(table: tt.Table, plain: str, estimates: str = "") -> None:
    """An estimate has a second column for its interval."""
    pairs = [name + end for name in estimates.split() for end in ("", "_ci95")]
    assert table.columns[0] == plain.split()[0]
    assert {*plain.split(), *pairs} <= set(table.columns)


def test_traces_and_their_sizing() -> None:
    trace = tt.Trace.read(SAMPLES / "packets.csv")
    assert_has(trace.streams, "name packets bytes duration_s")
    assert_has(
        tt.size(trace, link="10Mbps", loss=0.1).streams,
        "name packets load capacity capacity_bytes loss_probability link_bps link_pps",
    )
    curve = tt.loss_curve(trace, link="10Mbps", capacities=[2])
    assert_has(curve, "capacity loss_probability extrapolated")


def test_single_queues_and_series() -> None:
    sizes = tt.SlottedQueue(0.8, 4, 20).solve().sizes
    assert_has(sizes, "bytes share loss_probability mean_delay")
    queue = tt.TransientQueue(arrival_rate=1, service_rate=1, capacity=5)
    assert_has(
        queue.over_time([1]),
        "time mean variance quantile_05 median quantile_95 empty_probability "
        "loss_probability expected_losses overflow_probability",
    )
    fit = tt.hurst(SAMPLES / "series-with-outlier.txt")
    assert_has(fit.anomalies, "start stop kind")


def test_networks() -> None:
    scenario = SAMPLES / "scenario-1.toml"
    run = tt.simulate(scenario, replications=2, series="queue", interval=5)
    assert_has(run.links, "name", LINK_MEASURES)
    assert_has(
        run.flows,
        "name stack",
        "goodput_pps loss_ratio round_trip_s mean_window timeouts_per_flow_per_s",
    )
    assert_has(run.transfers, "name completed p50_s p90_s p99_s", "completion_time_s")
    assert_has(run.series, "time_s name quantity mean ci95 p05 p50 p95")
    sweep = tt.sweep(scenario, link="a->b", buffers=[100], replications=2)
    assert_has(sweep.points, "buffer_packets", LINK_MEASURES)


def test_stored_distributions_open_and_keep_their_keys() -> None:
    time = tt.PhaseType.read(SAMPLES / "distribution-1.json")
    assert time.mean == pytest.approx(1.625)
    assert {"initial", "generator"} <= set(time.to_dict())
    process = tt.ArrivalProcess.read(SAMPLES / "arrival-process-1.json")
    assert process.rate == pytest.approx(2.0)
    assert {"hidden", "arrivals"} <= set(process.to_dict())
