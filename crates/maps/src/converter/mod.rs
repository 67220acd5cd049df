//! Adds to a map what no map has: buffers, packets, a TCP and a time to run.

mod convert;

use tss::topology::Network;
use tss::{Rate, Scenario, Stack};

use crate::Finding;

/// The congestion control of the flows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tcp {
    /// [`tss::NewReno`].
    #[default]
    NewReno,
    /// [`tss::Cubic`].
    Cubic,
    /// [`tss::Bbr`].
    Bbr,
    /// [`tss::Dctcp`], on links that mark packets.
    Dctcp,
}

/// A scenario, with the network under it and what its user should know.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Conversion {
    /// Ready for a [`tss::Ensemble`]. Its description states the settings.
    pub scenario: Scenario,
    /// The network, which has the nodes' locations and can take other traffic through [`tss::topology::Flows`].
    pub network: Network,
    /// In the order of their kinds.
    pub findings: Vec<Finding>,
}

/// Makes a scenario of a [`Map`](crate::Map). Its settings are checked when it converts.
///
/// | the map | [`with_flows`](Self::with_flows) | without it |
/// |---|---|---|
/// | has no demands | TCP flows between random pairs, or those that a shape is made for | an error |
/// | has demands with a unit | TCP flows in proportion to them | a Poisson UDP stream for each |
/// | has demands without one | the same | that many TCP flows for each |
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct Converter {
    duration_s: Option<f64>,
    flows: Option<usize>,
    matrix_unit: Option<Rate>,
    tcp: Tcp,
    stack: Option<Stack>,
    ecmp: bool,
    access_delay_s: Option<f64>,
    start_spread_s: Option<f64>,
    seed: u64,
    default_rate_bps: f64,
    default_delay_s: Option<f64>,
    buffer_packets: Option<usize>,
    buffer_s: Option<f64>,
    mark_threshold_packets: Option<f64>,
    packet_bytes: f64,
    map_name: String,
    matrix_name: String,
}

impl Default for Converter {
    fn default() -> Self {
        Self {
            duration_s: None,
            flows: None,
            matrix_unit: None,
            tcp: Tcp::default(),
            stack: None,
            ecmp: false,
            access_delay_s: None,
            start_spread_s: None,
            seed: 1,
            default_rate_bps: 10e9,
            default_delay_s: None,
            buffer_packets: None,
            buffer_s: None,
            mark_threshold_packets: None,
            packet_bytes: 1500.0,
            map_name: "a map".to_owned(),
            matrix_name: "a matrix".to_owned(),
        }
    }
}

impl Converter {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the time to simulate: 60 s by default, or 0.1 s in a data centre.
    pub fn with_duration(mut self, duration_s: f64) -> Self {
        self.duration_s = Some(duration_s);
        self
    }

    /// Sets the number of TCP flows.
    pub fn with_flows(mut self, flows: usize) -> Self {
        self.flows = Some(flows);
        self
    }

    /// Takes the demands as rates in this unit, whatever their file says.
    pub fn with_matrix_unit(mut self, matrix_unit: Rate) -> Self {
        self.matrix_unit = Some(matrix_unit);
        self
    }

    /// Sets the congestion control, NewReno by default.
    pub fn with_tcp(mut self, tcp: Tcp) -> Self {
        self.tcp = tcp;
        self
    }

    /// Sets the rest of the TCP: by default classic for NewReno and CUBIC, and Linux for the others.
    pub fn with_stack(mut self, stack: Stack) -> Self {
        self.stack = Some(stack);
        self
    }

    /// Whether the flows spread over all routes of equal cost. In a data centre they always do.
    pub fn with_ecmp(mut self, ecmp: bool) -> Self {
        self.ecmp = ecmp;
        self
    }

    /// Sets what the access networks add to a round trip: 40 ms by default, or 50 µs in a data centre.
    pub fn with_access_delay(mut self, access_delay_s: f64) -> Self {
        self.access_delay_s = Some(access_delay_s);
        self
    }

    /// Sets the time within which the flows start: 1 s by default, or 10 ms in a data centre.
    pub fn with_start_spread(mut self, start_spread_s: f64) -> Self {
        self.start_spread_s = Some(start_spread_s);
        self
    }

    /// Sets the seed of the random pairs, 1 by default.
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Sets the rate of the edges that have none, 10 Gbit/s by default.
    pub fn with_default_rate(mut self, default_rate_bps: f64) -> Self {
        self.default_rate_bps = default_rate_bps;
        self
    }

    /// Sets the delay of the edges of unknown length: by default the median of the others, or 5 ms.
    pub fn with_default_delay(mut self, default_delay_s: f64) -> Self {
        self.default_delay_s = Some(default_delay_s);
        self
    }

    /// Gives every link a buffer of so many packets, in place of a time.
    pub fn with_buffer(mut self, buffer_packets: usize) -> Self {
        self.buffer_packets = Some(buffer_packets);
        self
    }

    /// Gives each link a buffer of what it sends in this time: 50 ms by default, or 0.5 ms in a data
    /// centre.
    pub fn with_buffer_time(mut self, buffer_s: f64) -> Self {
        (self.buffer_s, self.buffer_packets) = (Some(buffer_s), None);
        self
    }

    /// Makes every link mark the packets that find more than this many waiting, as they do above 65
    /// for DCTCP by default.
    pub fn with_mark_threshold(mut self, mark_threshold_packets: f64) -> Self {
        self.mark_threshold_packets = Some(mark_threshold_packets);
        self
    }

    /// Sets the size of a packet, 1,500 bytes by default.
    pub fn with_packet_bytes(mut self, packet_bytes: f64) -> Self {
        self.packet_bytes = packet_bytes;
        self
    }

    /// Names the map in the scenario's description.
    pub fn with_map_name(mut self, map_name: impl Into<String>) -> Self {
        self.map_name = map_name.into();
        self
    }

    /// Names the matrix in the scenario's description.
    pub fn with_matrix_name(mut self, matrix_name: impl Into<String>) -> Self {
        self.matrix_name = matrix_name.into();
        self
    }
}
