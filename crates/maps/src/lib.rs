//! Network maps and traffic matrices to scenarios for [`tss`].
//!
//! ```
//! let gml = r#"graph [
//!     node [ id 0 label "Oslo" ]
//!     node [ id 1 label "Rome" ]
//!     edge [ source 0 target 1 LinkLabel "2x40GbE" delay "12 ms" ]
//! ]"#;
//! let map = maps::read(gml.as_bytes())?; // or a `File`
//! let conversion = maps::Converter::new().with_flows(100).convert(&map)?;
//!
//! let link = &conversion.scenario.links()[0];
//! assert_eq!(link.rate(), tss::Rate::BitsPerSecond(80e9));
//! assert_eq!(link.delay_s(), 0.012);
//! assert_eq!(conversion.findings[0].kind(), "rate_bps_from_label");
//! # Ok::<(), maps::Error>(())
//! ```
//!
//! A [`Reader`] gives a [`Map`], which may take its demands [from a matrix](Map::with_matrix). A
//! [`Converter`] adds what no map has, such as buffers and a TCP, and gives a [`Conversion`]: the
//! scenario, and a [`Finding`] for everything that was assumed, left out or not understood.
//!
//! # Conventions
//!
//! - The content of an input decides how it is read: GraphML, GML, or SNDlib's native or XML
//!   format, in any encoding and compression that [`traces::read_text`] takes.
//! - A speed or a delay without a unit is not used, unless the [`Reader`] is given the unit.
//! - Times are in seconds, and rates in bits a second.

mod attributes;
mod converter;
mod demands;
mod draft;
mod error;
mod finding;
mod formats;
mod map;
mod matrix;
mod nodes;
mod reader;
mod settings;
mod shape;
mod units;
mod wording;

pub use converter::{Conversion, Converter, Tcp};
pub use error::Error;
pub use finding::Finding;
pub use map::Map;
pub use reader::{Reader, read};

/// The longest id, label or value that is used, in bytes.
pub const MAX_NAME_BYTES: usize = 256;

/// The most attributes of an XML element or of a list in GML, and the most defaults in GraphML.
pub const MAX_ATTRIBUTES: usize = 256;

/// The most elements and pieces of text in an XML file.
pub const MAX_XML_NODES: usize = 5_000_000;

/// The most namespace prefixes in an XML file.
pub const MAX_XML_NAMESPACES: usize = 64;

/// The most demands in an SNDlib file.
pub const MAX_DEMANDS: usize = 2_000_000;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
