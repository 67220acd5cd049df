//! A checked map, with its demands.

use std::io::Read;

use traces::TableFormat;
use tss::topology::{self, Network, NetworkBuilder};

use crate::demands::Demands;
use crate::finding::MATRIX_TEXT;
use crate::{Error, Finding, formats, matrix, shape};

/// The nodes and edges of a file or of a test shape, and the demands between them if there are any.
#[derive(Debug, Clone)]
pub struct Map {
    pub(crate) builder: NetworkBuilder,
    /// The network with every default, which has the names of the nodes.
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
    /// A customary test network: `dumbbell:PAIRS`, `parking-lot:HOPS`, `ring:NODES`,
    /// `fat-tree:PORTS` or `leaf-spine:LEAVES,SPINES,HOSTS`. The last two are data centres.
    ///
    /// # Errors
    ///
    /// The name is none of these, or its sizes are missing, too small or too large.
    pub fn from_shape(name: &str) -> Result<Self, Error> {
        let (builder, origin) = shape::parse(name)?;
        Self::new(builder, origin).map_err(Error::Network)
    }

    /// Takes the demands from a traffic matrix, in place of any that the map has.
    ///
    /// The matrix is a table with columns for `from`, `to` and an amount, a square table with the
    /// senders down its left, or an SNDlib file. Nodes go by name, label or id.
    ///
    /// ```
    /// let matrix = "from,to,Mbps\nn0,n2,12\n";
    /// let map = maps::Map::from_shape("ring:5")?.with_matrix(matrix.as_bytes(), Default::default())?;
    /// let scenario = maps::Converter::new().convert(&map)?.scenario;
    /// assert_eq!(scenario.groups()[0].name(), "n0->n2");
    /// # Ok::<(), maps::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The input is none of these, names a node that the map lacks, or has an amount below zero.
    pub fn with_matrix(self, input: impl Read, format: TableFormat) -> Result<Self, Error> {
        let (text, warning) = traces::read_text(input)?;
        let mut demands = match formats::read_demands(&text, &self.network)? {
            Some(demands) => demands,
            None => matrix::read(&text, format, &self.network)?,
        };
        let warning = warning.map(|warning| Finding::of_text(MATRIX_TEXT, warning));
        demands.findings.extend(warning);
        let demands = Some(demands);
        Ok(Self { demands, ..self })
    }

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
