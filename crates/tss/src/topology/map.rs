//! The nodes and edges of a map, in which rates, delays and locations may be missing.

use super::Location;

/// A node of a map.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Node {
    pub(super) id: String,
    pub(super) label: Option<String>,
    pub(super) location: Option<Location>,
    pub(super) is_endpoint: bool,
    pub(super) is_transit: bool,
}

impl Node {
    /// A node that edges refer to by `id`. That is also its name, unless it gets a label.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            label: None,
            location: None,
            is_endpoint: true,
            is_transit: true,
        }
    }

    /// Names the node in the scenario. A label that is not unique becomes `label#id`.
    pub fn with_label(self, label: impl Into<String>) -> Self {
        Self {
            label: Some(label.into()),
            ..self
        }
    }

    /// Sets where it is.
    pub fn with_location(self, location: Location) -> Self {
        Self {
            location: Some(location),
            ..self
        }
    }

    /// Whether random flows may start and end here, as they may by default.
    pub fn with_endpoint(self, is_endpoint: bool) -> Self {
        Self {
            is_endpoint,
            ..self
        }
    }

    /// Whether flows between other nodes may pass through, as they may by default.
    ///
    /// If not, a pair whose shortest route would do so gets a fixed [path](crate::Route::Path): the
    /// shortest of those that pass through the fewest such nodes, which is none if there is a way
    /// around them.
    pub fn with_transit(self, is_transit: bool) -> Self {
        Self { is_transit, ..self }
    }
}

/// An edge of a map. Its values are checked when the network is built.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Edge {
    pub(super) from: String,
    pub(super) to: String,
    pub(super) rate_bps: Option<f64>,
    pub(super) delay_s: Option<f64>,
    pub(super) is_one_way: bool,
    /// Its multiple of the default rate, for the access links of a shape.
    pub(super) speedup: f64,
}

impl Edge {
    /// An edge between the nodes with these ids, which gives a link in each direction.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            rate_bps: None,
            delay_s: None,
            is_one_way: false,
            speedup: 1.0,
        }
    }

    /// Sets the rate of each direction, in bits a second.
    pub fn with_rate(self, rate_bps: f64) -> Self {
        Self {
            rate_bps: Some(rate_bps),
            ..self
        }
    }

    /// Sets the propagation delay, in place of the one that follows from the locations.
    pub fn with_delay(self, delay_s: f64) -> Self {
        Self {
            delay_s: Some(delay_s),
            ..self
        }
    }

    /// Whether it gives only the link from its first node to its second.
    pub fn with_one_way(self, is_one_way: bool) -> Self {
        Self { is_one_way, ..self }
    }
}
