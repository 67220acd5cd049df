use phasetype::rand::SeedableRng;
use phasetype::{ArrivalProcess, Error, ModulatedFit, PhaseType};
use proptest::collection::vec;
use proptest::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::support::{assert_close, seeded};

fn times(gaps: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut time = 0.0;
    gaps.map(|gap| {
        time += gap;
        time
    })
    .collect()
}

fn refit(process: &ArrivalProcess) -> ArrivalProcess {
    ArrivalProcess::from_times(&times(
        process
            .gaps(&mut ChaCha8Rng::seed_from_u64(1))
            .take(100_000),
    ))
    .unwrap()
}

#[test]
fn independent_gaps_give_a_renewal_process() {
    assert_eq!(refit(&ArrivalProcess::poisson(3.0).unwrap()).phases(), 1);
    for scv in [0.25, 5.0] {
        let fitted =
            refit(&ArrivalProcess::renewal(&PhaseType::from_mean_scv(1.0, scv).unwrap()).unwrap());
        assert!(
            fitted
                .autocorrelations()
                .take(5)
                .all(|correlation| correlation.abs() < 1e-12)
        );
        // The standard error of a sample's SCV is 2% here at most.
        assert_close(fitted.scv(), scv, 0.1);
    }
}

#[test]
fn a_modulated_source_keeps_its_dispersion_on_every_scale() {
    let source = ArrivalProcess::mmpp(&[[-0.005, 0.005], [0.02, -0.02]], &[0.5, 4.0]).unwrap();
    let fitted = refit(&source);
    for window in [1.0, 30.0, 1000.0] {
        let ratio = fitted.index_of_dispersion(window).unwrap()
            / source.index_of_dispersion(window).unwrap();
        assert!((2.0 / 3.0..1.5).contains(&ratio), "{ratio} over {window}");
    }
}

#[test]
fn bad_traces_are_named() {
    let fit = |times: &[f64], sizes: &[f64]| ModulatedFit::new(times, sizes).unwrap_err();
    assert_eq!(
        fit(&[0.0], &[1.0]),
        Error::TooFewSamples {
            needed: 2,
            found: 1
        }
    );
    assert!(matches!(
        fit(&[0.0, 1.0], &[1.0]),
        Error::LengthMismatch { .. }
    ));
    assert!(matches!(
        fit(&[1.0, 1.0], &[1.0; 2]),
        Error::NotPositive { .. }
    ));
    assert!(matches!(
        fit(&[0.0, 1.0], &[1.0, 0.0]),
        Error::NotPositive { .. }
    ));
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(matches!(
            fit(&[0.0, bad], &[1.0; 2]),
            Error::Negative { .. }
        ));
        assert!(matches!(
            fit(&[0.0, 1.0], &[1.0, bad]),
            Error::InvalidSample { .. }
        ));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Traces of a few spells, each of one gap and size, with ties and giants among them.
    #[test]
    fn any_trace_keeps_its_bit_rate(
        spells in vec((1..400_usize, prop_oneof![Just(0.0), 0.0..1.0, 0.0..1e4], prop_oneof![1.0..1500.0, Just(65e3)]), 0..12),
        exponent in -9.0..9.0,
    ) {
        let packets = spells.iter().flat_map(|&(count, gap, size)| std::iter::repeat_n((gap, size), count));
        let (gaps, sizes): (Vec<f64>, Vec<f64>) = [(0.0, 64.0), (0.5, 64.0)].into_iter().chain(packets).unzip();
        let times = times(gaps.into_iter().map(|gap| gap * 10_f64.powf(exponent)));
        let fit = ModulatedFit::new(&times, &sizes).unwrap();
        let shares = fit.arrivals().arrival_probabilities();
        let mean_size: f64 = shares.iter().zip(fit.sizes()).map(|(share, size)| share * size.mean()).sum();
        assert_close(fit.arrivals().rate() * mean_size, sizes[1..].iter().sum::<f64>() / times[times.len() - 1], 1e-9);
        prop_assert!(fit.sizes().iter().all(|size| size.rates() == fit.sizes()[0].rates()));
    }
}
