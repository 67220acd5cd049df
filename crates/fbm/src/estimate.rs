/// An estimated quantity with its 95% confidence interval.
///
/// When a simulation never saw the event, the mean is 0 and `ci95` is an upper bound that holds
/// with 95% confidence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    mean: f64,
    ci95: f64,
}

impl Estimate {
    pub(crate) fn new(mean: f64, ci95: f64) -> Self {
        Self { mean, ci95 }
    }

    /// The point estimate.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The half-width of the 95% confidence interval.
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
