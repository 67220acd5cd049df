//! What was assumed, left out or not understood.

use std::fmt;

use tss::topology::Assumption;

use crate::wording::{milliseconds, rate};

/// Something about a node, an edge or a whole file that the scenario's user should know.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    kind: Kind,
    pub(crate) nodes: Vec<String>,
    value: Option<f64>,
    remark: String,
    warning: Option<traces::Warning>,
}

/// A finding's permanent key, and its heading.
pub(crate) type Kind = (&'static str, &'static str);

const NAME: Kind = (
    "name",
    "nodes renamed, as their labels repeat or hold an arrow",
);
const LOCATION: Kind = (
    "location",
    "nodes without coordinates, put amid their neighbors",
);
const RATE: Kind = ("rate_bps", "edges without a speed, set to the default rate");
const DELAY: Kind = (
    "delay_s",
    "edges to a node without coordinates, set to the default delay",
);
const ZERO: Kind = ("zero_length_delay_s", "edges of zero length, taken as 1 km");
const PARALLEL: Kind = (
    "parallel_rate_bps",
    "sets of parallel edges, each joined into one",
);
const LOOP: Kind = ("loop", "edges from a node to itself, left out");
const CUT_OFF: Kind = (
    "cut_off",
    "nodes cut off from the main part, with no random flows to it",
);
const OTHER: Kind = ("other", "other assumptions");

pub(crate) const FROM_LABEL: Kind = (
    "rate_bps_from_label",
    "edges whose speed was read from their label",
);
pub(crate) const FROM_BOUND: Kind = (
    "rate_bps_from_bound",
    "edges with a bound or a range for a speed, set to its least value",
);
pub(crate) const FROM_ROUND_TRIP: Kind = (
    "delay_s_from_round_trip",
    "edges with a round-trip time, given half of it as their delay",
);
pub(crate) const UNREAD_SPEED: Kind = (
    "unread_speed",
    "edges whose speed field has no unit or single value, and was not used",
);
pub(crate) const UNREAD_DELAY: Kind = (
    "unread_delay",
    "edges whose delay field has no unit or single value, and was not used",
);
pub(crate) const UNUSED_SPEED: Kind = (
    "unused_speed",
    "attributes that look like a speed and were not used",
);
pub(crate) const UNUSED_DELAY: Kind = (
    "unused_delay",
    "attributes that look like a delay and were not used",
);
pub(crate) const MODULES: Kind = (
    "uninstalled",
    "edges with capacity on offer and none installed",
);
pub(crate) const PLANNED: Kind = ("planned", "edges that are only planned, left out");
pub(crate) const DETOUR: Kind = (
    "detour",
    "pairs on a fixed path, as their shortest route crosses an external node",
);
pub(crate) const TRANSIT: Kind = (
    "transit",
    "external nodes that carry transit traffic, as there is no way around them",
);

pub(crate) const MAP_TEXT: Kind = ("map_text", "");
pub(crate) const MAP_UNIT: Kind = (
    "map_unit",
    "it names no unit; took the capacities for Mbit/s",
);
pub(crate) const MAP_DRAWING: Kind = (
    "map_drawing",
    "the coordinates are those of a drawing, and give no delays",
);
pub(crate) const MAP_DEGREES: Kind = (
    "map_degrees",
    "took the coordinates for degrees, though all are whole numbers, as in a drawing",
);
pub(crate) const MATRIX_TEXT: Kind = ("matrix_text", "");
pub(crate) const MATRIX_UNIT: Kind = (
    "matrix_unit",
    "it names no unit; took the demands for Mbit/s",
);
pub(crate) const MATRIX_UNREAD_UNIT: Kind = (
    "matrix_unit",
    "took the demands for numbers of flows, as their unit is unknown or may be bits or bytes",
);
pub(crate) const MATRIX_COLUMNS: Kind =
    ("matrix_columns", "took the columns for from, to and amount");
pub(crate) const MATRIX_LOOPS: Kind = ("matrix_loops", "demands from a node to itself, left out");
pub(crate) const MATRIX_SMALL: Kind = ("matrix_small_pairs", "");
pub(crate) const MATRIX_ONE_WAY: Kind = (
    "matrix_one_way",
    "no pair has demands both ways; each goes only from its source to its target",
);
pub(crate) const MATRIX_ROUTES: Kind = (
    "matrix_routes",
    "its admissible paths and hop limits are not used; flows take the route of least delay",
);

impl Finding {
    /// A key that stays the same between releases, such as `planned` or `unused_delay`.
    ///
    /// Those about a whole file begin with `map_` or `matrix_`.
    pub fn kind(&self) -> &'static str {
        self.kind.0
    }

    /// Words that can head a list of all findings of this kind; empty if the remark says it all.
    pub fn heading(&self) -> &'static str {
        self.kind.1
    }

    /// The node, or the two ends of the edge or pair, by their names in the scenario; none for a
    /// whole file.
    pub fn nodes(&self) -> &[String] {
        &self.nodes
    }

    /// The rate or the delay that was taken.
    pub fn value(&self) -> Option<f64> {
        self.value
    }

    /// The particulars, such as `'STM-16' as 2.4883 Gbps`; may be empty.
    pub fn remark(&self) -> &str {
        &self.remark
    }

    /// For `map_text` and `matrix_text`, the warning about the file's encoding or layout.
    pub fn warning(&self) -> Option<&traces::Warning> {
        self.warning.as_ref()
    }

    pub(crate) fn new(kind: Kind, remark: impl Into<String>) -> Self {
        Self {
            kind,
            nodes: Vec::new(),
            value: None,
            remark: remark.into(),
            warning: None,
        }
    }

    pub(crate) fn of_text(kind: Kind, warning: traces::Warning) -> Self {
        let finding = Self::new(kind, warning.to_string());
        let warning = Some(warning);
        Self { warning, ..finding }
    }

    pub(crate) fn at(self, nodes: &[&str]) -> Self {
        let nodes = nodes.iter().map(|&node| node.to_owned()).collect();
        Self { nodes, ..self }
    }

    pub(crate) fn with_value(self, value: f64) -> Self {
        let value = Some(value);
        Self { value, ..self }
    }

    pub(crate) fn assumed(assumption: &Assumption) -> Self {
        let at_edge = |kind, ends: [&str; 2], value, remark| {
            Self::new(kind, remark).at(&ends).with_value(value)
        };
        match *assumption {
            Assumption::Name { ref node, .. } => Self::new(NAME, "").at(&[node]),
            Assumption::Location { ref node, location } => {
                let (north, east) = (location.latitude(), location.longitude());
                Self::new(LOCATION, format!("lat {north:.2} lon {east:.2}")).at(&[node])
            }
            Assumption::Rate {
                ref from,
                ref to,
                rate_bps,
            } => at_edge(RATE, [from, to], rate_bps, rate(rate_bps)),
            Assumption::Delay {
                ref from,
                ref to,
                delay_s,
            } => at_edge(DELAY, [from, to], delay_s, milliseconds(delay_s)),
            Assumption::ZeroLength {
                ref from,
                ref to,
                delay_s,
            } => at_edge(ZERO, [from, to], delay_s, milliseconds(delay_s)),
            Assumption::Parallel {
                ref from,
                ref to,
                edges,
                rate_bps,
            } => {
                let remark = format!("{edges} make {}", rate(rate_bps));
                at_edge(PARALLEL, [from, to], rate_bps, remark)
            }
            Assumption::Loop { ref node } => Self::new(LOOP, "").at(&[node]),
            Assumption::CutOff { ref node } => Self::new(CUT_OFF, "").at(&[node]),
            ref other => Self::new(OTHER, other.to_string()),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (heading, nodes) = (self.heading(), self.nodes.join(" – "));
        match (heading, nodes.as_str(), self.remark()) {
            (text, "", "") | ("", "", text) => f.write_str(text),
            (_, text, "") | (_, "", text) => write!(f, "{heading}: {text}"),
            (_, _, remark) => write!(f, "{heading}: {nodes} ({remark})"),
        }
    }
}
