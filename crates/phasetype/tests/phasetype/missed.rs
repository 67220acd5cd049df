use phasetype::PhaseType;
use phasetype::fit::{Error, HeavyTail, HyperErlangFit, MissedMoment, Moment, Samples, TailFit};
use phasetype::rand::SeedableRng;
use phasetype::rand::distr::Distribution;
use rand_chacha::ChaCha8Rng;

use crate::support::assert_close;

fn names(missed: &[MissedMoment]) -> Vec<Moment> {
    missed.iter().map(MissedMoment::moment).collect()
}

#[test]
fn a_miss_must_exceed_three_standard_errors() -> Result<(), Error> {
    // The SCV of n exponential draws has a standard error of 2/√n, so 0.25 is missed from n = 64.
    let fit = PhaseType::exponential(2.0)?;
    let missed = |each: f64| -> Result<_, Error> {
        Ok(MissedMoment::against_samples(
            &fit,
            &Samples::weighted(&[1.0, 3.0], &[each; 2])?,
        ))
    };
    assert_eq!(missed(31.0)?, []);
    assert_eq!(names(&missed(33.0)?), [Moment::Scv]);
    assert_eq!(
        (missed(33.0)?[0].target(), missed(33.0)?[0].fitted()),
        (0.25, 1.0)
    );
    // That of the skewness is √(72/n), so 0 is missed from n = 162.
    assert_eq!(names(&missed(80.0)?), [Moment::Scv]);
    assert_eq!(names(&missed(82.0)?), [Moment::Scv, Moment::Skewness]);
    Ok(())
}

#[test]
fn a_histogram_of_shares_is_taken_as_exact() -> Result<(), Error> {
    let shares = Samples::weighted(&[64.0, 1500.0], &[0.5, 0.5])?;
    let fit = HyperErlangFit::new(&shares, 5)?;
    assert_eq!(
        names(&MissedMoment::against_samples(fit.distribution(), &shares)),
        [Moment::Scv, Moment::Skewness]
    );
    Ok(())
}

#[test]
fn fits_of_the_right_family_are_seldom_blamed() -> Result<(), Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut alarms = 0;
    for truth in [
        PhaseType::erlang(2, 1e-6)?,
        PhaseType::hyperexponential(&[0.95, 0.05], &[10.0, 0.1])?,
    ] {
        for count in [10, 100, 1000].repeat(50) {
            let values: Vec<f64> = (&truth).sample_iter(&mut rng).take(count).collect();
            let samples = Samples::new(&values)?;
            let fit = HyperErlangFit::new(&samples, 2)?;
            alarms += usize::from(
                !MissedMoment::against_samples(fit.distribution(), &samples).is_empty(),
            );
        }
    }
    // At a rate of 1%, 300 fits give more than 10 alarms once in 4,000 runs.
    assert!(alarms <= 10, "{alarms}");
    Ok(())
}

#[test]
fn a_law_has_its_textbook_moments() -> Result<(), Error> {
    let far_off = PhaseType::erlang(100, 1e6)?;
    let e = std::f64::consts::E;
    for (law, expected) in [
        (HeavyTail::pareto(4.0, 3.0)?, &[1.0, 2.0, 50_f64.sqrt()][..]),
        (
            HeavyTail::weibull(0.5, 1.0)?,
            &[2.0, 5.0, 74.0 / 125_f64.sqrt()],
        ),
        (
            HeavyTail::lognormal(-0.5, 1.0)?,
            &[1.0, e - 1.0, (e + 2.0) * (e - 1.0).sqrt()],
        ),
    ] {
        let missed = MissedMoment::against_tail(&far_off, &law);
        assert_eq!(missed.len(), 3);
        for (miss, &expected) in missed.iter().zip(expected) {
            assert_close(miss.target(), expected, 1e-12);
        }
    }
    for (shape, lowest) in [
        (1.0, Moment::Mean),
        (2.0, Moment::Scv),
        (3.0, Moment::Skewness),
    ] {
        let law = HeavyTail::pareto(shape, 1.0)?;
        let missed = MissedMoment::against_tail(TailFit::new(&law, 12, 1e-9)?.distribution(), &law);
        assert_eq!(
            (names(&missed), missed[0].target()),
            (vec![lowest], f64::INFINITY)
        );
    }
    Ok(())
}

#[test]
fn given_moments_are_missed_by_more_than_rounding_only() -> Result<(), Error> {
    let missed = |fit: &PhaseType, moments: &[f64]| {
        MissedMoment::against_moments(fit, moments).map(|missed| names(&missed))
    };
    let moments = [1.25, 9.0, 150.0];
    let fit = PhaseType::from_moments(moments)?;
    assert_eq!(missed(&fit, &moments)?, []);
    assert_eq!(missed(&fit, &moments[..2])?, []);
    assert_eq!(missed(&fit, &[1.25, 9.0, 150.1])?, [Moment::Skewness]);
    assert_eq!(missed(&fit, &[1.251])?, [Moment::Mean]);
    assert_eq!(
        missed(&PhaseType::erlang(2000, 0.1)?, &[0.1, 0.01, 0.001])?,
        [Moment::Scv]
    );
    for bad in [&[][..], &[1.0; 4], &[f64::NAN], &[1.0, -2.0], &[2.0, 1.0]] {
        assert!(missed(&fit, bad).is_err(), "{bad:?}");
    }
    Ok(())
}
