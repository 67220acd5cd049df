use diffusion::laplace::{Euler, Inverter, Stehfest};
use fbm::Generator;
use phasetype::fit::{HeavyTail, HyperErlangFit, Samples, TailFit};
use phasetype::{ArrivalProcess, Countdown, ModulatedFit, MomentFit, PhaseType, SampleMoments};
use phph1n::Replay;
use tss::algebra::Renewal;
use tss::topology::{Demand, Network};

use super::{flows, place, queue, ring, sojourn, sweep, trace, unit};

#[test]
fn absurd_sizes() {
    sweep(
        &[usize::MAX, usize::MAX / 2 + 1, u32::MAX as usize],
        &[0],
        &[
            |n| Ok(PhaseType::erlang(n, 1.0)?.mean()),
            |n| Ok(PhaseType::hyper_erlang(&[0.5; 2], &[n, n], &[1.0; 2])?.mean()),
            |n| Ok(unit().moment(u32::try_from(n)?)?),
            |n| Ok(ArrivalProcess::poisson(1.0)?.moment(u32::try_from(n)?)?),
            |n| Ok(Countdown::new(n, &[], &[], &[1.0])?.cdf(1.0)?),
            |n| {
                Ok(MomentFit::new(&SampleMoments::new(&[1.0])?, n)?
                    .distribution()
                    .mean())
            },
            |n| Ok(HyperErlangFit::new(&Samples::new(&[1.0])?, n)?.log_likelihood()),
            |n| {
                Ok(
                    HyperErlangFit::from_branch_phases(&Samples::new(&[1.0])?, &[n, n])?
                        .log_likelihood(),
                )
            },
            |n| Ok(TailFit::new(&HeavyTail::pareto(2.0, 1.0)?, n, 1e-3)?.relative_error()),
            |n| sojourn(queue().with_capacity(n)?),
            |n| Ok(trace().run(n)?.mean_wait()),
            |n| Ok(trace().wait_quantile(n, 0.5)?),
            |n| Ok(trace().highest_load(n, 0.5)?),
            |n| Ok(discrete::Arrivals::mix(0.5, &[(n, 1.0), (n | 1, 1.0)])?.load()),
            |n| {
                Ok(discrete::Queue::new(discrete::Arrivals::new(0.5, 2)?, n)?
                    .solve()?
                    .mean_bytes())
            },
            |n| Ok(discrete::continuous::Queue::new(0.5, n)?.load()),
            |n| Ok(fbm::CirculantEmbedding::new(0.7, n)?.hurst()),
            |n| Ok(fbm::MidpointDisplacement::new(0.7, n)?.hurst()),
            |n| Ok(diffusion::Queue::new(1.0, 1.0, 1.0, 1.0, n)?.load()),
            |n| Ok(Euler::new(n)?.nodes().len() as f64),
            |n| Ok(Stehfest::new(n)?.nodes().len() as f64),
            |n| place(flows(), Network::dumbbell(n)?),
            |n| place(flows(), Network::parking_lot(n)?),
            |n| place(flows(), Network::ring(n)?),
            |n| place(flows(), ring().with_buffer(n)),
            |n| Ok(flows().random(&ring().build()?, n, 1)?.len() as f64),
            |n| {
                Ok(flows()
                    .shared(&ring().build()?, n, &[Demand::new("n0", "n1", 1.0)?])?
                    .len() as f64)
            },
        ],
    );
}

/// Each call needs two values here, to go with those that it has.
#[test]
fn empty_and_ragged_lists() {
    sweep::<&'static [f64]>(
        &[&[], &[0.5], &[0.5, 0.5, 0.0]],
        &[],
        &[
            |list| Ok(PhaseType::new(list, &[[-1.0, 0.0], [0.0, -1.0]])?.mean()),
            |list| Ok(PhaseType::new(&[1.0, 0.0], &[&[-1.0, 1.0], list])?.mean()),
            |list| {
                Ok(PhaseType::from_branching(&[1.0, 0.0], &[1.0; 2], &[list, &[0.0; 2]])?.mean())
            },
            |list| Ok(PhaseType::hyperexponential(&[0.5; 2], list)?.mean()),
            |list| Ok(PhaseType::hyper_erlang(list, &[1, 2], &[1.0; 2])?.mean()),
            |list| Ok(PhaseType::coxian(&[1.0; 3], list)?.mean()),
            |list| Ok(PhaseType::mixture(list, &[unit(), unit()])?.mean()),
            |list| Ok(ArrivalProcess::new(&[[-1.0, 0.0], [0.0, -1.0]], &[&[0.5; 2], list])?.mean()),
            |list| Ok(ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], list)?.mean()),
            |list| Ok(Samples::weighted(&[1.0, 2.0], list)?.mean()),
            |list| Ok(ModulatedFit::new(&[0.0, 1.0], list)?.arrivals().mean()),
            |list| Ok(Replay::new(&[0.0, 1.0], list, 1.0)?.load()),
            |list| Ok(fbm::VarianceTime::new(list)?.hurst()),
        ],
    );
    assert!(PhaseType::hypoexponential(&[]).is_err());
    assert!(PhaseType::mixture(&[], &[]).is_err());
    assert!(SampleMoments::new(&[]).is_err());
    assert!(HyperErlangFit::from_branch_phases(&Samples::new(&[1.0]).unwrap(), &[]).is_err());
    assert!(phph1n::Queue::modulated(ArrivalProcess::poisson(1.0).unwrap(), vec![], 3).is_err());
    assert!(discrete::Arrivals::mix(0.5, &[]).is_err());
    assert!(Network::builder().build().is_err());
    assert_eq!(Renewal::merge_stationary_interval(&[]).rate(), 0.0);
}
