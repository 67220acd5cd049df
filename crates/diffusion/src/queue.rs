//! The model.

use std::sync::Arc;

use phasetype::{GeneralPhaseType, PhaseType};

use crate::holding::Holding;
use crate::laplace::{Inverter, Node};
use crate::process::{Process, Side};
use crate::{Error, MAX_CAPACITY, MAX_SCV, MIN_MEAN_SCV, Stationary};

/// A GI/G/1/K queue, known by the rates and variability of its arrivals and service.
///
/// Making or cloning one does not allocate.
///
/// With the `serde` feature it is stored as the arguments of [`new`](Self::new), by name, with
/// the optional `empty_holding` and `full_holding`. An inverter is no part of the model,
/// and is not stored.
#[derive(Debug, Clone, PartialEq)]
pub struct Queue {
    arrival_rate: f64,
    arrival_scv: f64,
    service_rate: f64,
    service_scv: f64,
    process: Process,
    inverter: Option<Arc<[Node]>>,
}

impl Queue {
    /// A queue with room for `capacity` packets, the one in service included. An SCV is the
    /// squared coefficient of variation of the time between arrivals, or of a service.
    ///
    /// The rates may be equal, and one of them may be zero.
    ///
    /// # Errors
    ///
    /// One for each argument out of range; [`Error::InvalidTotalRate`] when both rates are zero;
    /// [`Error::ZeroVariance`] for a deterministic queue.
    pub fn new(
        arrival_rate: f64,
        arrival_scv: f64,
        service_rate: f64,
        service_scv: f64,
        capacity: usize,
    ) -> Result<Self, Error> {
        let require = |holds: bool, error: Error| holds.then_some(()).ok_or(error);
        let (rates, scvs) = (0.0..f64::INFINITY, 0.0..=MAX_SCV);
        require(
            rates.contains(&arrival_rate),
            Error::InvalidArrivalRate { rate: arrival_rate },
        )?;
        require(
            scvs.contains(&arrival_scv),
            Error::InvalidArrivalScv { scv: arrival_scv },
        )?;
        require(
            rates.contains(&service_rate),
            Error::InvalidServiceRate { rate: service_rate },
        )?;
        require(
            scvs.contains(&service_scv),
            Error::InvalidServiceScv { scv: service_scv },
        )?;
        require(
            (1..=MAX_CAPACITY).contains(&capacity),
            Error::InvalidCapacity { capacity },
        )?;
        let total_rate = arrival_rate + service_rate;
        require(
            total_rate.is_normal(),
            Error::InvalidTotalRate { rate: total_rate },
        )?;
        let queue = Self::unchecked(
            arrival_rate,
            arrival_scv,
            service_rate,
            service_scv,
            capacity,
        );
        // The mean of two equal SCVs may round to just below them.
        let mean_scv = queue.process.variance;
        require(
            mean_scv >= MIN_MEAN_SCV * (1.0 - 1e-15),
            Error::ZeroVariance { scv: mean_scv },
        )?;
        Ok(queue)
    }

    fn unchecked(
        arrival_rate: f64,
        arrival_scv: f64,
        service_rate: f64,
        service_scv: f64,
        capacity: usize,
    ) -> Self {
        let total_rate = arrival_rate + service_rate;
        // `abs` turns −0 into 0, whose reciprocal is a hold for ever.
        let shares = [arrival_rate, service_rate].map(|rate| rate.abs() / total_rate);
        Self {
            arrival_rate,
            arrival_scv,
            service_rate,
            service_scv,
            process: Process {
                drift: (arrival_rate - service_rate) / total_rate,
                variance: shares[0] * arrival_scv + shares[1] * service_scv,
                capacity: capacity as f64,
                holdings: shares.map(|rate| Holding::Exponential { rate }),
            },
            inverter: None,
        }
    }

    /// Sets how long the queue stays empty. By default that is exponential at the arrival rate.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidHoldingMean`] when the mean is more than 1e30 times longer or shorter than
    /// the mean time between two events, 1/(λ + μ).
    pub fn with_empty_holding(self, holding: PhaseType) -> Result<Self, Error> {
        self.with_holding(Side::Empty, holding.into())
    }

    /// Sets how long the queue stays full. By default that is exponential at the service rate.
    ///
    /// # Errors
    ///
    /// As for [`with_empty_holding`](Self::with_empty_holding).
    pub fn with_full_holding(self, holding: PhaseType) -> Result<Self, Error> {
        self.with_holding(Side::Full, holding.into())
    }

    /// As [`with_empty_holding`](Self::with_empty_holding), with phases that may form cycles.
    ///
    /// # Errors
    ///
    /// As for `with_empty_holding`.
    pub fn with_general_empty_holding(self, holding: GeneralPhaseType) -> Result<Self, Error> {
        self.with_holding(Side::Empty, holding.in_forward_order())
    }

    /// As [`with_full_holding`](Self::with_full_holding), with phases that may form cycles.
    ///
    /// # Errors
    ///
    /// As for [`with_empty_holding`](Self::with_empty_holding).
    pub fn with_general_full_holding(self, holding: GeneralPhaseType) -> Result<Self, Error> {
        self.with_holding(Side::Full, holding.in_forward_order())
    }

    fn with_holding(mut self, side: Side, holding: GeneralPhaseType) -> Result<Self, Error> {
        self.process.holdings[side as usize] = Holding::new(holding, self.total_rate())?;
        Ok(self)
    }

    /// Inverts the barriers' transforms with `inverter`, whatever the case.
    ///
    /// Without this the queue picks an accurate rule for each case. A fixed one goes wrong on a law
    /// that is too steep for it, so check
    /// [`Solution::error_estimate`](crate::Solution::error_estimate).
    ///
    /// # Errors
    ///
    /// [`Error::InvalidNodes`] unless there are nodes, all finite and right of the imaginary axis.
    pub fn with_inverter(mut self, inverter: impl Inverter) -> Result<Self, Error> {
        let nodes = inverter.nodes();
        let is_usable =
            |node: &Node| node.point().re > 0.0 && (node.point() * node.weight()).is_finite();
        if nodes.is_empty() || !nodes.iter().all(is_usable) {
            return Err(Error::InvalidNodes);
        }
        self.inverter = Some(nodes.into());
        Ok(self)
    }

    /// Arrivals per unit of time, lost ones included.
    pub fn arrival_rate(&self) -> f64 {
        self.arrival_rate
    }

    /// The squared coefficient of variation of the time between arrivals.
    pub fn arrival_scv(&self) -> f64 {
        self.arrival_scv
    }

    /// Services per unit of busy time.
    pub fn service_rate(&self) -> f64 {
        self.service_rate
    }

    /// The squared coefficient of variation of a service.
    pub fn service_scv(&self) -> f64 {
        self.service_scv
    }

    /// The most packets present, the one in service included.
    pub fn capacity(&self) -> usize {
        self.process.capacity as usize
    }

    /// The offered load: the arrival rate over the service rate.
    pub fn load(&self) -> f64 {
        self.arrival_rate / self.service_rate
    }

    /// The law in the long run.
    pub fn stationary(&self) -> Stationary {
        Stationary::new(&self.process)
    }

    pub(crate) fn placeholder() -> Self {
        Self::unchecked(0.0, 1.0, 1.0, 1.0, 1)
    }

    pub(crate) fn process(&self) -> &Process {
        &self.process
    }

    pub(crate) fn total_rate(&self) -> f64 {
        self.arrival_rate + self.service_rate
    }

    /// The nodes of the inverter that the caller has named.
    pub(crate) fn nodes(&self) -> Option<&[Node]> {
        self.inverter.as_deref()
    }

    pub(crate) fn check_initial(&self, initial: f64) -> Result<(), Error> {
        if !(0.0..=self.process.capacity).contains(&initial) {
            return Err(Error::InvalidInitial {
                initial,
                capacity: self.capacity(),
            });
        }
        Ok(())
    }
}
