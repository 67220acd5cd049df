//! The values beyond which input is refused.

/// The largest capacity of a [`Queue`](crate::Queue).
pub const MAX_CAPACITY: usize = 1_000_000_000;

/// The largest capacity for which the distribution in whole packets is listed.
pub const MAX_LISTED_CAPACITY: usize = 10_000_000;

/// The largest squared coefficient of variation of arrivals or service.
pub const MAX_SCV: f64 = 1e6;

/// The least mean of the two squared coefficients of variation, weighted by their rates.
/// One of the two may be zero.
pub const MIN_MEAN_SCV: f64 = 1e-6;

/// The most terms in one Laplace inversion.
pub const MAX_TERMS: usize = 200_000;

/// The most terms of [`Stehfest`](crate::laplace::Stehfest). Beyond them the weights cancel every
/// digit of an `f64`.
pub const MAX_STEHFEST_TERMS: usize = 20;
