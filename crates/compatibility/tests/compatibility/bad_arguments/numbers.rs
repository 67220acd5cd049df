use diffusion::laplace::{Euler, Inverter};
use phasetype::fit::{HeavyTail, HyperErlangFit, Samples, TailFit};
use phasetype::{
    ArrivalProcess, Complex64, Countdown, ModulatedFit, MomentFit, PhaseType, SampleMoments,
    Transition,
};
use phph1n::{Iteration, Replay, Target};

use super::{queue, sojourn, sweep, sweep_reals, trace, unit};

fn spread(time: PhaseType) -> f64 {
    time.mean() + time.scv() + time.skewness()
}

#[test]
fn numbers_for_distributions() {
    sweep_reals(&[
        |x| Ok(spread(PhaseType::exponential(x)?)),
        |x| Ok(spread(PhaseType::erlang(3, x)?)),
        |x| Ok(spread(PhaseType::hypoexponential(&[1.0, x])?.canonical()?)),
        |x| Ok(spread(PhaseType::hyperexponential(&[x, 1.0], &[1.0, 2.0])?)),
        |x| {
            Ok(spread(PhaseType::hyper_erlang(
                &[0.5, 0.5],
                &[1, 2],
                &[1.0, x],
            )?))
        },
        |x| Ok(spread(PhaseType::coxian(&[1.0, 2.0], &[x])?)),
        |x| {
            Ok(spread(PhaseType::from_branching(
                &[1.0, 0.0],
                &[1.0; 2],
                &[[0.0, x], [0.0; 2]],
            )?))
        },
        |x| Ok(spread(PhaseType::from_mean_scv(x, 2.0)?)),
        |x| Ok(spread(PhaseType::from_mean_scv(1.0, x)?)),
        |x| Ok(spread(PhaseType::from_moments([x, 3.0, 20.0])?)),
        |x| Ok(spread(PhaseType::from_moments([1.0, 3.0, x])?)),
        |x| Ok(spread(PhaseType::from_samples(&[1.0, 2.0, 30.0, x])?)),
        |x| Ok(spread(PhaseType::mixture(&[x, 1.0], &[unit(), unit()])?)),
        |x| Ok(spread(unit().scaled(x)?.maximum(&unit())?.residual_life())),
        |x| Ok(spread(unit().with_mean(x)?.minimum(&unit())?)),
        |x| Ok(spread(PhaseType::erlang(2, 1.0)?.residual_life_after(x)?)),
        |x| Ok(unit().quantile(x)? + unit().inverse_survival(x)?),
        |x| Ok(ArrivalProcess::poisson(x)?.scv()),
        |x| Ok(ArrivalProcess::poisson(1.0)?.scaled(x)?.scv()),
        |x| Ok(ArrivalProcess::poisson(1.0)?.with_mean(x)?.scv()),
        |x| Ok(ArrivalProcess::mmpp(&[[-x, x], [1.0, -1.0]], &[1.0, 2.0])?.scv()),
        |x| Ok(ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[x, 2.0])?.scv()),
        |rate| {
            let counted = [Transition {
                from: 0,
                to: 0,
                rate,
            }];
            Ok(Countdown::new(1, &[], &counted, &[0.0, 1.0])?.quantile(0.5)?)
        },
    ]);
}

#[test]
fn numbers_for_fits() {
    sweep_reals(&[
        |x| {
            Ok(MomentFit::new(&SampleMoments::new(&[1.0, x])?, 5)?
                .distribution()
                .scv())
        },
        |x| Ok(HyperErlangFit::new(&Samples::new(&[1.0, x])?, 2)?.log_likelihood()),
        |x| Ok(HyperErlangFit::new(&Samples::weighted(&[1.0, 9.0], &[x, x])?, 2)?.log_likelihood()),
        |x| Ok(TailFit::new(&HeavyTail::pareto(x, 1.0)?, 2, 1e-3)?.relative_error()),
        |x| Ok(TailFit::new(&HeavyTail::pareto(2.0, x)?, 2, 1e-3)?.relative_error()),
        |x| Ok(TailFit::new(&HeavyTail::weibull(x, 1.0)?, 2, 1e-3)?.relative_error()),
        |x| Ok(TailFit::new(&HeavyTail::lognormal(0.0, x)?, 2, 1e-3)?.relative_error()),
        |x| Ok(HeavyTail::lognormal(x, 1.0)?.survival(1.0)?),
        |x| Ok(TailFit::new(&HeavyTail::pareto(2.0, 1.0)?, 2, x)?.relative_error()),
        |x| Ok(TailFit::from_survival(|t| (-t).exp(), Some(x), 2, 1e-3)?.relative_error()),
        |x| Ok(TailFit::from_survival(|_| x, None, 2, 1e-3)?.relative_error()),
        |x| Ok(ArrivalProcess::from_times(&[0.0, 0.0, x])?.scv()),
        |x| Ok(ModulatedFit::new(&[0.0, 1.0, 3.0], &[1.0, x, 1.0])?.sizes()[0].scv()),
        |x| Ok(ModulatedFit::new(&[0.0, 1.0, 3.0], &[1.0; 3])?.services(x)?[0].scv()),
        |x| Ok(fbm::Fit::whittle(&[x; 64])?.hurst().mean()),
    ]);
}

#[test]
fn numbers_for_queues() {
    sweep_reals(&[
        |x| sojourn(queue().with_load(x)?),
        |x| sojourn(phph1n::Queue::new(unit(), PhaseType::erlang(2, x)?, 3)?),
        |x| Ok(queue().smallest_capacity(x)?.loss_probability()),
        |x| Ok(queue().highest_load(Target::Loss(x))?),
        |x| Ok(queue().highest_load(Target::MeanWait(x))?),
        |wait| {
            Ok(queue().highest_load(Target::WaitQuantile {
                probability: 0.9,
                wait,
            })?)
        },
        |probability| {
            Ok(queue().highest_load(Target::WaitQuantile {
                probability,
                wait: 1.0,
            })?)
        },
        |x| {
            Ok(Iteration::new()
                .with_tolerance(x)
                .with_sweep_limit(99)
                .solve(&queue())?
                .solution()
                .mean_wait())
        },
        |x| Ok(Replay::new(&[0.0, 0.0, x], &[1.0; 3], 1.0)?.highest_load(2, 0.1)?),
        |x| {
            Ok(Replay::new(&[0.0, 0.0, 1.0], &[x; 3], 1.0)?
                .run(3)?
                .mean_wait())
        },
        |x| Ok(trace().with_rate(x)?.run(3)?.mean_wait()),
        |x| Ok(trace().wait_quantile(2, x)?),
        |x| Ok(trace().smallest_capacity(x)?.loss_probability()),
        |x| Ok(trace().highest_load(2, x)?),
        |x| Ok(discrete::Arrivals::mix(0.5, &[(2, x), (3, x)])?.mean_packet_bytes()),
        |x| {
            Ok(discrete::Queue::new(discrete::Arrivals::new(x, 3)?, 9)?
                .solve()?
                .delay()?
                .variance())
        },
        |x| {
            Ok(discrete::Queue::new(discrete::Arrivals::new(0.5, 3)?, 0)?
                .smallest_buffer(x)?
                .loss_probability())
        },
        |x| {
            Ok(discrete::continuous::Queue::new(x, 1)?
                .smallest_capacity(1e-9)?
                .loss_probability())
        },
        |x| {
            Ok(discrete::continuous::Queue::new(0.5, 1)?
                .smallest_capacity(x)?
                .loss_probability())
        },
        |x| Ok(fbm::autocovariance(x, usize::MAX)?),
        |x| Ok(fbm::Traffic::new(x, 1.0, 1.0)?.smallest_rate(2.0, 1e-3)?),
        |x| Ok(fbm::Replay::new(x)?.run(&[1.0])?.workloads()[0]),
        |x| {
            Ok(diffusion::Queue::new(1.0, 1.0, x, 1.0, 9)?
                .overflow_time(0.0)?
                .quantile(0.5)?)
        },
        |x| {
            Ok(diffusion::Queue::new(1.0, 1.0, 2.0, 1.0, 9)?
                .solve(3.0, x)?
                .expected_losses())
        },
        |x| Ok(Euler::default().invert(|s| 1.0 / s, x)?.value()),
    ]);
}

/// An infinite argument has an answer here, so only NaN must be refused.
#[test]
fn arguments_of_distributions() {
    sweep(
        &[f64::NAN],
        &[f64::NEG_INFINITY, -1.0, 0.0, 5e-324, 1e300, f64::INFINITY],
        &[
            |x| Ok(unit().pdf(x)? + unit().cdf(x)? + unit().survival(x)?),
            |x| Ok(unit().laplace_transform(Complex64::new(x, 0.0))?.norm()),
            |x| Ok(unit().survival_transform(Complex64::new(1.0, x))?.norm()),
            |x| Ok(ArrivalProcess::poisson(1.0)?.index_of_dispersion(x)?),
            |x| Ok(HeavyTail::lognormal(0.0, 1.0)?.survival(x)?),
            |x| Ok(queue().solve()?.waiting_time()?.pdf(x)?),
            |x| {
                Ok(discrete::Queue::new(discrete::Arrivals::new(0.5, 3)?, 9)?
                    .solve()?
                    .delay()?
                    .cdf(x)?)
            },
            |x| {
                Ok(diffusion::Queue::new(1.0, 1.0, 2.0, 1.0, 9)?
                    .stationary()
                    .pdf(x)?)
            },
            |x| {
                Ok(diffusion::Queue::new(1.0, 1.0, 2.0, 1.0, 9)?
                    .solve(1.0, 1.0)?
                    .pdf(x)?)
            },
            |x| {
                Ok(diffusion::Queue::new(1.0, 1.0, 2.0, 1.0, 9)?
                    .overflow_time(0.0)?
                    .pdf(x)?)
            },
        ],
    );
}
