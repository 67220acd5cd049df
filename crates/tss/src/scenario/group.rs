//! A group of like flows, and where they go.

use std::collections::BTreeMap;

use super::Transfers;
use crate::{Error, Stack, Traffic, check};

/// Where a group's packets go.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// Through these nodes. The flows deliver nothing while any link between them is down.
    Path(Vec<String>),
    /// By the least propagation delay, then the fewest hops, over the links that are up.
    Shortest {
        /// The sender's node.
        from: String,
        /// The receiver's node.
        to: String,
    },
    /// By any of those that are equally short: equal-cost multipath. Each connection keeps to one,
    /// as if every node chose its next link by a hash of the addresses.
    EqualCost {
        /// The sender's node.
        from: String,
        /// The receiver's node.
        to: String,
    },
}

impl Route {
    /// An explicit path.
    pub fn path(nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Path(nodes.into_iter().map(Into::into).collect())
    }

    /// All the shortest paths, with each connection on one of them at random.
    pub fn equal_cost(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::EqualCost {
            from: from.into(),
            to: to.into(),
        }
    }

    /// The shortest path, found again whenever a link fails or recovers.
    pub fn shortest(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self::Shortest {
            from: from.into(),
            to: to.into(),
        }
    }
}

/// Flows with the same source and route. Its values are checked when the scenario is built.
#[derive(Debug, Clone, PartialEq)]
pub struct FlowGroup {
    pub(crate) name: String,
    pub(crate) traffic: Traffic,
    pub(crate) route: Route,
    pub(crate) count: usize,
    pub(crate) start_s: f64,
    pub(crate) start_spread_s: f64,
    pub(crate) stop_s: Option<f64>,
    pub(crate) reverse_delay_s: Option<f64>,
    pub(crate) access_delay_s: f64,
    pub(crate) ecn: bool,
    pub(crate) splits: BTreeMap<String, BTreeMap<String, f64>>,
    pub(crate) transfers: Option<Transfers>,
}

impl FlowGroup {
    /// One flow that is active throughout. `source` is any [`Source`](crate::Source).
    pub fn new(name: impl Into<String>, source: impl Into<Traffic>, route: Route) -> Self {
        Self {
            name: name.into(),
            traffic: source.into(),
            route,
            count: 1,
            start_s: 0.0,
            start_spread_s: 0.0,
            stop_s: None,
            reverse_delay_s: None,
            access_delay_s: 0.0,
            ecn: false,
            splits: BTreeMap::new(),
            transfers: None,
        }
    }

    /// Sets the number of flows.
    #[must_use]
    pub fn with_count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Sets when the flows start.
    #[must_use]
    pub fn with_start(self, start_s: f64) -> Self {
        Self { start_s, ..self }
    }

    /// Delays each flow's start by a uniform draw up to `start_spread_s`.
    #[must_use]
    pub fn with_start_spread(self, start_spread_s: f64) -> Self {
        Self {
            start_spread_s,
            ..self
        }
    }

    /// Sets when the flows stop sending.
    #[must_use]
    pub fn with_stop(self, stop_s: f64) -> Self {
        Self {
            stop_s: Some(stop_s),
            ..self
        }
    }

    /// Sets how long acknowledgments take to return, without loss or queueing.
    ///
    /// By default they take the propagation delay of the route in use.
    #[must_use]
    pub fn with_reverse_delay(self, reverse_delay_s: f64) -> Self {
        Self {
            reverse_delay_s: Some(reverse_delay_s),
            ..self
        }
    }

    /// Adds a fixed delay to each round trip, for the access networks at both ends together.
    #[must_use]
    pub fn with_access_delay(self, access_delay_s: f64) -> Self {
        Self {
            access_delay_s,
            ..self
        }
    }

    /// Whether the packets can carry ECN marks.
    #[must_use]
    pub fn with_ecn(self, ecn: bool) -> Self {
        Self { ecn, ..self }
    }

    /// At `node`, sends each packet to one of the `next` nodes with the probability given.
    ///
    /// From there it goes on by the shortest path, so the route must be [`Route::Shortest`].
    #[must_use]
    pub fn with_split(
        mut self,
        node: impl Into<String>,
        next: impl IntoIterator<Item = (impl Into<String>, f64)>,
    ) -> Self {
        self.splits.insert(
            node.into(),
            next.into_iter().map(|(to, p)| (to.into(), p)).collect(),
        );
        self
    }

    /// Makes each flow a stream of finite transfers. The source must be a
    /// built-in TCP or a [`Tcp`](crate::Tcp).
    #[must_use]
    pub fn with_transfers(self, transfers: Transfers) -> Self {
        Self {
            transfers: Some(transfers),
            ..self
        }
    }

    /// The name by which results and probes refer to the group.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of flows.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Where the packets go.
    pub fn route(&self) -> &Route {
        &self.route
    }

    /// The stack of the group's TCP, or `None` for any other source.
    pub fn stack(&self) -> Option<Stack> {
        self.traffic.stack()
    }

    /// How many senders the engine keeps for the group.
    pub(crate) fn senders(&self) -> usize {
        self.transfers
            .as_ref()
            .map_or(self.count, |transfers| transfers.max_concurrent)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.name.is_empty() {
            return Err(Error::Empty { what: "its name" });
        }
        check::positive("count", self.count as f64)?;
        check::non_negative("start_s", self.start_s)?;
        check::non_negative("start_spread_s", self.start_spread_s)?;
        if let Some(stop_s) = self.stop_s {
            check::ordered(
                ("start_s", self.start_s),
                ("stop_s", check::non_negative("stop_s", stop_s)?),
            )?;
        }
        check::delay("reverse_delay_s", self.reverse_delay_s.unwrap_or(0.0))?;
        check::delay("access_delay_s", self.access_delay_s)?;

        if !self.splits.is_empty() && !matches!(self.route, Route::Shortest { .. }) {
            return Err(Error::ConflictingField {
                field: "splits",
                other: if matches!(self.route, Route::Path(_)) {
                    "an explicit path"
                } else {
                    "ecmp"
                },
            });
        }
        for (node, next) in &self.splits {
            let checked = next
                .values()
                .map(|&p| check::probability("a split's probability", p));
            let sum = checked.sum::<Result<f64, Error>>()?;
            if (sum - 1.0).abs() > 1e-6 {
                return Err(Error::SplitSum {
                    node: node.clone(),
                    sum,
                });
            }
        }
        if let Some(transfers) = &self.transfers {
            if self.traffic.stack().is_none() {
                return Err(Error::ConflictingField {
                    field: "transfers",
                    other: "a source other than TCP",
                });
            }
            if self.start_spread_s > 0.0 {
                return Err(Error::ConflictingField {
                    field: "start_spread_s",
                    other: "transfers",
                });
            }
            transfers.validate()?;
        }
        Ok(())
    }
}
