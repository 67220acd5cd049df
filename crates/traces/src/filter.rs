use std::net::IpAddr;
use std::str::FromStr;

use crate::Error;
use crate::flow::Protocol;
use crate::headers::{Headers, Mac, address_bits, parse_mac};

/// What a filter matches an address with. It parses from an IP address, a network such as
/// `10.0.0.0/8`, or an Ethernet address such as `02:00:00:00:00:01`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Address(Pattern);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Pattern {
    Network { address: IpAddr, prefix: u32 },
    Ethernet(Mac),
}

impl From<IpAddr> for Address {
    fn from(address: IpAddr) -> Self {
        Self(Pattern::Network {
            address,
            prefix: bits(address),
        })
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let network = || {
            let (address, prefix) = text.split_once('/')?;
            let (address, prefix) = (address.parse().ok()?, prefix.parse().ok()?);
            (prefix <= bits(address)).then_some(Pattern::Network { address, prefix })
        };
        let pattern = || network().or_else(|| parse_mac(text).map(Pattern::Ethernet));
        let single = text.parse::<IpAddr>().ok().map(Self::from);
        single
            .or_else(|| pattern().map(Self))
            .ok_or_else(|| Error::InvalidAddress {
                text: text.to_owned(),
            })
    }
}

fn bits(address: IpAddr) -> u32 {
    if address.is_ipv4() { 32 } else { 128 }
}

/// Which packets to keep. A packet must match each kind of rule that is given, and one rule of a
/// kind is enough.
///
/// ```
/// use traces::{Filter, Protocol, Reader};
///
/// let table = "time,src,dst,proto,len\n0,10.0.0.1,10.0.0.2,tcp,1500\n1,10.1.0.1,10.0.0.2,tcp,64\n";
/// let filter = Filter::new().with_source("10.0.0.0/16".parse()?).with_protocol(Protocol::TCP);
/// let recording = Reader::new().with_filter(filter).read(table.as_bytes())?.finish()?;
/// assert_eq!(recording.trace().bytes(), Some(1500));
/// # Ok::<(), traces::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Filter {
    addresses: [Vec<Address>; 2],
    ports: Vec<u16>,
    protocols: Vec<Protocol>,
    vlans: Vec<u16>,
}

impl Filter {
    /// A filter that keeps everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps packets from this address.
    #[must_use]
    pub fn with_source(mut self, address: Address) -> Self {
        self.addresses[0].push(address);
        self
    }

    /// Keeps packets to this address.
    #[must_use]
    pub fn with_destination(mut self, address: Address) -> Self {
        self.addresses[1].push(address);
        self
    }

    /// Keeps packets from or to this port of TCP, UDP or SCTP.
    #[must_use]
    pub fn with_port(mut self, port: u16) -> Self {
        self.ports.push(port);
        self
    }

    /// Keeps packets of this IP protocol.
    #[must_use]
    pub fn with_protocol(mut self, protocol: Protocol) -> Self {
        self.protocols.push(protocol);
        self
    }

    /// Keeps frames with this VLAN in any of their tags.
    #[must_use]
    pub fn with_vlan(mut self, vlan: u16) -> Self {
        self.vlans.push(vlan);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.addresses.iter().all(Vec::is_empty)
            && self.ports.is_empty()
            && self.protocols.is_empty()
            && self.vlans.is_empty()
    }

    /// Whether the packet passes; `None` if that depends on something that was not recorded.
    pub(crate) fn passes(&self, headers: &Headers) -> Option<bool> {
        let address = |end: usize| {
            any(&self.addresses[end], |address| match address.0 {
                Pattern::Ethernet(mac) => headers.macs[end].test(|found| found == mac),
                Pattern::Network { address, prefix } => {
                    headers.addresses[end].test(|found| is_within(found, address, prefix))
                }
            })
        };
        let verdicts = [
            address(0),
            address(1),
            any(&self.ports, |port| {
                headers.ports.test(|ports| ports.contains(port))
            }),
            any(&self.protocols, |wanted| {
                headers.protocol.test(|found| found == *wanted)
            }),
            any(&self.vlans, |&vlan| {
                headers.vlans.test(|tags| tags.contains(&Some(vlan)))
            }),
        ];
        if verdicts.contains(&Some(false)) {
            return Some(false);
        }
        (!verdicts.contains(&None)).then_some(true)
    }
}

fn any<Rule>(rules: &[Rule], test: impl Fn(&Rule) -> Option<bool>) -> Option<bool> {
    if rules.is_empty() || rules.iter().any(|rule| test(rule) == Some(true)) {
        return Some(true);
    }
    rules
        .iter()
        .all(|rule| test(rule).is_some())
        .then_some(false)
}

fn is_within(found: u128, network: IpAddr, prefix: u32) -> bool {
    (found ^ address_bits(network)).leading_zeros() >= 128 - bits(network) + prefix
}
