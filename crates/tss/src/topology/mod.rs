//! Scenarios from maps of real networks, and from the usual test shapes.
//!
//! A [`Network`] is built from the [`Node`]s and [`Edge`]s of a map, or by [`Network::dumbbell`],
//! [`Network::parking_lot`] or [`Network::ring`]. What a map leaves out is filled in and listed in
//! [`Network::assumptions`]. [`Flows`] then places traffic on it, on shortest routes.
//!
//! ```
//! use tss::NewReno;
//! use tss::topology::{Assumption, Edge, Flows, Location, Network, Node};
//!
//! let network = Network::builder()
//!     .with_node(Node::new("Oslo").with_location(Location::new(59.91, 10.75)?))
//!     .with_node(Node::new("Rome").with_location(Location::new(41.90, 12.50)?))
//!     .with_edge(Edge::new("Oslo", "Rome"))
//!     .build()?;
//! assert!((network.links()[0].delay_s() - 0.010).abs() < 1e-4);
//! assert!(matches!(network.assumptions(), [Assumption::Rate { .. }]));
//!
//! let groups = Flows::new(NewReno::new()).random(&network, 100, 1)?;
//! let scenario = network.scenario(60.0).with_groups(groups).build()?;
//! assert_eq!(scenario.links().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assumption;
mod demand;
mod detours;
mod error;
mod flows;
mod geography;
mod links;
mod map;
mod names;
mod network;
mod reach;
mod shapes;

pub use assumption::Assumption;
pub use demand::Demand;
pub use error::Error;
pub use flows::Flows;
pub use geography::Location;
pub use map::{Edge, Node};
pub use network::{Network, NetworkBuilder};

/// The most nodes in a network.
pub const MAX_NODES: usize = 10_000;

/// The most edges in a network.
pub const MAX_EDGES: usize = 100_000;

/// The most pairs of nodes with traffic between them.
pub const MAX_PAIRS: usize = 1_000_000;

/// The limit on the pairs with traffic times the hops across the network.
pub const MAX_ROUTE_HOPS: usize = 100_000_000;

/// The most hops on all the paths around nodes [without transit](Node::with_transit).
pub const MAX_DETOUR_HOPS: usize = 10_000_000;
