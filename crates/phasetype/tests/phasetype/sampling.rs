use phasetype::rand::SeedableRng;
use phasetype::rand::distr::Distribution;
use phasetype::{GeneralPhaseType, PhaseType};
use rand_chacha::ChaCha8Rng;

fn forked() -> PhaseType {
    let branching = [[0.0, 0.3, 0.5], [0.0, 0.0, 1.0], [0.0; 3]];
    PhaseType::from_branching(&[0.7, 0.3, 0.0], &[2.0, 0.2, 5.0], &branching).unwrap()
}

#[test]
fn draws_pass_the_kolmogorov_smirnov_test() {
    const FALSE_ALARM_RATE: f64 = 1e-6;
    let ring =
        |exit: f64| GeneralPhaseType::new(&[1.0, 0.0], &[[-1.0, 1.0], [1.0 - exit, -1.0]]).unwrap();
    // Walks around the last two rings are often, and always, finished by inversion.
    for (time, count) in [
        (forked().into(), 20_000),
        (PhaseType::erlang(7, 2.0).unwrap().into(), 20_000),
        (ring(0.3), 20_000),
        (ring(1e-4), 1000),
        (ring(1e-14), 500),
    ] {
        let threshold = ((2.0 / FALSE_ALARM_RATE).ln() / (2.0 * count as f64)).sqrt();
        let mut draws: Vec<f64> = (&time)
            .sample_iter(ChaCha8Rng::seed_from_u64(1))
            .take(count)
            .collect();
        draws.sort_by(f64::total_cmp);
        for (rank, &x) in draws.iter().enumerate().step_by(20) {
            assert!((time.cdf(x).unwrap() - rank as f64 / count as f64).abs() < threshold);
        }
    }
}

#[test]
fn seeded_draws_do_not_change() {
    let draws: Vec<f64> = forked()
        .sample_iter(ChaCha8Rng::seed_from_u64(1))
        .take(3)
        .collect();
    approx::assert_relative_eq!(
        draws[..],
        [0.1944376967480762, 0.8414384959795651, 18.987472904405443],
        max_relative = 1e-14
    );
}
