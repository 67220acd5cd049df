//! An infinite capacity.

use phph1n::{ArrivalProcess, Error, PhaseType, Queue, Service};
use proptest::prelude::*;

use crate::support::{assert_all_close, assert_close, general, markovian, process, seeded};

#[test]
fn m_g_1_has_the_wait_of_pollaczek_and_khinchine() {
    // The last has a tail far too long to list.
    let stiff = PhaseType::new(&[1.0 - 1e-12, 1e-12], &[[-2.0, 0.0], [0.0, -2e-12]]).unwrap();
    for service in [
        PhaseType::erlang(50, 1.0).unwrap(),
        PhaseType::from_mean_scv(1.0, 20.0).unwrap(),
        stiff,
    ] {
        for load in [1e-9, 0.8, 0.9999] {
            let gaps = PhaseType::exponential(service.mean() / load).unwrap();
            let solution = Queue::general(gaps, service.clone())
                .unwrap()
                .solve()
                .unwrap();
            let expected =
                load * service.moment(2).unwrap() / service.mean() / (2.0 * (1.0 - load));
            assert_close(solution.mean_wait(), expected, 1e-10);
            assert_close(solution.utilization(), load, 1e-11);
            assert_close(solution.no_wait_probability(), 1.0 - load, 1e-10);
            let listed: f64 = solution.probabilities().iter().sum();
            assert_close(listed + solution.unlisted_probability(), 1.0, 1e-11);
            assert_eq!(solution.loss_probability(), 0.0);
        }
    }
}

#[test]
fn the_wait_of_m_m_1_is_exponential_beyond_the_list() {
    let solution = markovian(0.5, 1).with_infinite_capacity().solve().unwrap();
    let wait = solution.waiting_time().unwrap();
    assert_close(
        wait.survival(1000.0).unwrap(),
        0.5 * (-500.0_f64).exp(),
        1e-11,
    );
    assert!(solution.unlisted_probability() < 1e-16);
}

#[test]
fn an_unstable_queue_names_its_load() {
    let gaps = PhaseType::exponential(1.0).unwrap();
    for load in [1.0, 1.25] {
        let pool = Queue::general(gaps.clone(), PhaseType::erlang(3, 7.0 * load).unwrap()).unwrap();
        let link = Queue::general(gaps.clone(), Service::constant(load).unwrap()).unwrap();
        for queue in [pool.with_servers(7).unwrap(), link] {
            let Err(Error::Unstable { load: named }) = queue.solve() else {
                panic!("it was solved")
            };
            assert_close(named, load, 1e-14);
        }
    }
    let endless = markovian(2.0, 1)
        .with_infinite_capacity()
        .with_patience(1e9)
        .unwrap();
    assert_eq!(endless.solve().unwrap_err(), Error::TooLong);
}

#[test]
fn service_that_follows_the_arrival_phase_has_its_means() {
    let arrivals = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[1.0, 3.0]).unwrap();
    let services = vec![
        PhaseType::erlang(2, 0.5).unwrap(),
        PhaseType::exponential(0.9).unwrap(),
    ];
    let long = Queue::modulated(arrivals, services, 2000)
        .unwrap()
        .with_servers(2)
        .unwrap();
    let solution = long.clone().with_infinite_capacity().solve().unwrap();
    assert_close(
        solution.mean_wait(),
        long.solve().unwrap().mean_wait(),
        1e-11,
    );
    assert!(matches!(
        solution.wait_quantile(0.9),
        Err(Error::NotAvailable { .. })
    ));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn it_is_the_limit_of_long_queues(
        arrivals in process(3), service in general(3), servers in 1..5_usize, load in 0.1..0.9,
        patience in proptest::option::weighted(0.2, 1.0..30.0), is_constant in proptest::bool::weighted(0.3),
    ) {
        let mut queue = match is_constant {
            true => Queue::general(arrivals, Service::constant(1.0).unwrap()).unwrap(),
            false => Queue::general(arrivals, service).unwrap().with_servers(servers).unwrap(),
        };
        if let Some(mean) = patience.filter(|_| !is_constant) {
            queue = queue.with_patience(mean).unwrap();
        }
        let queue = queue.with_load(load).unwrap();
        let mean_wait = queue.mean_wait().unwrap();
        let capacity = queue.smallest_capacity(1e-25).unwrap().capacity();
        let (infinite, long) = (queue.solve().unwrap(), queue.with_capacity(capacity).unwrap().solve().unwrap());
        assert_close(infinite.mean_number(), long.mean_number(), 1e-10);
        assert_close(mean_wait, infinite.mean_wait(), 1e-10);
        assert_close(infinite.throughput(), long.throughput(), 1e-10);
        let compared = capacity.div_ceil(3).min(infinite.probabilities().len());
        assert_all_close(&infinite.probabilities()[..compared], &long.probabilities()[..compared], 1e-9);
        for probability in [0.3, 0.9, 0.999_999] {
            let wait = long.wait_quantile(probability).unwrap();
            assert_close(infinite.wait_quantile(probability).unwrap(), wait, 1e-8);
            assert_close(infinite.service_level(wait).unwrap(), long.service_level(wait).unwrap(), 1e-9);
        }
    }
}
