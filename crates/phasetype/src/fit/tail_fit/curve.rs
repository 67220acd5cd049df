//! The target survival function: where to match it, and how far a fit is from it.

use super::recursion::survival_of;
use crate::fit::{Branch, Error};
use crate::{MAX_RATE, MIN_RATE};

/// Where the survival function falls to `probability`, by bisection of ln x within the range of
/// rates.
pub(super) fn inverse(survival: &impl Fn(f64) -> f64, probability: f64) -> Result<f64, Error> {
    let (mut low, mut high) = (1.0 / MAX_RATE, 1.0 / MIN_RATE);
    for _ in 0..64 {
        let x = (low * high).sqrt();
        match survival(x) {
            value if !(0.0..=1.0).contains(&value) => {
                return Err(Error::InvalidSurvival { x, value });
            }
            value if value > probability => low = x,
            _ => high = x,
        }
    }
    Ok(low)
}

/// The target at points evenly spaced in ln x, from the far end.
pub(super) struct Curve(Vec<(f64, f64)>);

impl Curve {
    pub(crate) fn new(
        survival: &impl Fn(f64) -> f64,
        start: f64,
        end: f64,
        count: usize,
    ) -> Result<Self, Error> {
        let mut points: Vec<(f64, f64)> = Vec::with_capacity(count);
        for step in 0..count {
            let x = end * (start / end).powf(step as f64 / (count - 1) as f64);
            let value = survival(x);
            let least = points
                .last()
                .map_or(f64::MIN_POSITIVE, |farther| farther.1 * (1.0 - 1e-9));
            if !(least..=1.0).contains(&value) {
                return Err(Error::InvalidSurvival { x, value });
            }
            points.push((x, value));
        }
        Ok(Self(points))
    }

    pub(crate) fn ratios(&self, branches: &[Branch]) -> impl Iterator<Item = f64> {
        self.0
            .iter()
            .map(|&(x, target)| survival_of(branches, x) / target)
    }

    /// The largest |ln(fit/target)|, or the first that reaches `bound`.
    pub(crate) fn error(&self, branches: &[Branch], bound: f64) -> f64 {
        let mut largest = 0.0_f64;
        for ratio in self.ratios(branches) {
            largest = largest.max(ratio.ln().abs());
            if largest >= bound {
                break;
            }
        }
        largest
    }

    /// Choices of the paper's points (c, bc) for this many phases, from the far end.
    ///
    /// The paper spaces them evenly in ln x. A Weibull or lognormal tail bends too fast for that,
    /// so they are also spaced evenly in ln x − w ln S(x), for some weights w.
    pub(crate) fn spacings(&self, phases: usize) -> impl Iterator<Item = Vec<(f64, f64)>> {
        const LENGTHS: u8 = 24;
        [0.0, 0.3, 1.0].into_iter().flat_map(move |weight| {
            let ruler = Ruler::new(self, weight);
            let mut choices = Vec::new();
            for length in (1..=LENGTHS).map(|step| f64::from(step) / f64::from(LENGTHS)) {
                let step = ruler.length() * length.sqrt() / (phases - 1) as f64;
                for width in [0.25, 0.5, 0.75] {
                    for beyond in [-0.25, 0.0, 0.5, 1.0, 2.0] {
                        let pair = |index: usize| {
                            let far = step * (index as f64 - beyond);
                            (ruler.at(far + step * width), ruler.at(far))
                        };
                        choices.push((0..phases).map(pair).collect());
                    }
                }
            }
            choices
        })
    }
}

/// A curve measured in ln x − w ln S(x): the distance of each point from the far end, with its ln
/// x.
struct Ruler(Vec<(f64, f64)>);

impl Ruler {
    fn new(curve: &Curve, weight: f64) -> Self {
        let (end, least) = curve.0[0];
        Self(
            curve
                .0
                .iter()
                .map(|&(x, value)| ((end / x).ln() + weight * (value / least).ln(), x.ln()))
                .collect(),
        )
    }

    fn length(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }

    /// The x at a distance, which may lie beyond either end.
    fn at(&self, distance: f64) -> f64 {
        let next = self
            .0
            .partition_point(|mark| mark.0 < distance)
            .clamp(1, self.0.len() - 1);
        let (a, b) = (self.0[next - 1], self.0[next]);
        (a.1 + (b.1 - a.1) * (distance - a.0) / (b.0 - a.0)).exp()
    }
}
