use phasetype::{ArrivalProcess, PhaseType};

use crate::{Error, MAX_LEVEL_STATES, MAX_MODULATED_STATES, error};

/// What becomes of the source when the queue is full.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Overflow {
    /// It goes on, and its arrivals are lost.
    #[default]
    Lost,
    /// It stops, and begins its next gap when a request leaves.
    Blocked,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Source {
    Renewal(PhaseType),
    Modulated(ArrivalProcess),
}

/// A single-server queue of finite capacity.
#[derive(Debug, Clone, PartialEq)]
pub struct Queue {
    pub(crate) source: Source,
    /// One for all arrival phases, or one for each.
    pub(crate) services: Vec<PhaseType>,
    capacity: usize,
    overflow: Overflow,
}

impl Queue {
    /// The PH/PH/1/N queue: independent gaps between arrivals, independent service times, and
    /// room for `capacity` requests, the one in service included. Overflow is lost.
    ///
    /// # Errors
    ///
    /// The capacity is 0 or above [`MAX_CAPACITY`](crate::MAX_CAPACITY), or the two phase counts
    /// multiply to more than [`MAX_LEVEL_STATES`].
    pub fn new(arrivals: PhaseType, service: PhaseType, capacity: usize) -> Result<Self, Error> {
        error::states(
            "a level",
            arrivals.phases() * service.phases(),
            MAX_LEVEL_STATES,
        )?;
        Self::from_parts(Source::Renewal(arrivals), vec![service], capacity)
    }

    /// The MAP/PH/1/N queue, whose arrivals may be correlated.
    ///
    /// `services` holds one distribution, or one for each phase of `arrivals`. A service then
    /// follows the distribution of the phase that the arrival process is in as it begins.
    /// Distributions that differ only in their initial vector share their phases, which makes
    /// the queue much cheaper to solve.
    ///
    /// ```
    /// use phph1n::{ArrivalProcess, PhaseType, Queue};
    ///
    /// let arrivals = ArrivalProcess::mmpp(&[[-0.01, 0.01], [0.1, -0.1]], &[0.3, 1.2])?;
    /// // Bursts carry the larger packets.
    /// let services = vec![PhaseType::erlang(2, 0.5)?, PhaseType::erlang(4, 1.0)?];
    /// let bursty = Queue::modulated(arrivals, services, 20)?;
    /// assert!(bursty.load() < 0.25 && bursty.solve()?.loss_probability() > 1e-4);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The number of services does not fit, the capacity is out of range, or the phase counts
    /// multiply to more than [`MAX_MODULATED_STATES`].
    pub fn modulated(
        arrivals: ArrivalProcess,
        mut services: Vec<PhaseType>,
        capacity: usize,
    ) -> Result<Self, Error> {
        let phases = arrivals.phases();
        if services.len() != 1 && services.len() != phases {
            return Err(Error::ServiceCount {
                services: services.len(),
                phases,
            });
        }
        if services.iter().all(|service| *service == services[0]) {
            services.truncate(1);
        }
        let service_phases = distinct_chains(&services)
            .0
            .iter()
            .map(|chain| chain.phases())
            .sum::<usize>();
        error::states("a level", phases * service_phases, MAX_MODULATED_STATES)?;
        Self::from_parts(Source::Modulated(arrivals), services, capacity)
    }

    fn from_parts(
        source: Source,
        services: Vec<PhaseType>,
        capacity: usize,
    ) -> Result<Self, Error> {
        Ok(Self {
            source,
            services,
            capacity: error::capacity(capacity)?,
            overflow: Overflow::Lost,
        })
    }

    /// The same queue with another capacity.
    ///
    /// # Errors
    ///
    /// The capacity is 0 or above [`MAX_CAPACITY`](crate::MAX_CAPACITY).
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        Ok(Self {
            capacity: error::capacity(capacity)?,
            ..self
        })
    }

    /// The same queue with its arrivals sped up or slowed down to this offered load.
    ///
    /// # Errors
    ///
    /// The load is not positive, or takes a rate beyond the limits of [`phasetype`].
    pub fn with_load(self, load: f64) -> Result<Self, Error> {
        let stretch = self.load() / error::positive("the load", load)?;
        let source = match &self.source {
            Source::Renewal(gaps) => Source::Renewal(gaps.scaled(stretch)?),
            Source::Modulated(process) => Source::Modulated(process.scaled(stretch)?),
        };
        Ok(Self { source, ..self })
    }

    /// The same queue with lost or blocked arrivals.
    #[must_use]
    pub fn with_overflow(self, overflow: Overflow) -> Self {
        Self { overflow, ..self }
    }

    /// The most requests that the queue holds, the one in service included.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// What becomes of the source when the queue is full.
    pub fn overflow(&self) -> Overflow {
        self.overflow
    }

    /// Arrivals per unit of time while the source is not blocked.
    pub fn arrival_rate(&self) -> f64 {
        match &self.source {
            Source::Renewal(gaps) => 1.0 / gaps.mean(),
            Source::Modulated(process) => process.rate(),
        }
    }

    /// The offered load: the arrival rate times the mean service time.
    ///
    /// Where service depends on the arrival phase, each arrival counts with the phase that it
    /// leaves the process in.
    pub fn load(&self) -> f64 {
        let shares = match &self.source {
            Source::Modulated(process) if self.services.len() > 1 => {
                process.arrival_probabilities()
            }
            _ => vec![1.0],
        };
        let mean_service: f64 = shares
            .iter()
            .zip(&self.services)
            .map(|(share, service)| share * service.mean())
            .sum();
        self.arrival_rate() * mean_service
    }
}

/// The services that differ in more than their initial vector, and for every service the
/// number of phases in those before its own.
pub(crate) fn distinct_chains(services: &[PhaseType]) -> (Vec<&PhaseType>, Vec<usize>) {
    let mut chains: Vec<&PhaseType> = Vec::new();
    let mut offsets = Vec::with_capacity(services.len());
    for service in services {
        let is_same = |chain: &&PhaseType| {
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
