use phasetype::{ArrivalProcess, GeneralPhaseType, PhaseType};

use crate::limits::{self, MAX_LEVEL_STATES, MAX_MODULATED_STATES};
use crate::model::{Source, Work};
use crate::{Arrivals, Error, Service, error};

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

/// How many requests a queue holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Room {
    /// So many in all.
    Capacity(usize),
    /// So many beside those in service.
    Waiting(usize),
    Infinite,
}

/// A first-come, first-served queue with one or more servers.
#[derive(Debug, Clone, PartialEq)]
pub struct Queue {
    pub(crate) source: Source,
    pub(crate) work: Work,
    pub(crate) room: Room,
    servers: usize,
    patience: Option<f64>,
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
        Self::general(arrivals, service)?.with_capacity(capacity)
    }

    /// The queue with any kind of [`Arrivals`] and [`Service`]. It starts with one server, an
    /// infinite capacity and no abandonment, and the `with_` methods change those.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue, Service};
    ///
    /// // M/D/1 waits half as long as M/M/1.
    /// let gaps = PhaseType::exponential_with_mean(1.25)?;
    /// let link = Queue::general(gaps, Service::constant(1.0)?)?;
    /// assert!((link.solve()?.mean_wait() - 2.0).abs() < 1e-12);
    ///
    /// // A call every 18 s, of 180 s each, for 14 agents. Callers wait 2 minutes on average.
    /// let gaps = PhaseType::exponential_with_mean(18.0)?;
    /// let calls = Queue::general(gaps, PhaseType::erlang(2, 180.0)?)?
    ///     .with_servers(14)?
    ///     .with_patience(120.0)?;
    /// assert!(calls.solve()?.service_level(20.0)? > 0.9);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The phases make more states than the limits allow.
    pub fn general(
        arrivals: impl Into<Arrivals>,
        service: impl Into<Service>,
    ) -> Result<Self, Error> {
        let queue = Self {
            source: arrivals.into().0,
            work: service.into().0,
            room: Room::Infinite,
            servers: 1,
            patience: None,
            overflow: Overflow::Lost,
        };
        queue.checked()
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
        services: Vec<PhaseType>,
        capacity: usize,
    ) -> Result<Self, Error> {
        let services = services.into_iter().map(Into::into).collect();
        Self::with_services(arrivals, services)?.with_capacity(capacity)
    }

    pub(crate) fn with_services(
        arrivals: ArrivalProcess,
        mut services: Vec<GeneralPhaseType>,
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
        Self::general(arrivals, Service(Work::Phases(services)))
    }

    /// The same queue with another capacity, which counts the requests in service.
    ///
    /// # Errors
    ///
    /// The capacity is below the number of servers or above
    /// [`MAX_CAPACITY`](crate::MAX_CAPACITY).
    pub fn with_capacity(self, capacity: usize) -> Result<Self, Error> {
        let room = Room::Capacity(error::capacity(capacity)?);
        Self { room, ..self }.checked()
    }

    /// The same queue with so many places to wait in, however many servers it has or is given
    /// later. With none it is Erlang's loss system.
    ///
    /// # Errors
    ///
    /// The places and the servers add up to more than [`MAX_CAPACITY`](crate::MAX_CAPACITY).
    pub fn with_waiting_room(self, places: usize) -> Result<Self, Error> {
        let room = Room::Waiting(places);
        Self { room, ..self }.checked()
    }

    /// The same queue with no limit on the requests that it holds.
    #[must_use]
    pub fn with_infinite_capacity(self) -> Self {
        let room = Room::Infinite;
        Self { room, ..self }
    }

    /// The same queue with so many servers, which share one line of waiting requests. The
    /// arrival rate stays as it is, so the load changes.
    ///
    /// # Errors
    ///
    /// There are no servers, or more than the capacity; service is constant; or the queue would
    /// pass [`MAX_BUSY_STATES`](crate::MAX_BUSY_STATES) or
    /// [`MAX_SERVER_STATES`](crate::MAX_SERVER_STATES). That error says how many phases would fit.
    pub fn with_servers(self, servers: usize) -> Result<Self, Error> {
        error::positive("the number of servers", servers as f64)?;
        Self { servers, ..self }.checked()
    }

    /// The same queue, in which each waiting request abandons after an exponential time of this
    /// mean. A request in service never does.
    ///
    /// # Errors
    ///
    /// The mean is not positive or beyond the limits of [`phasetype`] on a mean, service is
    /// constant, or the queue would pass [`MAX_BUSY_STATES`](crate::MAX_BUSY_STATES).
    pub fn with_patience(self, mean: f64) -> Result<Self, Error> {
        let patience = Some(error::time("the mean patience", mean)?);
        Self { patience, ..self }.checked()
    }

    /// The same queue with its arrivals sped up or slowed down to this offered load on each server.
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

    fn checked(self) -> Result<Self, Error> {
        let (servers, capacity) = (self.servers, self.capacity());
        if !self.has_infinite_capacity() && error::capacity(capacity)? < servers {
            return Err(Error::CapacityBelowServers { capacity, servers });
        }
        if self.work.distributions().is_empty() {
            return match (servers, self.patience) {
                (1, None) => Ok(self),
                (1, _) => Err(error::not_with_constant_service("abandonment")),
                _ => Err(error::not_with_constant_service("more than one server")),
            };
        }
        let (arrival_phases, phases) = (self.source.phases(), self.work.phases());
        let is_cyclic = |time: &GeneralPhaseType| time.transitions().iter().any(|t| t.to < t.from);
        let (limit, has_cyclic_gaps) = match &self.source {
            Source::Renewal(gaps) => (MAX_LEVEL_STATES, is_cyclic(gaps)),
            Source::Modulated(_) => (MAX_MODULATED_STATES, false),
        };
        let is_plain = servers == 1
            && self.patience.is_none()
            && !has_cyclic_gaps
            && !self.work.distributions().iter().any(is_cyclic);
        if is_plain {
            error::states("a level", arrival_phases * phases, limit)?;
        } else if !limits::fits(servers, arrival_phases, phases) {
            return Err(Error::TooManyPhases {
                servers,
                arrival_phases,
                service_phases: phases,
                fitting_phases: limits::last_fitting(phases, |phases| {
                    limits::fits(servers, arrival_phases, phases)
                }),
                fitting_servers: self.most_servers(),
            });
        }
        Ok(self)
    }

    /// Whether each level is a single state, and not all are alike.
    pub(crate) fn is_birth_and_death(&self) -> bool {
        (self.servers > 1 || self.patience.is_some())
            && self.source.phases() * self.work.phases() == 1
    }

    /// The most servers that the limits on states allow with these phases.
    pub(crate) fn most_servers(&self) -> usize {
        match (self.source.phases(), self.work.phases()) {
            (_, 0) => 1,
            (arrival_phases, 1) => limits::MAX_SERVER_STATES / arrival_phases - 1,
            (arrival_phases, phases) => limits::last_fitting(usize::MAX, |servers| {
                limits::fits(servers, arrival_phases, phases)
            }),
        }
    }

    /// The most requests that the queue holds, those in service included; `usize::MAX` if there
    /// is no limit.
    pub fn capacity(&self) -> usize {
        match self.room {
            Room::Capacity(capacity) => capacity,
            Room::Waiting(places) => places.saturating_add(self.servers),
            Room::Infinite => usize::MAX,
        }
    }

    /// Whether the queue holds any number of requests.
    pub fn has_infinite_capacity(&self) -> bool {
        self.room == Room::Infinite
    }

    /// The number of servers.
    pub fn servers(&self) -> usize {
        self.servers
    }

    /// The mean time after which a waiting request abandons, if any does.
    pub fn patience(&self) -> Option<f64> {
        self.patience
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

    /// The offered load on each server: the arrival rate times the mean service time, over the
    /// number of servers.
    ///
    /// Where service depends on the arrival phase, each arrival counts with the phase that it
    /// leaves the process in.
    pub fn load(&self) -> f64 {
        self.arrival_rate() * self.mean_service() / self.servers as f64
    }

    pub(crate) fn mean_service(&self) -> f64 {
        match (&self.work, &self.source) {
            (Work::Constant(time), _) => *time,
            (Work::Phases(services), Source::Modulated(process)) if services.len() > 1 => {
                let shares = process.arrival_probabilities().into_iter();
                shares
                    .zip(services)
                    .map(|(share, service)| share * service.mean())
                    .sum()
            }
            (Work::Phases(services), _) => services[0].mean(),
        }
    }
}
