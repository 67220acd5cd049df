use phasetype::PhaseType;
use phasetype::rand::SeedableRng;
use phasetype::rand::distr::Distribution;
use rand_chacha::ChaCha8Rng;

fn forked() -> PhaseType {
    let branching = [[0.0, 0.3, 0.5], [0.0, 0.0, 1.0], [0.0; 3]];
    PhaseType::from_branching(&[0.7, 0.3, 0.0], &[2.0, 0.2, 5.0], &branching).unwrap()
}

#[test]
fn draws_pass_the_kolmogorov_smirnov_test() {
    const DRAWS: usize = 20_000;
    const FALSE_ALARM_RATE: f64 = 1e-6;
    let threshold = ((2.0 / FALSE_ALARM_RATE).ln() / (2.0 * DRAWS as f64)).sqrt();
    for time in [forked(), PhaseType::erlang(7, 2.0).unwrap()] {
        let mut draws: Vec<f64> = (&time)
            .sample_iter(ChaCha8Rng::seed_from_u64(1))
            .take(DRAWS)
            .collect();
        draws.sort_by(f64::total_cmp);
        for (rank, &x) in draws.iter().enumerate().step_by(20) {
            assert!((time.cdf(x).unwrap() - rank as f64 / DRAWS as f64).abs() < threshold);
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
