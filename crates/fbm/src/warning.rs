use std::fmt;

/// A run is long enough if its overflow probability is within this share of the steady state's.
pub(crate) const TOLERATED_SHORTFALL: f64 = 0.01;

/// A reason to distrust the result of a simulation.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The queue may still be filling after the warm-up, so the estimates may be too low.
    #[non_exhaustive]
    ShortWarmup {
        /// The steps that were discarded.
        warmup: usize,
        /// The steps that are enough; infinite if they are beyond 10³⁰⁰.
        needed: f64,
    },
    /// The horizon ends while overflow can still build up, so the estimate may be too low.
    #[non_exhaustive]
    ShortHorizon {
        /// The horizon that was fixed.
        steps: usize,
        /// The steps that are enough; infinite if they are beyond 10³⁰⁰.
        needed: f64,
    },
    /// No path overflowed, so there is only an upper bound.
    NoOverflow,
    /// So few paths overflowed that the intervals are rough.
    #[non_exhaustive]
    FewOverflows {
        /// Their number.
        paths: u64,
    },
    /// So few paths lost anything that the interval of the loss is rough.
    #[non_exhaustive]
    FewLosses {
        /// Their number.
        paths: u64,
    },
    /// The generator does not have the model's correlations at this H.
    BiasedGenerator,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |steps: f64| match steps {
            ..1e9 => format!("{steps}"),
            f64::INFINITY => "over 1e300".to_owned(),
            _ => format!("{steps:.1e}"),
        };
        match *self {
            Self::ShortWarmup { warmup, needed } => write!(
                formatter,
                "the queue can take {} steps to fill from empty, so a warm-up of {warmup} may leave the estimates too low",
                count(needed)
            ),
            Self::ShortHorizon { steps, needed } => write!(
                formatter,
                "overflow can take {} steps to build up, so a horizon of {steps} may leave the estimate too low",
                count(needed)
            ),
            Self::NoOverflow => {
                formatter.write_str("no path overflowed, so there is only an upper bound")
            }
            Self::FewOverflows { paths } => write!(
                formatter,
                "only {paths} of the paths overflowed, so the intervals are rough"
            ),
            Self::FewLosses { paths } => write!(
                formatter,
                "only {paths} of the paths lost anything, so the interval of the loss is rough"
            ),
            Self::BiasedGenerator => formatter.write_str(
                "midpoint displacement misses the correlations of this H, by which the estimates can be off beyond their intervals",
            ),
        }
    }
}
