//! The bounds that a queue can be sized for.

use crate::progress::Observer;
use crate::weights::Detail;
use crate::{Error, Losses, Overflow, Queue, error};

/// A bound that a queue must keep.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// The loss probability is at most this.
    Loss(f64),
    /// The mean wait is at most this.
    MeanWait(f64),
    /// The mean sojourn is at most this.
    MeanSojourn(f64),
    /// At least a given share of the accepted requests wait no longer than a given time.
    WaitQuantile {
        /// The share, such as 0.99.
        probability: f64,
        /// The time.
        wait: f64,
    },
    /// At least a given share of all arrivals begin their service within a given time.
    ServiceLevel {
        /// The share, such as 0.8.
        share: f64,
        /// The time, which may be 0.
        within: f64,
    },
    /// At most this share of all arrivals abandon.
    Abandonment(f64),
}

impl Target {
    /// The most that [`measure`](Self::measure) may give for this queue.
    pub(crate) fn bound(self, queue: &Queue) -> Result<f64, Error> {
        match self {
            Self::Loss(_) if queue.overflow() == Overflow::Blocked => Err(Error::NothingIsLost),
            Self::Loss(_) if queue.has_infinite_capacity() => Err(Error::NotAvailable {
                what: "a loss target",
                with: "an infinite capacity, which loses nothing",
            }),
            Self::Loss(loss) => error::probability("the loss target", loss),
            Self::MeanWait(time) | Self::MeanSojourn(time) => {
                error::positive("the delay target", time)
            }
            Self::WaitQuantile { probability, wait } => {
                error::positive("the delay target", wait)?;
                Ok(1.0 - error::probability("the quantile's probability", probability)?)
            }
            Self::ServiceLevel { share, within } => {
                error::not_negative("the time of a service level", within)?;
                Ok(1.0 - error::probability("the service level", share)?)
            }
            Self::Abandonment(_) if queue.patience().is_none() => Err(Error::NotAvailable {
                what: "an abandonment target",
                with: "requests of endless patience",
            }),
            Self::Abandonment(share) => error::probability("the abandonment target", share),
        }
    }

    /// A figure that rises with the load. It is infinite for a queue that grows without end.
    pub(crate) fn measure(self, queue: &Queue, observer: Observer) -> Result<f64, Error> {
        let detail = match self {
            Self::WaitQuantile { .. } | Self::ServiceLevel { .. } => Detail::Waits,
            _ => Detail::Means,
        };
        let mut solve = || queue.solve_in(detail, &mut *observer);
        let measure = match self {
            Self::Loss(_) => Losses::new(queue)?.advance_to(queue.capacity(), observer),
            Self::MeanWait(_) => solve().map(|solution| solution.mean_wait()),
            Self::MeanSojourn(_) => solve().map(|solution| solution.mean_sojourn()),
            Self::WaitQuantile { wait, .. } => {
                solve().and_then(|solution| solution.late_share(wait))
            }
            Self::ServiceLevel { within, .. } => {
                solve().and_then(|solution| Ok(1.0 - solution.service_level(within)?))
            }
            Self::Abandonment(_) => solve().map(|solution| solution.abandonment_probability()),
        };
        match measure {
            Err(Error::Unstable { .. }) => Ok(f64::INFINITY),
            other => other,
        }
    }
}
