"""Arrays and tables going in and out, checked against closed forms."""

import ipaddress
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import teletraffic_rs as tt
from samples import OFFICE, TRACE, one_link, two_way_capture

exponential = tt.PhaseType.exponential


def test_tiny_losses_keep_their_accuracy_in_any_order():
    capacities = np.array([300, 1, 10, 10])
    exact = 0.5**capacities * 0.5 / (1 - 0.5 ** (capacities + 1))
    losses = tt.Queue(exponential(2), exponential(1)).losses(capacities)
    np.testing.assert_allclose(losses, exact, rtol=1e-12)


def test_a_number_gives_a_number_and_an_array_its_shape():
    law, x = exponential(2), np.arange(12.0).reshape(3, 4).T[::-1]
    np.testing.assert_allclose(law.survival(x), np.exp(-x / 2), rtol=1e-13)
    np.testing.assert_allclose(law.pdf(x), np.exp(-x / 2) / 2, rtol=1e-13)
    np.testing.assert_allclose(law.quantile(law.cdf(x)), x, rtol=1e-9)
    assert type(law.cdf(np.float32(1))) is float
    assert law.cdf([]).shape == (0,)
    assert (law.moment(3), law.skewness) == pytest.approx((48, 2))


def test_any_layout_of_memory_is_read_right():
    packed = np.zeros(3, dtype=[("flag", "u1"), ("x", "f8")])
    packed["x"] = [1, 2, 3]
    forms = [packed["x"], np.array([1, 2, 3], ">f8"), pd.Series([1, 2, 3]), range(1, 4)]
    for form in forms:
        assert (
            exponential(1).cdf(form).tolist() == exponential(1).cdf([1, 2, 3]).tolist()
        )


def test_seeds_work_as_in_numpy():
    noise, law = tt.FractionalNoise(0.8, 64), exponential(2)
    for draw in (noise.sample, lambda seed: law.sample(64, seed=seed)):
        assert draw(seed=3).tolist() == draw(seed=3).tolist()
        assert draw(seed=None).tolist() != draw(seed=None).tolist()
        rng = np.random.default_rng(1)
        assert draw(seed=rng).tolist() != draw(seed=rng).tolist()
    # Five standard errors.
    assert law.sample(100_000, seed=1).mean() == pytest.approx(2, abs=0.032)


@pytest.mark.parametrize("hurst", [0.2, 0.8])
def test_noise_has_its_covariance(hurst):
    paths = tt.FractionalNoise(hurst, 10).sample(100_000, seed=1)
    lags = np.abs(np.arange(-1.0, 11))
    exact = 0.5 * np.diff(lags ** (2 * hurst), 2)
    # Five standard errors of a product, whose variance is at most 2.
    np.testing.assert_allclose((paths[:, :1] * paths).mean(axis=0), exact, atol=0.023)


def test_a_trace_may_be_a_file_or_arrays_of_any_kind():
    trace = tt.Trace.read(TRACE)
    spans = pd.to_timedelta((trace.times * 1e9).round(), unit="ns")
    stamps = pd.Series(pd.Timestamp("2026-03-29 00:59:50", tz="Europe/London") + spans)
    forms = [
        TRACE,
        [TRACE],
        trace,
        (trace.times, trace.sizes),
        (spans, trace.sizes * 1.0),
    ]
    forms += [
        (stamps, list(trace.sizes)),
        tt.Trace(trace.times[::-1], trace.sizes[::-1]),
    ]
    losses = {
        tt.size(form, link="10Mbps", capacity=20).loss_probability for form in forms
    }
    assert len(losses) == 1
    times_alone = tt.size(trace.times, link="1000pps", capacity=20)
    assert times_alone.capacity_bytes is None
    assert (
        times_alone.loss_probability
        == tt.size(trace, link="1kpps", capacity=20).loss_probability
    )


def test_the_loss_curve_is_a_plain_replay():
    trace, lost = tt.Trace.read(TRACE), {}
    for capacity in (3, 17):
        present, lost[capacity] = [], 0
        for time, size in zip(trace.times, trace.sizes, strict=True):
            present = [end for end in present if end > time]
            if len(present) == capacity:
                lost[capacity] += 1
            else:
                present.append(max([time, *present]) + 8 * size / 9.87e6)
    curve = tt.loss_curve(trace, link="9.87Mbps", capacities=lost)
    assert curve["capacity"].tolist() == [3, 17]
    assert (curve["loss_probability"] * len(trace.times)).round().tolist() == [
        *lost.values()
    ]
    assert tt.loss_curve(trace, link=1e7, capacities=["4ms", 3])["capacity"][1] == "3"


def test_filters_take_one_value_or_many(tmp_path):
    path = two_way_capture(tmp_path / "both.pcap")
    sender = ipaddress.ip_network("10.0.0.0/31")
    assert len(tt.Trace.read(path, src=sender).times) == 3000
    assert len(tt.Trace.read(path, src=[sender], port=np.array([53, 54])).times) == 1000
    with pytest.warns(tt.Finding, match="stream="):
        both = tt.Trace.read(path)
    assert sorted(both.streams["packets"]) == [1000, 3000]
    with pytest.raises(tt.Error, match="2 streams"):
        _ = both.times


def test_weights_count_samples(tmp_path):
    values, counts = np.array([1.0, 2.0, 4.0]), np.array([3, 2, 1])
    (tmp_path / "a.csv").write_text("size;n\n1,0;3\n2,0;2\n4,0;1\n")
    fits = [
        tt.fit(np.repeat(values, counts), phases=2),
        tt.fit(values, weights=counts, phases=2),
        tt.fit(tmp_path / "a.csv", column="size", weights=2, decimal=",", phases=2),
    ]
    for fit in fits:
        assert fit.distribution.mean == pytest.approx(11 / 6)
        assert fit.log_likelihood == pytest.approx(fits[0].log_likelihood)


def test_a_scenario_may_hold_numpy_values():
    plain = tt.simulate(one_link(), replications=2).links["mean_queue"]
    scenario = one_link(np.float32(10), buffer_packets=np.int64(50), rate_pps=1e3)
    assert (
        tt.simulate({"scenario": scenario}, replications=2).links["mean_queue"] == plain
    )


def test_series_average_to_the_summary():
    wanted = {"queue": "a->b", "window": ["bulk"]}
    result = tt.simulate(one_link(), series=wanted, interval=1e-9, replications=2)
    series = result.series.to_pandas().query("time_s > 0").groupby(["name", "quantity"])
    means = series["mean"].mean()
    assert means["a->b", "queue"] == pytest.approx(
        result.links["mean_queue"][0], rel=0.01
    )
    assert means["bulk", "window"] == pytest.approx(
        result.flows["mean_window"][0], rel=0.01
    )


def test_tables_become_frames_with_named_rows():
    result = tt.simulate(OFFICE, replications=2, duration=5)
    frame = result.links.to_pandas()
    assert frame.loc["provider->cloud"].to_dict() | {"name": "provider->cloud"} == (
        result.links.row("provider->cloud")
    )
    assert result.series.to_pandas().empty
    with pytest.raises(KeyError, match=r"row\(\)"):
        result.links["provider->cloud"]


def test_pandas_is_optional():
    script = """
import sys; sys.modules["pandas"] = None
import teletraffic_rs as tt
table = tt.SlottedQueue(0.5, 10, 100).solve().sizes
print(table); table.to_pandas()"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )
    assert "loss_probability" in done.stdout
    assert "pip install pandas" in done.stderr


def test_results_are_short_to_read():
    results = [
        tt.Queue(exponential(1), exponential(1), 100_000).solve(),
        tt.simulate(OFFICE, replications=2, duration=5, series="queue"),
        tt.simulate(OFFICE, replications=2, duration=5, series="queue").series,
        tt.size(TRACE, link="10Mbps", loss=1e-2),
        tt.hurst(tt.FractionalNoise(0.7, 1000).sample(seed=1)),
    ]
    for result in results:
        lines = repr(result).splitlines()
        assert 3 < len(lines) < 30
        assert max(map(len, lines)) < 110
        assert "np." not in repr(result)
