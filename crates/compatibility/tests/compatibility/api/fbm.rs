use std::ops::ControlFlow;

use fbm::rand::{Rng, SeedableRng};
use fbm::{
    Bridge, BufferOutcome, ChaCha8Rng, CirculantEmbedding, Ensemble, Error, Estimate, Fit,
    Generator, GeneratorKind, MidpointDisplacement, Misfit, Progress, Queue, Replay, ReplayOutcome,
    Scratch, Traffic, VarianceTime, autocovariance,
};

use crate::{Outcome, assert_close, assert_within};

/// Brownian traffic, for which the asymptote is exp(−0.4·b).
fn queue() -> Result<Queue, Error> {
    Queue::new(Traffic::new(0.5, 0.8, 1.0)?, 1.0)
}

fn stop(progress: Progress) -> ControlFlow<()> {
    assert!(progress.completed() <= progress.total());
    ControlFlow::Break(())
}

#[track_caller]
fn assert_covers(estimate: Estimate, value: f64) {
    assert!(
        (estimate.mean() - value).abs() < 2.0 * estimate.ci95(),
        "{estimate:?} misses {value}"
    );
}

#[test]
fn the_formulas_are_those_of_brownian_motion() -> Outcome {
    let (queue, target) = (queue()?, (-4.0_f64).exp());
    let traffic = queue.traffic();
    assert_eq!(
        (traffic.hurst(), traffic.mean(), traffic.sigma()),
        (0.5, 0.8, 1.0)
    );
    assert_eq!((queue.rate(), queue.load()), (1.0, 0.8));
    assert_close(queue.asymptote(10.0)?, target);
    assert_close(queue.smallest_buffer(target)?, 10.0);
    assert_close(traffic.smallest_rate(10.0, target)?, 1.0);
    assert_close(queue.time_scale(10.0)?, 50.0);
    assert_within(queue.random_line_overflow_probability(), 0.420_740, 1e-5);
    assert_within(queue.random_line_loss_probability(), 0.383_618, 1e-5);
    assert_close(autocovariance(0.75, 1)?, 2.0_f64.sqrt() - 1.0);
    Ok(())
}

#[test]
fn both_estimators_find_siegmunds_overflow() -> Outcome {
    let expected = (-0.4_f64 * (5.0 + 0.5826)).exp();
    let bridge = Bridge::new(queue()?, 5.0)?
        .with_paths(200)
        .with_steps(512)
        .with_seed(1)
        .with_threads(2);
    assert_eq!((bridge.paths(), bridge.horizon()), (200_u64, 512.0));
    assert_covers(bridge.run()?, expected);
    assert_eq!(bridge.run_with_progress(stop), Err(Error::Cancelled));

    for generator in [
        GeneratorKind::CirculantEmbedding,
        GeneratorKind::MidpointDisplacement,
    ] {
        let ensemble = Ensemble::new(queue()?, &[0.0, 5.0])?
            .with_paths(40)
            .with_steps(4096)
            .with_warmup(512)
            .with_generator(generator)
            .with_seed(1)
            .with_threads(2);
        assert_eq!(
            (ensemble.paths(), ensemble.steps(), ensemble.warmup()),
            (40_u64, 4096, 512)
        );
        let outcomes: Vec<BufferOutcome> = ensemble.run()?;
        assert_covers(outcomes[0].loss_probability(), 0.383_618);
        assert_eq!(outcomes[1].buffer(), 5.0);
        assert_covers(outcomes[1].overflow_probability(), expected);
        assert_eq!(
            [
                outcomes[1].paths_with_overflow(),
                outcomes[1].paths_with_loss()
            ],
            [40_u64; 2]
        );
        assert_eq!(ensemble.run_with_progress(stop), Err(Error::Cancelled));
    }
    Ok(())
}

#[test]
fn a_fit_recovers_what_a_generator_was_given() -> Outcome {
    let generator = CirculantEmbedding::new(0.7, 4096)?;
    assert_eq!((generator.hurst(), generator.steps()), (0.7, 4096));
    let noise = generator.noise(&mut ChaCha8Rng::seed_from_u64(1));
    let series: Vec<f64> = noise.iter().map(|noise| 10.0 + 2.0 * noise).collect();

    let fit = Fit::whittle(&series)?;
    assert_covers(fit.hurst(), 0.7);
    assert_covers(fit.mean(), 10.0);
    assert_covers(fit.sigma(), 2.0);
    assert_within(fit.sample_sigma(), 2.0, 0.1);
    assert!(fit.p_value() > 0.001);
    assert_eq!(fit.misfit(), None);
    assert_eq!(fit.traffic()?.hurst(), fit.hurst().mean());

    let plot = VarianceTime::new(&series)?;
    assert_eq!(plot.block_sizes()[0], 1);
    assert_close(plot.relative_variances()[0], 1.0);
    assert_eq!(plot.regression_line().len(), plot.block_sizes().len());
    assert_within(plot.hurst(), 0.7, 0.15);

    let walk = MidpointDisplacement::new(0.7, 1024)?.motion(&mut ChaCha8Rng::seed_from_u64(1));
    assert_eq!(Fit::whittle(&walk)?.misfit(), Some(Misfit::HurstAtOne));
    assert_ne!(
        Misfit::HurstAtZero.to_string(),
        Misfit::Spectrum.to_string()
    );
    Ok(())
}

/// Implements only what the trait requires.
struct Line;

impl Generator for Line {
    fn hurst(&self) -> f64 {
        1.0
    }

    fn steps(&self) -> usize {
        2
    }

    fn fill_noise<R: Rng + ?Sized>(
        &self,
        _: &mut R,
        paths: &mut [f64],
        _: &mut Scratch,
    ) -> Result<(), Error> {
        paths.fill(1.0);
        Ok(())
    }
}

#[test]
fn a_generator_can_be_written_downstream() -> Outcome {
    let rng: &mut dyn Rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut paths = [0.0; 4];
    Line.fill_motion(rng, &mut paths, &mut Scratch::new())?;
    assert_eq!(paths, [1.0, 2.0, 1.0, 2.0]);
    assert_eq!(
        [Line.noise(rng), Line.motion(rng)],
        [[1.0, 1.0], [1.0, 2.0]]
    );
    Ok(())
}

#[test]
fn a_replay_follows_lindleys_recursion() -> Outcome {
    let replay = Replay::new(2.0)?
        .with_buffer(4.0)?
        .with_initial_workload(1.0)?;
    let outcome: ReplayOutcome = replay.run(&[5.0, 5.0, 0.0, 0.0])?;
    assert_eq!(outcome.workloads(), [4.0, 4.0, 2.0, 0.0]);
    assert_eq!((outcome.offered(), outcome.lost()), (10.0, 3.0));
    assert_eq!(outcome.loss_probability(), Some(0.3));
    assert_eq!(outcome.overflow_probability(3.0)?, 0.5);
    Ok(())
}
