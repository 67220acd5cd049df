//! What filters and flows need of a packet.

use std::net::{IpAddr, Ipv6Addr};

use crate::flow::{Flow, Protocol};

/// An Ethernet address, with its first byte the highest of six.
pub(crate) type Mac = u64;

pub(crate) fn parse_mac(text: &str) -> Option<Mac> {
    let mut parts = text.split([':', '-']);
    let mut mac = 0;
    for _ in 0..6 {
        mac = mac << 8
            | Mac::from(u8::from_str_radix(parts.next().filter(|part| part.len() == 2)?, 16).ok()?);
    }
    parts.next().is_none().then_some(mac)
}

/// An address of either version as one number, with IPv4 mapped into IPv6. Every packet has two,
/// and an `IpAddr` is several times slower to copy and compare.
pub(crate) fn address_bits(address: impl Into<IpAddr>) -> u128 {
    match address.into() {
        IpAddr::V4(address) => address.to_ipv6_mapped().to_bits(),
        IpAddr::V6(address) => address.to_bits(),
    }
}

/// A field of a packet's headers.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Field<T> {
    Is(T),
    /// The packet has none, as ARP has no port.
    Absent,
    /// The file does not tell.
    #[default]
    Unknown,
}

impl<T: Copy> Field<T> {
    pub fn known(value: Option<T>) -> Self {
        value.map_or(Self::Unknown, Self::Is)
    }

    fn get(self) -> Option<T> {
        match self {
            Self::Is(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the field passes the test; `None` if it is unknown.
    pub fn test(self, test: impl Fn(T) -> bool) -> Option<bool> {
        match self {
            Self::Unknown => None,
            _ => Some(self.get().is_some_and(test)),
        }
    }
}

/// Pairs hold the source, then the destination.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Headers {
    pub macs: [Field<Mac>; 2],
    pub vlans: Field<[Option<u16>; 3]>,
    pub addresses: [Field<u128>; 2],
    pub protocol: Field<Protocol>,
    pub ports: Field<[u16; 2]>,
}

/// The two addresses, and a number for the protocol and the ports.
pub(crate) type FlowKey = (u128, u128, u64);

impl Headers {
    #[inline(always)]
    pub fn flow_key(&self) -> Option<FlowKey> {
        let ports = self.ports.get().map_or(0, |[from, to]| {
            1 << 32 | u64::from(from) << 16 | u64::from(to)
        });
        let protocol = self
            .protocol
            .get()
            .map_or(0, |protocol| 1 << 8 | u64::from(protocol.0));
        Some((
            self.addresses[0].get()?,
            self.addresses[1].get()?,
            ports << 9 | protocol,
        ))
    }

    pub fn flow(&self) -> Option<Flow> {
        let address =
            |end: usize| Some(Ipv6Addr::from_bits(self.addresses[end].get()?).to_canonical());
        Some(Flow {
            source: address(0)?,
            destination: address(1)?,
            protocol: self.protocol.get(),
            ports: self.ports.get(),
        })
    }
}
