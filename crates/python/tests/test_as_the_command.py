"""The package gives the command's numbers, to the last bit."""

import json

import numpy as np
import pytest
import teletraffic_rs as tt
from samples import NOISE, OFFICE, PARETO, TIMES, TRACE, two_way_capture

pytestmark = pytest.mark.filterwarnings("ignore::teletraffic_rs.Finding")


def assert_same(result, expected, keys):
    assert {key: getattr(result, key) for key in keys.split()} == {
        key: expected[key] for key in keys.split()
    }


def estimate(value):
    return {"mean": value.mean, "ci95": value.ci95}


def assert_row(row, expected):
    estimates = {key: it for key, it in expected.items() if key + "_ci95" in row}
    assert len(estimates) >= 5
    for key, it in estimates.items():
        assert (row[key], row[key + "_ci95"]) == (it["mean"], it["ci95"]), key


@pytest.mark.parametrize(
    "question",
    [
        {"link": "10Mbps", "loss": 1e-3},
        {"link": 1e7, "loss": 1e-6, "overhead": "ethernet"},
        {"link": "10Mbps", "loss": 0, "scale": 1.5},
        {"link": "1000pps", "capacity": 20, "load": 0.7},
        {"link": "10Mbps", "capacity": "4ms"},
        {"capacity": "32KiB", "loss": 1e-2, "overhead": 24},
    ],
)
def test_size(command, question):
    flags = " ".join(f"--{name} {value}" for name, value in question.items())
    expected, sized = command(f"size {TRACE} {flags}"), tt.size(TRACE, **question)
    keys = """capacity capacity_bytes capacity_s safe_capacity safe_capacity_bytes
        loss_probability extrapolated link_bps link_pps load"""
    assert_same(sized, expected, keys)
    assert_same(sized, expected["delay"], "mean_wait_s p99_wait_s")
    assert [str(finding) for finding in sized.findings] == expected["cautions"]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"stream": 2},
        {"src": "10.0.0.1", "port": 443, "protocol": "udp"},
        {"dst": "10.0.0.0/30", "mtu": 576, "ingress": "1Gbps"},
    ],
)
def test_captures(command, tmp_path, options):
    path = two_way_capture(tmp_path / "both.pcap")
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    expected = command(f"size {path} --link 3Mbps --loss 1e-2 {flags}")
    sized = tt.size(tt.Trace.read(path, **options), link="3Mbps", loss=1e-2)
    assert_same(sized, expected, "capacity capacity_bytes loss_probability")
    for key in ("packets", "capacity", "load"):
        assert sized.streams[key].tolist() == [it[key] for it in expected["streams"]]
    flaws = [it.kind for it in sized.findings if it.kind not in ("reading", "caution")]
    assert flaws == [finding["kind"] for finding in expected["findings"]]


@pytest.mark.parametrize(
    ("flags", "service", "options"),
    [
        ("erlang:10,1 --capacity 80", (10, 1), {"capacity": 80}),
        ("const:1 --capacity 9 --load 1.1", 1, {"capacity": 9, "load": 1.1}),
        ("erlang:2,1 --capacity 5 --blocked", (2, 1), {"capacity": 5, "blocked": True}),
        ("erlang:2,3 --servers 3 --capacity inf", (2, 3), {"servers": 3}),
        (
            "erlang:2,5 --servers 4 --waiting-room 6 --patience 2",
            (2, 5),
            {"servers": 4, "waiting_room": 6, "patience": 2},
        ),
    ],
)
def test_queue(command, flags, service, options):
    asked = "--quantiles 0.99 --within 0,2"
    expected = command(f"queue --arrivals scv:1.25,4 --service {flags} {asked}")
    service = tt.PhaseType.erlang(*service) if service != 1 else 1
    solution = tt.Queue(tt.PhaseType.from_mean_scv(1.25, 4), service, **options).solve()
    keys = """load loss_probability abandonment_probability blocking_probability
        no_wait_probability utilization throughput mean_number mean_wait mean_sojourn
        unlisted_probability"""
    assert_same(solution, expected, keys)
    assert solution.probabilities.tolist() == expected["probabilities"]
    assert solution.arrival_probabilities.tolist() == expected["arrival_probabilities"]
    assert solution.service_level([0, 2]).tolist() == expected["service_levels"]
    assert solution.wait_quantile(0.99) == expected["wait_quantiles"][0]["wait"]


def test_sizing_a_queue(command):
    model = f"size --arrivals exp:18 --service {PARETO}"
    gaps, service = tt.PhaseType.exponential(18), tt.PhaseType.read(PARETO)
    found = tt.Queue(gaps, service).smallest_capacity(1e-4)
    assert found == command(f"{model} --loss 1e-4")["capacity"]
    found = tt.Queue(gaps, service, 30).highest_load(loss=1e-2, mean_wait=5)
    # The command reports the load of the queue that it then solves.
    load = tt.Queue(gaps, service, 30, load=found).solve().load
    assert load == command(f"{model} --capacity 30 --loss 1e-2 --mean-wait 5")["load"]

    calls = tt.Queue(gaps, tt.PhaseType.exponential(180), patience=60)
    found = calls.fewest_servers(service_level=0.8, within=20, abandonment=0.01)
    targets = "--patience 60 --service-level 0.8 --within 20 --abandonment 0.01"
    assert (
        found
        == command(f"size --arrivals exp:18 --service exp:180 {targets}")["servers"]
    )


def test_the_command_reads_what_the_package_stores(command, tmp_path):
    bursts = tt.ArrivalProcess.mmpp([[-0.25, 0.25], [1, -1]], [0.25, 2])
    service = tt.PhaseType.hyperexponential(probabilities=[0.5, 0.5], rates=[1, 4])
    for name, model in ("a", bursts), ("s", service):
        (tmp_path / name).write_text(json.dumps(model.to_dict()))
        assert type(model).read(tmp_path / name).to_dict() == model.to_dict()
    expected = command(
        f"queue --arrivals {tmp_path}/a --service {tmp_path}/s --capacity 9"
    )
    assert_same(tt.Queue(bursts, service, 9).solve(), expected, "loss_probability")


@pytest.mark.parametrize("family", ["hyper-erlang", "coxian"])
def test_fit(command, family):
    expected = command(f"fit {TIMES} --phases 2 --family {family}")
    fit = tt.fit(TIMES, phases=2, family=family)
    assert fit.log_likelihood == expected["log_likelihood"]
    assert fit.distribution == tt.PhaseType(expected["initial"], expected["generator"])
    assert len(fit.findings) == len(expected["warnings"])


def test_fit_tail(command):
    expected = command("fit --tail weibull:0.3,1 --phases 3")
    fit = tt.fit_tail("weibull", (0.3, 1), phases=3)
    assert fit.relative_error == expected["relative_error"]
    assert fit.findings
    for finding, warning in zip(fit.findings, expected["warnings"], strict=True):
        assert warning.startswith(str(finding))


def test_slotted(command):
    line = "slotted --load 0.8 --packet 40:7,576:4,1500:1"
    expected, mix = command(f"{line} --loss 1e-3"), {40: 7, 576: 4, 1500: 1}
    buffer = tt.SlottedQueue(0.8, mix).smallest_buffer(1e-3)
    assert buffer == expected["buffer"]
    solution = tt.SlottedQueue(0.8, mix, buffer).solve()
    keys = "loss_probability byte_loss_ratio utilization mean_bytes"
    assert_same(solution, expected, keys)
    assert solution.probabilities.tolist() == expected["probabilities"]
    assert solution.mean_delay == expected["delay"]["mean"]
    assert solution.delay_quantile(0.99) == expected["delay"]["quantiles"][1]["slots"]
    assert [solution.sizes.row(size) for size in mix] == expected["sizes"]


def test_hurst(command):
    expected, fit = command(f"hurst {NOISE}"), tt.hurst(NOISE)
    for key in ("hurst", "mean", "sigma"):
        assert estimate(getattr(fit, key)) == expected[key]
    assert tt.hurst(np.loadtxt(NOISE)).hurst == fit.hurst


def test_fluid(command):
    line = "fluid --hurst 0.7 --mean 0.8 --sigma 0.3 --rate 1 --buffer 2 --paths 100"
    queue = tt.FluidQueue(hurst=0.7, mean=0.8, sigma=0.3, rate=1)
    expected = command(f"{line} --seed 7 --target 1e-3")
    overflow = queue.overflow_probability(2, paths=100, seed=7, threads=1)
    assert estimate(overflow) == expected["overflow_probability"]
    assert queue.sufficient_buffer(1e-3, seed=7) == expected["smallest_buffer"]
    expected = command(f"{line} --method crude --steps 4096")
    loss = queue.loss_probability(2, paths=100, steps=4096)
    assert estimate(loss) == expected["loss_probability"]


def test_transient(command):
    expected = command(
        """transient --arrival-rate 2000 --arrival-scv 2 --service-rate 1900
        --service-scv 0.05 --capacity 100 --initial 20 --time 0.5 --at 50,90"""
    )
    queue = tt.TransientQueue(
        arrival_rate=2000,
        arrival_scv=2,
        service_rate=1900,
        service_scv=0.05,
        capacity=100,
    )
    solution = queue.solve(0.5, initial=20)
    keys = """mean variance quantile_05 median quantile_95 empty_probability
        loss_probability expected_losses overflow_probability"""
    assert_same(solution, expected, keys)
    assert solution.cdf([50, 90]).tolist() == expected["cdf"]
    assert solution.survival([50, 90]).tolist() == expected["survival"]
    assert solution.quantile(0.5) == expected["median"]
    assert queue.over_time([0.1, 0.5], initial=20).row(0.5)["mean"] == expected["mean"]


@pytest.mark.parametrize("form", [str, tt.read_scenario])
def test_simulate(command, form):
    options = {"replications": 3, "warmup": 20, "duration": 60, "step": 0.02, "seed": 9}
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    expected = command(f"simulate {OFFICE} {flags}")
    result = tt.simulate(form(OFFICE), **options)
    assert_same(result, expected, "replications step_s")
    for table, rows in (
        (result.links, expected["links"]),
        (result.flows, expected["flows"]),
    ):
        assert table["name"].tolist() == list(rows)
        for name, row in rows.items():
            assert_row(table.row(name), row)
    web, row = expected["flows"]["web"]["transfers"], result.transfers.row("web")
    assert row["completion_time_s"] == web["completion_time_s"]["mean"]
    assert row["p99_s"] == web["completion_time_quantiles_s"]["p99"]


def test_sweep(command):
    flags = "--utilization 0.95 --loss 0.05 --delay 0.1 --warmup 45 --duration 60"
    expected = command(
        f"sweep {OFFICE} --link office->provider {flags} --buffers 9,200"
    )
    result = tt.sweep(
        OFFICE,
        link="office->provider",
        utilization=0.95,
        loss=0.05,
        delay=0.1,
        warmup=45,
        duration=60,
        buffers=[9, 200],
    )
    assert result.buffer_packets is not None
    assert_same(result, expected, "link buffer_packets bandwidth_delay_product_packets")
    for point in expected["points"]:
        assert_row(result.points.row(point["buffer_packets"]), point)
