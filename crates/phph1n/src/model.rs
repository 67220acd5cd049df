//! What a queue is made of: its arrivals and its service times.

use phasetype::{ArrivalProcess, GeneralPhaseType, PhaseType};

use crate::{Error, error};

/// The arrivals of a [`Queue`](crate::Queue): independent gaps from a [`PhaseType`] or a
/// [`GeneralPhaseType`], or an [`ArrivalProcess`]. Each converts with `into`.
#[derive(Debug, Clone, PartialEq)]
pub struct Arrivals(pub(crate) Source);

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Source {
    Renewal(GeneralPhaseType),
    Modulated(ArrivalProcess),
}

impl From<PhaseType> for Arrivals {
    fn from(gaps: PhaseType) -> Self {
        Self(Source::Renewal(gaps.into()))
    }
}

impl From<GeneralPhaseType> for Arrivals {
    fn from(gaps: GeneralPhaseType) -> Self {
        Self(Source::Renewal(gaps.in_forward_order()))
    }
}

impl From<ArrivalProcess> for Arrivals {
    fn from(process: ArrivalProcess) -> Self {
        Self(Source::Modulated(process))
    }
}

impl Source {
    pub(crate) fn phases(&self) -> usize {
        match self {
            Self::Renewal(gaps) => gaps.phases(),
            Self::Modulated(process) => process.phases(),
        }
    }
}

/// The service time of a [`Queue`](crate::Queue): a constant, or a [`PhaseType`] or
/// [`GeneralPhaseType`] converted with `into`.
#[derive(Debug, Clone, PartialEq)]
pub struct Service(pub(crate) Work);

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Work {
    /// One distribution for all arrival phases, or one for each.
    Phases(Vec<GeneralPhaseType>),
    Constant(f64),
}

impl Service {
    /// Every service takes exactly this time. Such a queue has one server, loses its overflow,
    /// and nobody abandons it.
    ///
    /// # Errors
    ///
    /// The time is not positive, or beyond the limits of [`phasetype`] on a mean.
    pub fn constant(time: f64) -> Result<Self, Error> {
        Ok(Self(Work::Constant(error::time("the service time", time)?)))
    }
}

impl From<PhaseType> for Service {
    fn from(time: PhaseType) -> Self {
        Self(Work::Phases(vec![time.into()]))
    }
}

impl From<GeneralPhaseType> for Service {
    fn from(time: GeneralPhaseType) -> Self {
        Self(Work::Phases(vec![time.in_forward_order()]))
    }
}

impl Work {
    /// The distributions; none for a constant.
    pub(crate) fn distributions(&self) -> &[GeneralPhaseType] {
        match self {
            Self::Phases(services) => services,
            Self::Constant(_) => &[],
        }
    }

    /// The phases of all distributions, with shared ones counted once.
    pub(crate) fn phases(&self) -> usize {
        let (chains, _) = distinct_chains(self.distributions());
        chains.iter().map(|chain| chain.phases()).sum()
    }
}

/// The services that differ in more than their initial vector, and for every service the
/// number of phases in those before its own.
pub(crate) fn distinct_chains(
    services: &[GeneralPhaseType],
) -> (Vec<&GeneralPhaseType>, Vec<usize>) {
    let mut chains: Vec<&GeneralPhaseType> = Vec::new();
    let mut offsets = Vec::with_capacity(services.len());
    for service in services {
        let is_same = |chain: &&GeneralPhaseType| {
            chain.exit_rates() == service.exit_rates()
                && chain.transitions() == service.transitions()
        };
        let place = chains.iter().position(is_same).unwrap_or(chains.len());
        if place == chains.len() {
            chains.push(service);
        }
        offsets.push(chains[..place].iter().map(|chain| chain.phases()).sum());
    }
    (chains, offsets)
}
