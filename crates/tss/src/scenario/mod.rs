//! The description of a network and its traffic.

#[cfg(feature = "serde")]
mod file;
mod fingerprint;
mod group;
mod link;
mod transfers;

use std::collections::HashSet;
use std::sync::Arc;

pub use group::{FlowGroup, Route};
pub(crate) use link::link_name;
pub use link::{Link, Rate};
pub(crate) use transfers::Arrivals;
pub use transfers::{TransferSize, Transfers};

use crate::routing::Routing;
use crate::{Error, MAX_FLOWS, MAX_LINKS, check};

/// A network with its traffic, checked and routed. Clones share it.
///
/// With the `serde` feature it reads and writes the scenario file format.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) parts: Arc<ScenarioBuilder>,
    pub(crate) routing: Arc<Routing>,
}

impl Scenario {
    /// Starts a scenario that lasts `duration_s`.
    pub fn builder(duration_s: f64) -> ScenarioBuilder {
        ScenarioBuilder {
            description: None,
            duration_s,
            step_s: None,
            approximate_crowds: None,
            packet_bytes: ScenarioBuilder::DEFAULT_PACKET_BYTES,
            nodes: Vec::new(),
            links: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// A builder that holds this scenario, to make a variant of it.
    pub fn to_builder(&self) -> ScenarioBuilder {
        (*self.parts).clone()
    }

    /// The free text that is kept with the scenario.
    pub fn description(&self) -> Option<&str> {
        self.parts.description.as_deref()
    }

    /// The simulated time.
    pub fn duration_s(&self) -> f64 {
        self.parts.duration_s
    }

    /// The size of a packet, which converts rates given in bits.
    pub fn packet_bytes(&self) -> f64 {
        self.parts.packet_bytes
    }

    /// The links, in the order given.
    pub fn links(&self) -> &[Link] {
        &self.parts.links
    }

    /// The groups of flows, in the order given.
    pub fn groups(&self) -> &[FlowGroup] {
        &self.parts.groups
    }
}

impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

/// The parts of a [`Scenario`], not yet checked.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct ScenarioBuilder {
    description: Option<String>,
    duration_s: f64,
    pub(crate) step_s: Option<f64>,
    pub(crate) approximate_crowds: Option<bool>,
    pub(crate) packet_bytes: f64,
    pub(crate) nodes: Vec<String>,
    pub(crate) links: Vec<Link>,
    pub(crate) groups: Vec<FlowGroup>,
}

impl ScenarioBuilder {
    const DEFAULT_PACKET_BYTES: f64 = 1500.0;

    /// Sets a free text that is kept with the scenario.
    pub fn with_description(self, description: impl Into<String>) -> Self {
        Self {
            description: Some(description.into()),
            ..self
        }
    }

    /// Sets the simulated time.
    pub fn with_duration(self, duration_s: f64) -> Self {
        Self { duration_s, ..self }
    }

    /// Sets the step. By default it is a quarter of the shortest round trip and at most 0.025 s,
    /// or 0.05 s if no source reacts to feedback.
    pub fn with_step(self, step_s: f64) -> Self {
        Self {
            step_s: Some(step_s),
            ..self
        }
    }

    /// Whether a drop-tail link with hundreds of flows may treat their packets as one even stream.
    ///
    /// That is several times faster, but understates queues and loss, and draws a warning. By
    /// default it is done in networks of 100,000 flows or more.
    pub fn with_approximate_crowds(self, approximate: bool) -> Self {
        Self {
            approximate_crowds: Some(approximate),
            ..self
        }
    }

    /// Sets the size of a packet, 1,500 bytes by default, which converts rates given in bits.
    pub fn with_packet_bytes(self, packet_bytes: f64) -> Self {
        Self {
            packet_bytes,
            ..self
        }
    }

    /// Declares nodes. If any are declared, links may join no others.
    pub fn with_nodes(mut self, nodes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.nodes.extend(nodes.into_iter().map(Into::into));
        self
    }

    /// Adds a link.
    pub fn with_link(self, link: Link) -> Self {
        self.with_links([link])
    }

    /// Adds links.
    pub fn with_links(mut self, links: impl IntoIterator<Item = Link>) -> Self {
        self.links.extend(links);
        self
    }

    /// Adds a group of flows.
    pub fn with_group(self, group: FlowGroup) -> Self {
        self.with_groups([group])
    }

    /// Adds groups of flows.
    pub fn with_groups(mut self, groups: impl IntoIterator<Item = FlowGroup>) -> Self {
        self.groups.extend(groups);
        self
    }

    /// Checks every value and name, and finds the routes.
    ///
    /// # Errors
    ///
    /// If there are no links, a value is out of range or past its limit, two settings conflict, a
    /// name is empty, repeated or unknown, or a group has no valid route with all links up. The
    /// error names the link or group at fault.
    pub fn build(self) -> Result<Scenario, Error> {
        check::delay(
            "duration_s",
            check::positive("duration_s", self.duration_s)?,
        )?;
        check::positive("packet_bytes", self.packet_bytes)?;
        check::positive("step_s", self.step_s.unwrap_or(1.0))?;
        if self.links.is_empty() {
            return Err(Error::Empty { what: "links" });
        }
        check::size("the number of links", self.links.len(), MAX_LINKS)?;
        for link in &self.links {
            link.validate(self.packet_bytes)
                .map_err(|error| error.in_link(link.name()))?;
        }
        for group in &self.groups {
            group
                .validate()
                .map_err(|error| error.in_group(&group.name))?;
        }
        let flows = self.groups.iter().map(|group| group.senders() as f64).sum();
        check::at_most("the number of flows", flows, MAX_FLOWS as f64)?;
        unique("node", self.nodes.iter().cloned())?;
        unique("link", self.links.iter().map(Link::name))?;
        unique(
            "flow group",
            self.groups.iter().map(|group| group.name.clone()),
        )?;

        let routing = Arc::new(Routing::new(&self.nodes, &self.links, &self.groups)?);
        Ok(Scenario {
            parts: Arc::new(self),
            routing,
        })
    }
}

fn unique(kind: &'static str, names: impl Iterator<Item = String>) -> Result<(), Error> {
    let mut seen = HashSet::new();
    match names.filter_map(|name| seen.replace(name)).next() {
        Some(name) => Err(Error::Duplicate { kind, name }),
        None => Ok(()),
    }
}
