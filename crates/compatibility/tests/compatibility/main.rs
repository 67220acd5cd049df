//! What a user of the libraries relies on. After a release these tests are only added to.

mod agreement;
mod api;
mod bad_arguments;
mod bad_documents;
mod diffusion_accuracy;
mod manual;
mod stored;

type Outcome = Result<(), Box<dyn std::error::Error>>;

#[track_caller]
fn assert_within(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "{found:?} is not within {relative:e} of {expected:?}"
    );
}

/// Equal but for rounding.
#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert_within(found, expected, 1e-9);
}
