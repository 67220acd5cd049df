//! Draws.

use diffusion::{Queue, Solution};
use rand::SeedableRng;
use rand::distr::Distribution;
use rand_chacha::ChaCha8Rng;

use crate::cases::{Case, assert_near};

/// By the Dvoretzky–Kiefer–Wolfowitz inequality a case fails by chance at most
/// 2·exp(−2·DRAWS·BAND²) = 4e-8 of the time.
#[test]
fn draws_follow_the_distribution_function() {
    const DRAWS: usize = 4000;
    const BAND: f64 = 0.047;
    let mut rng = ChaCha8Rng::seed_from_u64(40);
    for case in Case::many(41, 150, 1e7) {
        let solution = case.solve();
        let top = case.capacity as f64;
        let draws: Vec<f64> = (0..DRAWS).map(|_| solution.sample(&mut rng)).collect();
        assert!(draws.iter().all(|x| (0.0..=top).contains(x)), "{case:?}");
        for x in case.levels().into_iter().chain([0.0, top.next_down()]) {
            let share = draws.iter().filter(|&&draw| draw <= x).count() as f64 / DRAWS as f64;
            assert_near!(share, solution.cdf(x).unwrap(), BAND, (x, &case));
        }
    }
}

#[test]
fn seeded_draws_are_pinned() {
    let queue = Queue::new(1800.0, 1.0, 1900.0, 0.05, 300).unwrap();
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // Near a barrier, out of reach of both, and stationary.
    let drawn = [(0.0, 0.05), (150.0, 0.05), (0.0, 1e3)]
        .map(|(initial, time)| queue.solve(initial, time).unwrap().sample(&mut rng));
    for (draw, pinned) in drawn
        .into_iter()
        .zip([3.304_868_58, 131.267_155_29, 8.307_759_98])
    {
        assert_near!(draw, pinned, 1e-6, drawn);
    }
}

#[test]
fn a_step_does_not_allocate_once_the_storage_has_grown() {
    let mut rng = ChaCha8Rng::seed_from_u64(42);
    let mut solution = Solution::default();
    for mut case in Case::many(43, 300, 1e7) {
        case.holdings = [None, None];
        let mut step = || {
            case.queue()
                .solve_into(case.initial, case.time, &mut solution)
                .unwrap();
            let draw = solution.sample(&mut rng);
            assert!(
                (solution.cdf(draw).unwrap() + solution.expected_losses() + solution.mean())
                    .is_finite()
            );
        };
        step();
        assert_eq!(allocation_counter::measure(step).count_total, 0);
    }
}
