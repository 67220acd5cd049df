use std::f64::consts::{E, LN_2};

use fbm::ChaCha8Rng;
use phasetype::rand::{SeedableRng, distr::Distribution};
use phasetype::{ArrivalProcess, Complex64, Countdown, Gaps, PhaseType, Transition};

use crate::{Outcome, assert_close, assert_within};

#[test]
fn every_constructor_can_give_the_erlang_of_two_phases() -> Outcome {
    let generator = [[-1.0, 1.0], [0.0, -1.0]];
    let unit = PhaseType::exponential(1.0)?;
    for time in [
        PhaseType::new(&[1.0, 0.0], &generator)?,
        PhaseType::from_branching(&[1.0, 0.0], &[1.0, 1.0], &[[0.0, 1.0], [0.0, 0.0]])?,
        PhaseType::erlang(2, 2.0)?,
        PhaseType::erlang(2, 1.0)?.scaled(2.0)?,
        PhaseType::erlang(2, 7.0)?.with_mean(2.0)?.canonical()?,
        PhaseType::hypoexponential(&[1.0, 1.0])?,
        PhaseType::hyper_erlang(&[1.0], &[2], &[1.0])?,
        PhaseType::coxian(&[1.0, 1.0], &[1.0])?,
        PhaseType::from_mean_scv(2.0, 0.5)?,
        PhaseType::from_moments([2.0, 6.0, 24.0])?,
        unit.convolution(&unit)?,
    ] {
        assert_eq!(time.phases(), 2);
        assert_close(time.survival(1.0)?, 2.0 / E);
    }

    let time = PhaseType::new(&[1.0, 0.0], &generator)?;
    assert_eq!(time.generator(), generator);
    assert_eq!(
        [time.initial(), time.rates(), time.exit_rates()],
        [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
    );
    assert_eq!(
        time.transitions(),
        [Transition {
            from: 0,
            to: 1,
            rate: 1.0
        }]
    );
    Ok(())
}

#[test]
fn a_distribution_answers_as_its_closed_form() -> Outcome {
    let time = PhaseType::exponential(2.0)?;
    assert_close(time.mean(), 2.0);
    assert_close(time.variance(), 4.0);
    assert_close(time.scv(), 1.0);
    assert_close(time.skewness(), 2.0);
    assert_close(time.moment(3_u32)?, 48.0);
    assert_close(time.pdf(2.0)?, 0.5 / E);
    assert_close(time.cdf(2.0)?, 1.0 - 1.0 / E);
    assert_close(time.quantile(0.5)?, 2.0 * LN_2);
    assert_close(time.inverse_survival((-100.0_f64).exp())?, 200.0);
    let s = Complex64::new(1.5, 0.0);
    assert_close(time.laplace_transform(s)?.re, 0.25);
    assert_close(time.survival_transform(s)?.re, 0.5);

    // Five standard errors.
    let draws = time.sample_iter(ChaCha8Rng::seed_from_u64(1)).take(10_000);
    assert_within(draws.sum::<f64>() / 1e4, 2.0, 0.05);
    Ok(())
}

#[test]
fn distributions_combine() -> Outcome {
    let (short, long) = (PhaseType::exponential(1.0)?, PhaseType::exponential(3.0)?);
    assert_close(short.minimum(&long)?.mean(), 0.75);
    assert_close(short.maximum(&long)?.mean(), 3.25);
    assert_close(long.residual_life_after(5.0)?.mean(), 3.0);
    let mixture = PhaseType::mixture(&[0.5, 0.5], &[short, long])?;
    assert_close(mixture.residual_life().mean(), 2.5);
    let direct = PhaseType::hyperexponential(&[0.5, 0.5], &[1.0, 1.0 / 3.0])?;
    assert_close(mixture.cdf(1.0)?, direct.cdf(1.0)?);
    Ok(())
}

#[test]
fn every_constructor_can_give_a_poisson_process() -> Outcome {
    for process in [
        ArrivalProcess::poisson(2.0)?,
        ArrivalProcess::poisson(4.0)?.scaled(2.0)?,
        ArrivalProcess::poisson(9.0)?.with_mean(0.5)?,
        ArrivalProcess::new(&[[-2.0]], &[[2.0]])?,
        ArrivalProcess::renewal(&PhaseType::exponential(0.5)?)?,
        ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[2.0, 2.0])?,
    ] {
        assert_close(process.rate(), 2.0);
        assert_close(process.mean(), 0.5);
        assert_close(process.variance(), 0.25);
        assert_close(process.scv(), 1.0);
        assert_close(process.moment(3)?, 0.75);
        assert_close(process.index_of_dispersion(10.0)?, 1.0);
        assert!(process.autocorrelations().nth(2).unwrap().abs() < 1e-12);
    }
    Ok(())
}

#[test]
fn a_modulated_process_shows_its_chain_and_draws_gaps() -> Outcome {
    let process = ArrivalProcess::mmpp(&[[-1.0, 1.0], [1.0, -1.0]], &[1.0, 3.0])?;
    assert_eq!(process.phases(), 2);
    assert_eq!(process.hidden_transitions().len(), 2);
    assert_eq!(process.arrival_transitions()[1].rate, 3.0);
    let (hidden, arrivals) = process.matrices();
    assert_eq!(hidden, [[-2.0, 1.0], [1.0, -4.0]]);
    assert_eq!(arrivals, [[1.0, 0.0], [0.0, 3.0]]);
    assert_close(process.probabilities()[1], 0.5);
    assert_close(process.arrival_probabilities()[1], 0.75);

    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut gaps: Gaps<'_, ChaCha8Rng> = process.gaps(&mut rng);
    assert_within(gaps.by_ref().take(20_000).sum::<f64>(), 10_000.0, 0.05);
    assert!(gaps.phase() < 2);
    Ok(())
}

#[test]
fn a_countdown_of_one_is_exponential() -> Outcome {
    let completion = Transition {
        from: 0,
        to: 0,
        rate: 1.0,
    };
    let wait = Countdown::new(1, &[], &[completion], &[0.0, 1.0])?;
    assert_close(wait.pdf(1.0)?, 1.0 / E);
    assert_close(wait.cdf(LN_2)?, 0.5);
    assert_close(wait.survival(1.0)?, 1.0 / E);
    assert_close(wait.quantile(0.5)?, LN_2);
    assert_close(wait.inverse_survival(0.25)?, 2.0 * LN_2);
    Ok(())
}
