use phasetype::{Complex64, Error, PhaseType};
use proptest::prelude::*;

use crate::support::{assert_close, distribution, seeded};

#[test]
fn the_canonical_form_of_a_hyperexponential_is_the_known_one() {
    let canonical = PhaseType::hyperexponential(&[0.5, 0.5], &[4.0, 1.0])
        .unwrap()
        .canonical()
        .unwrap();
    assert_eq!(
        (canonical.rates(), canonical.initial()),
        (&[1.0, 4.0][..], &[0.375, 0.625][..])
    );
}

#[test]
fn a_product_that_is_too_large_is_refused() {
    let long = PhaseType::erlang(2000, 1.0).unwrap();
    for result in [
        long.minimum(&long),
        long.maximum(&long),
        long.convolution(&long),
    ] {
        assert!(matches!(result, Err(Error::TooManyPhases { .. })));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn operations_obey_their_definitions(a in distribution(2.0), b in distribution(2.0), x in 0.01..2.0) {
        let (above_a, above_b) = (a.survival(x).unwrap(), b.survival(x).unwrap());
        assert_close(a.minimum(&b).unwrap().survival(x).unwrap(), above_a * above_b, 1e-11);
        assert_close(a.maximum(&b).unwrap().cdf(x).unwrap(), a.cdf(x).unwrap() * b.cdf(x).unwrap(), 1e-11);
        let mixture = PhaseType::mixture(&[0.3, 0.7], &[a.clone(), b.clone()]).unwrap();
        assert_close(mixture.survival(x).unwrap(), 0.3 * above_a + 0.7 * above_b, 1e-11);
        assert_close(a.residual_life().pdf(x).unwrap(), above_a / a.mean(), 1e-11);
        let later = a.residual_life_after(x).unwrap().survival(0.5).unwrap();
        assert_close(later, a.survival(x + 0.5).unwrap() / above_a, 1e-11);

        let transform = |time: &PhaseType| time.laplace_transform(Complex64::new(x, 3.0)).unwrap();
        let ratio = transform(&a.convolution(&b).unwrap()) / (transform(&a) * transform(&b));
        prop_assert!((ratio - 1.0).norm() < 1e-12);
    }

    #[test]
    fn the_canonical_form_is_the_same_distribution(time in distribution(5.0), exponent in -6.0..1.5) {
        let canonical = time.canonical().unwrap();
        prop_assert!(canonical.rates().is_sorted());
        prop_assert!(canonical.transitions().iter().all(|t| t.to == t.from + 1));
        prop_assert_eq!(canonical.exit_rates().iter().filter(|&&rate| rate > 0.0).count(), 1);
        let x = time.mean() * 10_f64.powf(exponent);
        assert_close(canonical.cdf(x).unwrap(), time.cdf(x).unwrap(), 1e-11);
        assert_close(canonical.survival(x).unwrap(), time.survival(x).unwrap(), 1e-11);
    }
}
