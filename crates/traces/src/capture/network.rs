//! The VLAN tags, IP header and ports of a packet that may have been cut anywhere.

use etherparse::{
    EtherType, IpNumber, Ipv4HeaderSlice, Ipv6ExtensionsSlice, Ipv6HeaderSlice,
    SingleVlanHeaderSlice,
};

use super::link::Frame;
use super::records::ByteOrder::Big;
use crate::flow::Protocol;
use crate::headers::{Field, Headers, address_bits};
use crate::packets::Content;

const VLAN_TYPES: [EtherType; 3] = [
    EtherType::VLAN_TAGGED_FRAME,
    EtherType::PROVIDER_BRIDGING,
    EtherType::VLAN_DOUBLE_TAGGED_FRAME,
];

/// MPLS and PPPoE, which may carry IP and are not looked into.
const OPAQUE_TYPES: [u16; 3] = [0x8847, 0x8848, 0x8864];

/// Fills in the `headers` that were captured, and returns their lengths.
#[inline(always)]
pub(super) fn read(frame: &Frame, headers: &mut Headers) -> Content {
    if let Some([source, destination]) = frame.macs {
        headers.macs = [Field::Is(source), Field::Is(destination)];
    }
    let Some((mut ether_type, mut data)) = frame.payload else {
        return Content::NotIp;
    };
    let (mut link, mut tags) = (frame.header as u8, [None; 3]);
    for place in 0.. {
        if !VLAN_TYPES.contains(&ether_type) {
            break;
        }
        let (Ok(tag), Some(slot)) = (SingleVlanHeaderSlice::from_slice(data), tags.get_mut(place))
        else {
            return Content::NotIp;
        };
        *slot = Some(tag.vlan_identifier().value());
        (ether_type, link, data) = (tag.ether_type(), link + 4, &data[4..]);
    }
    headers.vlans = Field::Is(tags);
    let ip = match ether_type {
        EtherType::IPV4 => Ip::version_4(data),
        EtherType::IPV6 => Ip::version_6(data),
        other => {
            if !OPAQUE_TYPES.contains(&other.0) {
                headers.addresses = [Field::Absent; 2];
                (headers.protocol, headers.ports) = (Field::Absent, Field::Absent);
            }
            return Content::NotIp;
        }
    };
    let Some(ip) = ip else {
        return Content::Ip {
            link,
            headers: None,
        };
    };
    headers.addresses = [Field::Is(ip.source), Field::Is(ip.destination)];
    let Some(IpNumber(protocol)) = ip.protocol else {
        return Content::Ip {
            link,
            headers: None,
        };
    };
    let transport = &data[ip.length..];
    headers.protocol = Field::Is(Protocol(protocol));
    headers.ports = match Protocol(protocol) {
        Protocol::TCP | Protocol::UDP | Protocol::SCTP => {
            let ports = [Big.u16(transport, 0), Big.u16(transport, 2)];
            Field::known((ip.has_transport_header && transport.len() >= 4).then_some(ports))
        }
        _ => Field::Absent,
    };
    let transport_header = match Protocol(protocol) {
        Protocol::TCP => transport.get(12).map(|offset| usize::from(offset >> 4) * 4),
        Protocol::UDP => Some(8),
        _ => Some(0),
    };
    Content::Ip {
        link,
        headers: transport_header.and_then(|transport| u8::try_from(ip.length + transport).ok()),
    }
}

struct Ip {
    source: u128,
    destination: u128,
    /// `None` if the capture ends among the extension headers.
    protocol: Option<IpNumber>,
    length: usize,
    /// False in the later fragments of an IPv4 packet, and in all those of an IPv6 packet.
    has_transport_header: bool,
}

impl Ip {
    #[inline(always)]
    fn version_4(data: &[u8]) -> Option<Self> {
        let header = Ipv4HeaderSlice::from_slice(data).ok()?;
        Some(Self {
            source: address_bits(header.source_addr()),
            destination: address_bits(header.destination_addr()),
            protocol: Some(header.protocol()),
            length: header.slice().len(),
            has_transport_header: header.fragments_offset().value() == 0,
        })
    }

    fn version_6(data: &[u8]) -> Option<Self> {
        let header = Ipv6HeaderSlice::from_slice(data).ok()?;
        let (extensions, protocol, rest, fault) = Ipv6ExtensionsSlice::from_slice_lax(
            header.next_header(),
            &data[header.slice().len()..],
        );
        Some(Self {
            source: address_bits(header.source_addr()),
            destination: address_bits(header.destination_addr()),
            protocol: fault.is_none().then_some(protocol),
            length: data.len() - rest.len(),
            has_transport_header: !extensions.is_fragmenting_payload(),
        })
    }
}
