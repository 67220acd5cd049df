"""Bad input is an exception that names it, and a doubt is a warning."""

import json
import math

import numpy as np
import pytest
import teletraffic_rs as tt
from samples import EXPORT, OFFICE, TRACE, one_link

ONE = tt.PhaseType.exponential(1)
FLUID = tt.FluidQueue(hurst=0.7, mean=0.8, sigma=0.3, rate=1)

REFUSED = {
    "the mean must be positive": lambda: tt.PhaseType.exponential(-1),
    "two or three": lambda: tt.PhaseType.from_moments([1]),
    "squared mean": lambda: tt.PhaseType.from_moments([2, 3]),
    "generator must be 2-dimensional": lambda: tt.PhaseType([1], [-1]),
    "generator must be an array": lambda: tt.PhaseType([1, 0], [[-1], [0, -1]]),
    "complex": lambda: ONE.cdf([1j]),
    "masked": lambda: tt.fit(np.ma.masked_greater([1, 2, 99], 9)),
    "to be a file": lambda: tt.fit([1, 2], column="x"),
    "counted from 1": lambda: tt.fit(TRACE, column=0),
    '"coxian"': lambda: tt.fit([1, 2], family="cox"),
    "capacity must be a whole number": lambda: tt.Queue(ONE, ONE, 2.5),
    "not -1": lambda: tt.Queue(ONE, ONE, -1),
    "not nan": lambda: tt.Queue(ONE, ONE, math.nan),
    "not both": lambda: tt.Queue(ONE, ONE, 5, waiting_room=4),
    "servers: ": lambda: tt.Queue(ONE, 1.0, servers=2),
    "load": lambda: tt.Queue(ONE, ONE).solve(),
    "capacity": lambda: tt.Queue(ONE, ONE).losses([0, 1]),
    "no target": lambda: tt.Queue(ONE, ONE).fewest_servers(),
    "together": lambda: tt.Queue(ONE, ONE).highest_load(service_level=0.8),
    "true rate": lambda: tt.Queue(ONE, ONE, load=0.5).fewest_servers(mean_wait=1),
    "no buffer": lambda: tt.SlottedQueue(0.5, 40).solve(),
    "Hurst": lambda: tt.FractionalNoise(1.5, 10),
    "seed": lambda: FLUID.overflow_probability(1, seed=-1),
    "exactly two": lambda: tt.size(TRACE, link="3Mbps"),
    'link="3MB": this may be bits or bytes': lambda: tt.size(TRACE, link="3MB", loss=0),
    "kB or KiB": lambda: tt.size(TRACE, link="3Mbps", capacity="32KB"),
    "the traffic offers 4.98": lambda: tt.size(TRACE, link="1Mbps", loss=1e-3),
    "each of sizes": lambda: tt.Trace([0, 1], [1500, 64.5]),
    "2 times and 1 sizes": lambda: tt.Trace([0, 1], [1500]),
    "finite": lambda: tt.Trace(np.array(["2026-01-01", "NaT"], "datetime64[s]")),
    "no file": lambda: tt.size([], link=1e6, loss=0),
    "keep no packet": lambda: tt.Trace.read(TRACE, port=[]),
    "vlan": lambda: tt.Trace.read(TRACE, vlan=4096),
    "stream: give 1 to 1": lambda: tt.Trace.read(TRACE, stream=0),
    r"links\[0\].bufer.*did you mean `buffer_packets`": lambda: tt.simulate(
        one_link(bufer_packets=1)
    ),
    r"links\[0\].delay_s: give a finite": lambda: tt.simulate(
        one_link(delay_s=math.inf)
    ),
    "no number, text": lambda: tt.simulate(one_link(delay_s={1})),
    "beside 'scenario'": lambda: tt.simulate({"scenario": one_link(), "step_s": 1}),
    "warm-up": lambda: tt.simulate(one_link(), warmup=10),
    '"goodput_pps"': lambda: tt.simulate(one_link(), series="goodput"),
    "needs series": lambda: tt.simulate(one_link(), interval=1),
    'link="office->provider"': lambda: tt.sweep(OFFICE),
}


@pytest.mark.parametrize("words", REFUSED)
def test_bad_input_is_refused(words):
    with pytest.raises(tt.Error, match=words):
        REFUSED[words]()


def test_pythons_own_errors_stay_its_own(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        tt.size(tmp_path / "none.pcap", link=1e6, loss=0)
    assert caught.value.filename == str(tmp_path / "none.pcap")
    with pytest.raises(OSError):
        tt.simulate(tmp_path)
    with pytest.raises(TypeError, match="arrivals"):
        tt.Queue(2.0, ONE)
    with pytest.raises(MemoryError):
        tt.FractionalNoise(0.5, 1000).sample(2**60)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("duration_s = 1\nlinks = [", "line 2"),
        ('{"duration_s": 1,\n"links": }', "line 2"),
        ('{"duration_s": 1, "duration_s": 2}', "twice"),
        ("duration_s = nan", "duration_s: give a finite"),
        ('{"a":' * 100_000, "recursion"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_document_is_named(tmp_path, text, words):
    (tmp_path / "bad").write_text(text)
    with pytest.raises(tt.Error, match=f"bad[,:] .*{words}"):
        tt.read_scenario(tmp_path / "bad")


def test_documents_as_windows_and_pages_give_them(tmp_path):
    text = f"```json\r\n{json.dumps(one_link())}\r\n```\r\n"
    (tmp_path / "pasted").write_bytes(text.encode("utf-16"))
    assert tt.read_scenario(tmp_path / "pasted") == one_link()


def test_an_ambiguous_table_names_the_argument(tmp_path):
    (tmp_path / "a.csv").write_text("time;size\n1.250;100\n2.500;100\n3,750;100\n")
    with pytest.raises(tt.Error, match=r"a.csv, line \d.*decimal="):
        tt.Trace.read(tmp_path / "a.csv")


DOUBTED = {
    "extrapolated": lambda: tt.size(TRACE, link="10Mbps", loss=1e-6),
    "cannot show": lambda: tt.loss_curve(TRACE, link="10Mbps", capacities=[400, 500]),
    "src= or dst=": lambda: tt.Trace.read(EXPORT),
    "a constant": lambda: tt.fit([1500] * 8),
    "no finite mean": lambda: tt.fit_tail("pareto", (0.9, 1)),
    "poor fit": lambda: tt.hurst(np.arange(1000) ** 2),
    "upper bound": lambda: FLUID.loss_probability(1000, paths=10, steps=256),
    "leaves out": lambda: tt.Queue(ONE, ONE, load=1 - 1e-9).solve(),
    "too few arrivals": lambda: tt.TransientQueue(
        arrival_rate=1, service_rate=1, capacity=2
    ).solve(1),
    "one replication": lambda: tt.simulate(one_link(), replications=1),
    "no buffer of up to 2": lambda: tt.sweep(one_link(), buffers=[1, 2], loss=1e-9),
}


@pytest.mark.parametrize("words", DOUBTED)
def test_a_doubt_is_a_warning_on_the_users_line_and_stays_in_the_result(words):
    with pytest.warns(tt.Finding) as caught:
        result = DOUBTED[words]()
    assert tuple(warning.message for warning in caught) == result.findings
    assert {warning.filename for warning in caught} == {__file__}
    assert any(words in finding.message for finding in result.findings)


def test_arrays_are_checked_for_flaws_like_files():
    gaps = np.random.default_rng(1).exponential(1e-3, 20_000)
    times = np.cumsum(gaps).round(2)
    with pytest.warns(tt.Finding):
        assert [it.kind for it in tt.Trace(times).findings] == ["coarse_stamps"]
    assert tt.Trace(times, as_captured=True).findings == ()
