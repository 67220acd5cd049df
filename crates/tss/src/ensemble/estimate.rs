//! Running moments, and the estimate that they give.

/// A mean with its 95% confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    mean: f64,
    ci95: f64,
}

impl Estimate {
    /// The point estimate.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// Half the width of the 95% confidence interval, by Student's t.
    pub fn ci95(&self) -> f64 {
        self.ci95
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Estimate {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Fields {
            mean: f64,
            ci95: f64,
        }
        let Fields { mean, ci95 } = Fields::deserialize(deserializer)?;
        if !(mean.is_finite() && ci95.is_finite() && ci95 >= 0.0) {
            return Err(serde::de::Error::custom(format_args!(
                "an estimate needs a finite mean and half-width, not {mean:?} ± {ci95:?}"
            )));
        }
        Ok(Self { mean, ci95 })
    }
}

/// The count, mean and sum of squared deviations, which merge as in Chan, Golub and LeVeque.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Moments(u64, f64, f64);

impl Moments {
    pub(super) fn add(&mut self, value: f64) {
        self.merge(&Self(1, value, 0.0));
    }

    pub(super) fn merge(&mut self, &Self(count, mean, squares): &Self) {
        if count == 0 {
            return;
        }
        let weight = count as f64 / (self.0 + count) as f64;
        let shift = mean - self.1;
        self.1 += shift * weight;
        self.2 += squares + shift * (shift * weight * self.0 as f64);
        self.0 += count;
    }

    pub(super) fn mean(&self) -> f64 {
        self.1
    }

    pub(super) fn deviation(&self) -> f64 {
        (self.2 / (self.0.max(2) - 1) as f64).sqrt()
    }

    pub(super) fn ci95(&self) -> f64 {
        student_975(self.0.max(2) - 1) * self.deviation() / (self.0.max(1) as f64).sqrt()
    }

    /// The mean with its interval. A lone replication takes the interval from its `parts`.
    pub(super) fn estimate(&self, parts: Option<&Self>) -> Estimate {
        Estimate {
            mean: self.1,
            ci95: parts.filter(|_| self.0 < 2).unwrap_or(self).ci95(),
        }
    }

    #[cfg(feature = "serde")]
    pub(super) fn is_sound(&self, counts: std::ops::RangeInclusive<u64>) -> bool {
        counts.contains(&self.0) && (0.0..1e150).contains(&self.1) && (0.0..1e300).contains(&self.2)
    }
}

/// The 97.5% point of Student's t: from tables, then by Abramowitz and Stegun 26.7.5.
///
/// Stored shards must keep giving the same intervals, so these constants cannot be refined.
fn student_975(freedom: u64) -> f64 {
    const FEW: [f64; 5] = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706];
    const EXPANSION: [f64; 5] = [1.959_964, 2.372_271, 2.822_499, 2.555_850, 1.589_534];
    let expansion = || {
        EXPANSION
            .iter()
            .rev()
            .fold(0.0, |sum, term| sum / freedom as f64 + term)
    };
    FEW.get(freedom as usize - 1)
        .copied()
        .unwrap_or_else(expansion)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn student_points_match_the_tables() {
        for (freedom, point) in [
            (1, 12.706),
            (6, 2.447),
            (9, 2.262),
            (19, 2.093),
            (120, 1.980),
        ] {
            assert!((student_975(freedom) - point).abs() < 1e-3, "{freedom}");
        }
    }
}
