use discrete::{Arrivals, Error, MAX_BUFFER, Queue};

use crate::oracles::transitions;
use crate::{assert_close, solve};

#[test]
fn packets_of_one_byte_never_wait() {
    for load in [0.25, 1.0] {
        let solution = solve(load, &[(1, 1.0)], 2);
        assert_eq!(solution.probabilities(), [1.0 - load, load, 0.0, 0.0]);
        assert_eq!(solution.loss_probability(), 0.0);
        assert_eq!(solution.delay().unwrap().quantile(1.0), Ok(1.0));
    }
}

#[test]
fn an_idle_link_gives_the_limits_of_light_load() {
    let (idle, light) = (
        solve(0.0, &[(5, 1.0), (50, 1.0)], 20),
        solve(1e-14, &[(5, 1.0), (50, 1.0)], 20),
    );
    assert_eq!((idle.empty_probability(), idle.mean_bytes()), (1.0, 0.0));
    assert_eq!(
        (idle.loss_probability(), idle.mean_byte_delay()),
        (0.5, Some(3.0))
    );
    assert_close(idle.mean_system_time(), light.mean_system_time(), 1e-12);
    assert_eq!(idle.delay().unwrap().quantile(0.0), Ok(5.0));
}

#[test]
fn a_packet_in_every_slot_gives_a_stationary_law() {
    let mixes = [
        &[(4, 1.0)][..],
        &[(1, 1.0), (3, 2.0)],
        &[(2, 1.0), (5, 1.0), (12, 1.0)],
        &[(1, 1.0), (99, 1.0)],
    ];
    for (sizes, buffer) in mixes
        .iter()
        .flat_map(|sizes| (0..30).map(move |buffer| (sizes, buffer)))
    {
        let arrivals = Arrivals::from_probability(1.0, sizes).unwrap();
        let solution = Queue::new(arrivals.clone(), buffer)
            .unwrap()
            .solve()
            .unwrap();
        let (law, matrix) = (solution.probabilities(), transitions(&arrivals, buffer));
        assert_close(law.iter().sum(), 1.0, 1e-14);
        for (state, &probability) in law.iter().enumerate() {
            assert_close(
                law.iter().zip(&matrix).map(|(p, row)| p * row[state]).sum(),
                probability,
                1e-13,
            );
        }
    }
    assert_eq!(solve(4.0, &[(4, 1.0)], 100).loss_probability(), 0.75);
}

#[test]
fn a_packet_larger_than_the_system_is_always_lost() {
    let solution = solve(0.5, &[(12, 1.0)], 10);
    assert_eq!(
        (solution.loss_probability(), solution.empty_probability()),
        (1.0, 1.0)
    );
    assert_eq!(
        (solution.mean_system_time(), solution.mean_byte_delay()),
        (0.0, None)
    );
    assert_eq!(solution.delay(), Err(Error::NothingAdmitted));
    assert_eq!(
        solution.delay_of_size(3),
        Err(Error::UnknownSize { bytes: 3 })
    );
    assert!(solve(0.5, &[(11, 1.0)], 10).loss_probability() < 1.0);
}

#[test]
fn weights_are_normalized_sorted_and_merged() {
    let arrivals = Arrivals::mix(
        1.0,
        &[(9, 1e308), (3, 1e308), (5, 0.0), (9, 1e308), (9, 1e308)],
    )
    .unwrap();
    assert_eq!(arrivals.sizes(), [(3, 0.25), (9, 0.75)]);
}

#[test]
fn extreme_probabilities_stay_finite() {
    for p in [5e-324, 1e-200, 1.0 - f64::EPSILON, 1.0] {
        let arrivals = Arrivals::from_probability(p, &[(2, 1.0), (7, 1.0), (300, 1e-300)]).unwrap();
        let solution = Queue::new(arrivals, 2000).unwrap().solve().unwrap();
        assert_close(solution.probabilities().iter().sum(), 1.0, 1e-13);
        assert!(solution.mean_system_time().is_finite() && solution.delay().unwrap().mean() > 0.0);
    }
}

#[test]
fn bad_input_is_refused() {
    let delay = solve(0.5, &[(2, 1.0)], 5).delay().unwrap();
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0] {
        assert!(matches!(
            Arrivals::new(bad, 3),
            Err(Error::InvalidLoad { .. })
        ));
        assert!(matches!(
            Arrivals::mix(0.5, &[(3, bad)]),
            Err(Error::InvalidWeight { .. })
        ));
        assert!(matches!(
            Arrivals::from_probability(bad, &[(3, 1.0)]),
            Err(Error::InvalidProbability { .. })
        ));
        assert!(matches!(
            delay.quantile(bad),
            Err(Error::InvalidProbability { .. })
        ));
    }
    assert_eq!(delay.cdf(f64::NAN), Err(Error::NotANumber));
    assert_eq!(
        (delay.cdf(-1.0), delay.cdf(f64::INFINITY)),
        (Ok(0.0), Ok(1.0))
    );
    assert_eq!(
        Arrivals::new(3.5, 3),
        Err(Error::InvalidLoad {
            load: 3.5,
            most: 3.0
        })
    );
    assert_eq!(
        Arrivals::new(0.0, 0),
        Err(Error::InvalidPacketBytes { bytes: 0 })
    );
    assert_eq!(
        Arrivals::new(0.5, usize::MAX),
        Err(Error::InvalidPacketBytes { bytes: usize::MAX })
    );
    assert_eq!(Arrivals::mix(0.5, &[]), Err(Error::SizeCount { sizes: 0 }));
    assert_eq!(
        Arrivals::mix(0.5, &[(3, 0.0)]),
        Err(Error::SizeCount { sizes: 0 })
    );

    let many: Vec<_> = (1..1500).map(|bytes| (bytes, 1.0)).collect();
    let arrivals = Arrivals::mix(0.5, &many).unwrap();
    assert_eq!(
        Queue::new(arrivals.clone(), usize::MAX),
        Err(Error::InvalidBuffer { buffer: usize::MAX })
    );
    assert!(matches!(
        Queue::new(arrivals, MAX_BUFFER),
        Err(Error::TooMuchWork { .. })
    ));
}
