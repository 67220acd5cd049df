//! Where a barrier's transform is sampled.
//!
//! Plain Euler inversion needs terms in proportion to t/σ, the time over the width of a front,
//! and that grows with the rates. But nothing happens at a barrier until the front is near. So
//! the origin of time moves up to that moment, and the window left to resolve is a bounded
//! number of widths long.

use std::f64::consts::PI;

use crate::lanes::{Lanes, Packed};
use crate::laplace::Node;
use crate::laplace::euler::{self, DAMPING};
use crate::simd::{LANES, Reals, Simd};

/// A rule f(t) ≈ Σ Re(weight · e^(s·delay + gain) · F(s)).
///
/// The exponent is left to the transform, which folds it into its own to keep both in range.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Contour<'a> {
    rule: Rule<'a>,
    window: f64,
    pub delay: f64,
    pub gain: f64,
}

#[derive(Debug, Clone, Copy)]
enum Rule<'a> {
    Euler { abscissa: f64, terms: usize },
    Named(&'a [Node]),
}

impl<'a> Contour<'a> {
    /// Euler's rule for a function that is negligible before `delay`, whose fronts are no
    /// narrower than the window over `sharpness`.
    ///
    /// `tilt` moves the line further right. At the saddle point, that gives a function that is
    /// still tiny its relative accuracy.
    pub(crate) fn euler(time: f64, delay: f64, tilt: f64, sharpness: f64) -> Self {
        let window = time - delay;
        let terms = (26.0 + 2.6 * sharpness).min(f64::from(u32::MAX / 2)) as usize;
        Self {
            rule: Rule::Euler {
                abscissa: tilt + DAMPING / window,
                terms: terms.next_multiple_of(LANES),
            },
            window,
            delay,
            gain: tilt * window + DAMPING,
        }
    }

    pub(crate) fn named(nodes: &'a [Node], time: f64) -> Self {
        Self {
            rule: Rule::Named(nodes),
            window: time,
            delay: 0.0,
            gain: 0.0,
        }
    }

    /// A contour whose errors differ, for checking this one: twice the terms, on a line a little to
    /// the right.
    pub(crate) fn refined(mut self) -> Self {
        if let Rule::Euler { abscissa, terms } = &mut self.rule {
            *abscissa += self.window.recip();
            *terms *= 2;
            self.gain += 1.0;
        }
        self
    }

    pub(crate) fn terms(&self) -> usize {
        match self.rule {
            Rule::Euler { terms, .. } => terms,
            Rule::Named(nodes) => nodes.len(),
        }
    }

    pub(crate) fn blocks(&self) -> usize {
        self.terms().div_ceil(LANES)
    }

    /// The points and weights of one block of terms.
    #[inline(always)]
    pub(crate) fn block<S: Simd>(&self, simd: S, index: usize) -> (Lanes<S>, Lanes<S>) {
        let first = index * LANES;
        let scale = self.window.recip();
        match self.rule {
            Rule::Euler { abscissa, terms } => {
                let k = Reals {
                    simd,
                    values: [0.0, 1.0, 2.0, 3.0],
                } + first as f64;
                let mut weights = [0.0; LANES];
                for (i, weight) in weights.iter_mut().enumerate() {
                    *weight = euler::weight(first + i, terms);
                }
                (
                    Lanes {
                        re: k.splat(abscissa),
                        im: k * (PI * scale),
                    },
                    Lanes {
                        re: k.with(weights) * scale,
                        im: k.splat(0.0),
                    },
                )
            }
            Rule::Named(nodes) => {
                let [points, weights] = packed(&nodes[first..]);
                (points.load(simd) * scale, weights.load(simd) * scale)
            }
        }
    }
}

/// The points and weights of the first block of `nodes`, filled up with weightless ones.
fn packed(nodes: &[Node]) -> [Packed; 2] {
    let padding = Node::new(1.0.into(), 0.0.into());
    [Node::point, Node::weight]
        .map(|part| Packed::from_fn(|i| part(nodes.get(i).unwrap_or(&padding))))
}
