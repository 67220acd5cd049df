//! A checked map, with its demands.

use tss::topology::{self, Network, NetworkBuilder};

use crate::Finding;
use crate::demands::Demands;

/// The nodes and edges of a file or of a test shape, and the demands between them if there are any.
#[derive(Debug, Clone)]
pub struct Map {
    pub(crate) builder: NetworkBuilder,
    /// The network under the default settings, in which nodes are looked up by name.
    pub(crate) network: Network,
    pub(crate) origin: Origin,
    /// The names of the nodes that routes avoid.
    pub(crate) external: Vec<String>,
    pub(crate) demands: Option<Demands>,
    pub(crate) findings: Vec<Finding>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    File,
    Shape,
    /// A shape whose times are far shorter than those of the other networks.
    DataCentre,
}

impl Map {
    /// Drops the demands, so that flows go between random pairs.
    #[must_use]
    pub fn without_demands(self) -> Self {
        let demands = None;
        Self { demands, ..self }
    }

    /// What reading the map found. A [`Conversion`](crate::Conversion) has these findings too.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub(crate) fn new(builder: NetworkBuilder, origin: Origin) -> Result<Self, topology::Error> {
        // The buffers are chosen later, and must not be what fails here.
        let network = builder.clone().with_buffer(1).build()?;
        Ok(Self {
            builder,
            network,
            origin,
            external: Vec::new(),
            demands: None,
            findings: Vec::new(),
        })
    }
}
