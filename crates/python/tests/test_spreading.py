"""Inputs and results pickle, so that a study can be spread over processes."""

import multiprocessing
import pickle
import shutil
from dataclasses import replace
from functools import partial

import pytest
import teletraffic_rs as tt
from dask.distributed import Client, LocalCluster
from samples import NOISE, TIMES, TRACE, one_link

QUEUE = tt.Queue(
    tt.PhaseType.from_moments([1.25, 9, 150]), tt.PhaseType.erlang(3, 1), 80
)


def sent(value):
    return pickle.loads(pickle.dumps(value))


def test_inputs_come_back_equal():
    inputs = [
        QUEUE,
        tt.Queue(tt.ArrivalProcess.mmpp([[-1, 1], [2, -2]], [1, 5]), 0.1, 9),
        tt.PhaseType([1, 0], [[-2, 1], [1, -3]]),
        tt.SlottedQueue(0.8, {40: 7, 1500: 3}, 4000),
        tt.FluidQueue(hurst=0.7, mean=0.8, sigma=0.3, rate=1),
        tt.TransientQueue(arrival_rate=2, service_rate=3, capacity=50),
        tt.Finding("offloaded", "some words"),
    ]
    assert sent(inputs) == inputs
    assert b"teletraffic_rs._" not in pickle.dumps(inputs)
    noise = tt.FractionalNoise(0.8, 16)
    assert sent(noise).sample(seed=1).tolist() == noise.sample(seed=1).tolist()


@pytest.mark.filterwarnings("ignore::teletraffic_rs.Finding")
def test_results_come_back_whole():
    results = [
        tt.size(TRACE, link="10Mbps", loss=1e-6),
        tt.fit(TIMES, phases=2),
        tt.hurst(NOISE),
        tt.simulate(one_link(), replications=1),
        tt.sweep(one_link(), buffers=[5, 50]),
        tt.TransientQueue(arrival_rate=2, service_rate=3, capacity=50).solve(5),
    ]
    assert repr(sent(results)) == repr(results)
    exact, slotted = QUEUE.solve(), tt.SlottedQueue(0.8, 100, 900).solve()
    assert sent(exact).wait_quantile(0.9) == exact.wait_quantile(0.9)
    assert sent(slotted).probabilities.tolist() == slotted.probabilities.tolist()


def test_a_trace_of_arrays_keeps_its_own_copy():
    times = tt.Trace.read(TRACE).times.copy()
    trace = tt.Trace(times)
    times *= 2
    assert sent(trace).times.tolist() == trace.times.tolist()


def test_a_trace_of_a_file_is_read_again_and_checked(tmp_path, monkeypatch):
    path = tmp_path / "trace.csv"
    shutil.copy(TRACE, path)
    monkeypatch.chdir(tmp_path)
    trace = tt.Trace.read("trace.csv", time_unit="s")
    monkeypatch.chdir("/")
    assert sent(trace).times.tolist() == trace.times.tolist()
    path.write_text("\n".join(path.read_text().splitlines()[:-1]))
    with pytest.raises(tt.Error, match="has changed"):
        sent(trace)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_works_after_the_parent_has_used_threads(method):
    jobs = [
        partial(tt.size, tt.Trace.read(TRACE), link="10Mbps", loss=1e-2),
        partial(tt.simulate, one_link(), replications=2),
        QUEUE.solve,
    ]
    here = [repr(job()) for job in jobs]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert [repr(pool.apply_async(job).get(120)) for job in jobs] == here
        with pytest.raises(tt.Error, match="positive"):
            pool.apply_async(tt.PhaseType.exponential, [-1]).get(120)


def test_a_study_on_a_local_dask_cluster():
    queues = [replace(QUEUE, load=load) for load in (0.5, 0.7, 0.9)]
    scenarios = [one_link(buffer_packets=packets) for packets in (10, 100)]
    trace = tt.Trace.read(TRACE)
    cluster = LocalCluster(
        2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        solutions = client.gather(client.map(tt.Queue.solve, queues))
        runs = client.gather(
            client.map(tt.simulate, scenarios, replications=2, threads=1)
        )
        sized = client.submit(tt.size, trace, link="10Mbps", loss=1e-2).result()
    assert repr(solutions) == repr([queue.solve() for queue in queues])
    assert repr(runs) == repr([tt.simulate(it, replications=2) for it in scenarios])
    assert sized.capacity == tt.size(trace, link="10Mbps", loss=1e-2).capacity
