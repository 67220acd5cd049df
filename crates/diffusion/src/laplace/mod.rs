//! Numerical inversion of Laplace transforms.
//!
//! ```
//! use diffusion::laplace::{Euler, Inverter};
//!
//! // 1/(s² + 1) is the transform of sin t.
//! let sine = Euler::default().invert(|s| 1.0 / (s * s + 1.0), 2.0)?;
//! assert!((sine.value() - 2.0_f64.sin()).abs() < 1e-9);
//! assert!(sine.error_estimate() < 1e-8);
//! # Ok::<(), diffusion::Error>(())
//! ```
//!
//! [`Euler`] is the one to start with. [`Stehfest`] needs the transform on the real axis
//! only, and suits functions with neither a front nor an oscillation. Both assume that the
//! function grows more slowly than any exponential.

pub(crate) mod euler;
mod stehfest;

use num_complex::Complex64;

pub use euler::Euler;
pub use stehfest::Stehfest;

use crate::error::{Error, check_time};
pub use crate::limits::MAX_STEHFEST_TERMS;

/// One term of the rule f(t) ≈ Σ Re(weight · F(point / t)) / t.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    point: Complex64,
    weight: Complex64,
}

impl Node {
    /// A node of a rule of your own.
    pub fn new(point: Complex64, weight: Complex64) -> Self {
        Self { point, weight }
    }

    /// Where the transform is evaluated when t = 1.
    pub fn point(&self) -> Complex64 {
        self.point
    }

    /// What the transform's value is multiplied by when t = 1.
    pub fn weight(&self) -> Complex64 {
        self.weight
    }
}

/// A value of the original function, and how far off it may be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inversion {
    value: f64,
    error_estimate: f64,
}

impl Inversion {
    /// The function's value.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// The absolute error: the distance to a second rule's answer, plus rounding.
    ///
    /// It is an estimate and not a bound. An oscillation too fast for both rules escapes it.
    pub fn error_estimate(&self) -> f64 {
        self.error_estimate
    }
}

/// A method that inverts a transform as a weighted sum of its values.
pub trait Inverter {
    /// The rule that gives the value.
    fn nodes(&self) -> &[Node];

    /// A rule of another order, whose disagreement with the first estimates the error.
    fn check_nodes(&self) -> &[Node];

    /// The function whose Laplace transform is `transform`, at `time`.
    ///
    /// A transform that is identically zero gives exactly zero, with no error.
    ///
    /// # Errors
    ///
    /// [`Error::InversionAtZero`] or [`Error::InvalidTime`] unless `time` is positive and finite;
    /// [`Error::TransformNotFinite`] when the transform returns NaN or an infinity.
    fn invert(
        &self,
        mut transform: impl FnMut(Complex64) -> Complex64,
        time: f64,
    ) -> Result<Inversion, Error>
    where
        Self: Sized,
    {
        check_time(time)?;
        if time == 0.0 {
            return Err(Error::InversionAtZero);
        }
        let (value, magnitude) = apply(self.nodes(), &mut transform, time)?;
        let (check, _) = apply(self.check_nodes(), &mut transform, time)?;
        Ok(Inversion {
            value,
            error_estimate: (value - check).abs() + f64::EPSILON * magnitude,
        })
    }
}

impl<I: Inverter + ?Sized> Inverter for &I {
    fn nodes(&self) -> &[Node] {
        (**self).nodes()
    }

    fn check_nodes(&self) -> &[Node] {
        (**self).check_nodes()
    }
}

/// The sum of a rule's terms, and the sum of their sizes.
fn apply(
    nodes: &[Node],
    transform: &mut impl FnMut(Complex64) -> Complex64,
    time: f64,
) -> Result<(f64, f64), Error> {
    let (mut sum, mut magnitude) = (0.0, 0.0);
    for node in nodes {
        let s = node.point / time;
        let term = (node.weight * (transform(s) / time)).re;
        sum += term;
        magnitude += term.abs();
        if !magnitude.is_finite() {
            return Err(Error::TransformNotFinite { point: s });
        }
    }
    Ok((sum, magnitude))
}
