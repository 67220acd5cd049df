use diffusion::laplace::{Euler, Inversion, Inverter, Node, Stehfest};
use diffusion::rand::{SeedableRng, distr::Distribution};
use diffusion::{Complex64, OverflowTime, PhaseType, Queue, Solution, Stationary};
use fbm::ChaCha8Rng;

use crate::{Outcome, assert_close, assert_within};

/// No drift, and a variance of 2 in a unit of time.
fn balanced(capacity: usize) -> Result<Queue, diffusion::Error> {
    Queue::new(1.0, 1.0, 1.0, 1.0, capacity)
}

fn mean_draw(law: impl Distribution<f64>) -> f64 {
    law.sample_iter(ChaCha8Rng::seed_from_u64(1))
        .take(1000)
        .sum::<f64>()
        / 1000.0
}

#[test]
fn far_from_the_barriers_the_law_is_normal() -> Outcome {
    let queue = Queue::new(3.0, 1.0, 2.0, 0.5, 200)?;
    assert_eq!((queue.arrival_rate(), queue.arrival_scv()), (3.0, 1.0));
    assert_eq!((queue.service_rate(), queue.service_scv()), (2.0, 0.5));
    assert_eq!((queue.capacity(), queue.load()), (200, 1.5));

    let mut solution = Solution::default();
    queue.solve_into(100.0, 1.0, &mut solution)?;
    assert_close(solution.mean(), 101.0);
    assert_close(solution.variance(), 4.0);
    assert_within(solution.pdf(101.0)?, 0.199_471_140, 1e-8);
    assert_within(solution.cdf(103.0)?, 0.841_344_746, 1e-8);
    assert_within(solution.survival(103.0)?, 0.158_655_254, 1e-8);
    assert_within(solution.quantile(0.5)?, 101.0, 1e-8);
    assert_close(solution.probabilities()?.iter().sum(), 1.0);
    assert!(solution.error_estimate()? < 1e-8);
    // Five standard errors.
    assert_within(mean_draw(&solution), 101.0, 0.003);
    Ok(())
}

/// Each barrier holds 1/(K + 1), and the density between them is a trapezoid of that height.
#[test]
fn without_drift_the_law_settles_to_a_trapezoid() -> Outcome {
    let queue = balanced(9)?;
    let law: Stationary = queue.stationary();
    assert_close(law.empty_probability(), 0.1);
    assert_close(law.full_probability(), 0.1);
    assert_close(law.mean(), 4.5);
    assert_close(law.variance(), 0.2 * 4.5 * 4.5 + 0.8 * 65.0 / 12.0);
    assert_close(law.pdf(4.0)?, 0.1);
    assert_close(law.cdf(4.5)?, 0.5);
    assert_close(law.survival(5.5)?, 0.4);
    assert_close(law.quantile(0.6)?, 5.5);
    assert_close(law.probabilities()?[4], 0.1);
    assert_within(mean_draw(law), 4.5, 0.11);

    let late = queue.solve(4.5, 1e4)?;
    assert_within(late.empty_probability(), 0.1, 1e-6);
    assert_within(late.full_probability(), 0.1, 1e-6);
    for total in [
        late.expected_time_empty(),
        late.expected_time_full(),
        late.expected_losses(),
    ] {
        assert_within(total, 1000.0, 1e-3);
    }

    let held = queue
        .with_empty_holding(diffusion::phasetype::PhaseType::erlang(2, 3.0)?)?
        .with_full_holding(PhaseType::exponential(5.0)?)?;
    assert_close(held.stationary().empty_probability(), 3.0 / 16.0);
    Ok(())
}

/// As for M/M/1/K, the mean time from empty to full is K(K + 1)/2.
#[test]
fn the_time_to_overflow_is_a_distribution() -> Outcome {
    let time: OverflowTime = balanced(9)?.overflow_time(0.0)?;
    assert_close(time.mean(), 45.0);
    assert_within(time.variance(), 2.0 / 3.0 * 45.0 * 45.0, 0.05);
    let median = time.quantile(0.5)?;
    assert_within(time.cdf(median)?, 0.5, 1e-6);
    assert_within(time.survival(median)?, 0.5, 1e-6);
    let slope = (time.cdf(median + 0.1)? - time.cdf(median - 0.1)?) / 0.2;
    assert_within(time.pdf(median)?, slope, 1e-4);
    Ok(())
}

/// Implements only what the trait requires.
struct Copied([Vec<Node>; 2]);

impl Inverter for Copied {
    fn nodes(&self) -> &[Node] {
        &self.0[0]
    }

    fn check_nodes(&self) -> &[Node] {
        &self.0[1]
    }
}

#[test]
fn an_inverter_can_be_chosen_or_written_downstream() -> Outcome {
    let euler = Euler::default();
    let copy = |node: &Node| Node::new(node.point(), node.weight());
    let own =
        Copied([euler.nodes(), euler.check_nodes()].map(|nodes| nodes.iter().map(copy).collect()));
    let decay = |s: Complex64| 1.0 / (s + 1.0);
    let inversions: [Inversion; 4] = [
        own.invert(decay, 1.0)?,
        Euler::new(40)?.invert(decay, 1.0)?,
        Stehfest::new(14)?.invert(decay, 1.0)?,
        Stehfest::default().invert(decay, 1.0)?,
    ];
    for inversion in inversions {
        assert_within(inversion.value(), (-1.0_f64).exp(), 1e-4);
        assert!(inversion.error_estimate() < 1e-3);
    }
    let chosen = balanced(9)?.with_inverter(&own)?.solve(2.0, 3.0)?;
    assert_within(chosen.mean(), balanced(9)?.solve(2.0, 3.0)?.mean(), 1e-6);
    Ok(())
}
