use std::fmt::{self, Display};
use std::net::{IpAddr, SocketAddr};
use std::str::FromStr;

use crate::Error;

const PROTOCOLS: [(&str, u8); 7] = [
    ("icmp", 1),
    ("tcp", 6),
    ("udp", 17),
    ("gre", 47),
    ("esp", 50),
    ("icmpv6", 58),
    ("sctp", 132),
];

/// An IP protocol by its number. It parses from that, or from a name such as `tcp`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Protocol(pub u8);

impl Protocol {
    /// Protocol 6.
    pub const TCP: Self = Self(6);
    /// Protocol 17.
    pub const UDP: Self = Self(17);
    pub(crate) const SCTP: Self = Self(132);

    pub(crate) fn parse(text: &str) -> Option<Self> {
        let named = PROTOCOLS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text));
        named
            .map(|&(_, number)| number)
            .or_else(|| text.parse().ok())
            .map(Self)
    }
}

impl FromStr for Protocol {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text.trim()).ok_or_else(|| Error::InvalidProtocol {
            text: text.to_owned(),
        })
    }
}

impl Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match PROTOCOLS.iter().find(|(_, number)| *number == self.0) {
            Some((name, _)) => f.write_str(name),
            None => write!(f, "protocol {}", self.0),
        }
    }
}

/// The packets that share their addresses, protocol and ports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Flow {
    /// The sender.
    pub source: IpAddr,
    /// The receiver.
    pub destination: IpAddr,
    /// The protocol, unless a table does not give it.
    pub protocol: Option<Protocol>,
    /// The source and destination ports, if the protocol has them and they were captured.
    pub ports: Option<[u16; 2]>,
}

/// As in `192.0.2.1:443 > 192.0.2.7:50112 tcp`.
impl Display for Flow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.ports {
            Some([from, to]) => {
                let source = SocketAddr::new(self.source, from);
                write!(f, "{source} > {}", SocketAddr::new(self.destination, to))?;
            }
            None => write!(f, "{} > {}", self.source, self.destination)?,
        }
        self.protocol
            .map_or(Ok(()), |protocol| write!(f, " {protocol}"))
    }
}

pub(crate) const NO_FLOW: u32 = u32::MAX;
