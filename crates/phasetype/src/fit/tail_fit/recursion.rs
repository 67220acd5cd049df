//! The recursion itself, at given points.

use crate::fit::Branch;
use crate::{MAX_RATE, MIN_RATE};

pub(super) fn survival_of(branches: &[Branch], x: f64) -> f64 {
    let exponents = branches
        .iter()
        .map(|branch| (branch.probability, branch.rate * x));
    exponents
        .filter(|&(_, exponent)| exponent < 700.0)
        .map(|(probability, exponent)| probability * (-exponent).exp())
        .sum()
}

/// One exponential for each pair of points (c, bc), or nothing if the recursion breaks down.
///
/// With S the survival function less the exponentials so far, λ = ln(S(c)/S(bc))/(bc − c) and
/// p = S(c)exp(λc). The last branch takes the probability that is left, and its rate from S(c) or,
/// in a second fit, from the mean.
pub(super) fn fits(
    survival: &impl Fn(f64) -> f64,
    points: &[(f64, f64)],
    mean: Option<f64>,
) -> Vec<Vec<Branch>> {
    let Some((&(last, _), points)) = points.split_last() else {
        return Vec::new();
    };
    let is_valid =
        |branch: &Branch| branch.probability > 0.0 && (MIN_RATE..=MAX_RATE).contains(&branch.rate);
    let mut branches = Vec::with_capacity(points.len());
    let mut left = 1.0;
    for &(c, bc) in points {
        let rest = |x: f64| survival(x) - survival_of(&branches, x);
        let (near, far) = (rest(c), rest(bc));
        let rate = (near / far).ln() / (bc - c);
        let branch = Branch {
            probability: near * (rate * c).exp(),
            phases: 1,
            rate,
        };
        left -= branch.probability;
        if !(is_valid(&branch) && left > 0.0) {
            return Vec::new();
        }
        branches.push(branch);
    }
    let mean_of = |branches: &[Branch]| -> f64 {
        branches
            .iter()
            .map(|branch| branch.probability / branch.rate)
            .sum()
    };
    let by_point = (left / (survival(last) - survival_of(&branches, last))).ln() / last;
    let by_mean = mean.map(|mean| left / (mean - mean_of(&branches)));
    let complete = |rate: f64| {
        let mut branches = [
            &branches[..],
            &[Branch {
                probability: left,
                phases: 1,
                rate,
            }],
        ]
        .concat();
        // Where the last rate has not matched the mean, a change of scale does.
        let factor = mean.map_or(1.0, |mean| mean_of(&branches) / mean);
        branches.iter_mut().for_each(|branch| branch.rate *= factor);
        (rate > 0.0 && branches.iter().all(is_valid)).then_some(branches)
    };
    [by_point]
        .into_iter()
        .chain(by_mean)
        .filter_map(complete)
        .collect()
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn well_separated_exponentials_are_recovered() {
        let truth = [
            Branch::new(1e-4, 1, 1e4),
            Branch::new(0.1, 1, 1e2),
            Branch::new(0.8999, 1, 1.0),
        ];
        let fits = fits(
            &|x| survival_of(&truth, x),
            &[(1e4, 2e4), (1e2, 2e2), (1.0, 2.0)],
            None,
        );
        for (found, expected) in fits[0].iter().zip(truth) {
            assert_relative_eq!(
                found.probability,
                expected.probability,
                max_relative = 1e-12
            );
            assert_relative_eq!(found.rate, expected.rate, max_relative = 1e-12);
        }
    }
}
