//! The columns of a table that hold addresses, ports, protocols and VLANs.

use std::net::IpAddr;

use crate::Warning;
use crate::flow::Protocol;
use crate::headers::{Field, Headers, address_bits, parse_mac};
use crate::table::layout::Layout;
use crate::table::names::{is_listed, words};
use crate::table::scanner::Cells;

/// The names of each field without case and punctuation, as Wireshark, tshark and people write
/// them. tshark has a column for each protocol, and fills the one that applies.
const NAMES: [&str; 6] = [
    "source src srcip sourceip srcaddr saddr ipsrc ipv6src ethsrc wscolsource",
    "destination dst dest dstip destinationip dstaddr daddr ipdst ipv6dst ethdst wscoldestination",
    "srcport sourceport sport tcpsrcport udpsrcport",
    "dstport destinationport destport dport tcpdstport udpdstport",
    "protocol proto ipproto ipv6nxt wscolprotocol",
    "vlan vlanid",
];

pub(super) struct FieldColumns {
    addresses: [Vec<usize>; 2],
    ports: [Vec<usize>; 2],
    protocol: Vec<usize>,
    vlan: Vec<usize>,
}

impl FieldColumns {
    pub fn find(header: &[String]) -> Self {
        let header: Vec<String> = header.iter().map(|name| words(name).concat()).collect();
        let [
            source,
            destination,
            source_port,
            destination_port,
            protocol,
            vlan,
        ] = NAMES.map(|names| {
            let is_named = |&column: &usize| is_listed(&header[column], names);
            (0..header.len()).filter(is_named).collect()
        });
        Self {
            addresses: [source, destination],
            ports: [source_port, destination_port],
            protocol,
            vlan,
        }
    }

    pub fn read(&self, cells: &Cells) -> Headers {
        let ports = self
            .ports
            .each_ref()
            .map(|columns| field(cells, columns, |cell| cell.parse().ok()));
        Headers {
            macs: self
                .addresses
                .each_ref()
                .map(|columns| field(cells, columns, parse_mac)),
            addresses: self.addresses.each_ref().map(|columns| {
                field(cells, columns, |cell| {
                    cell.parse::<IpAddr>().ok().map(address_bits)
                })
            }),
            protocol: field(cells, &self.protocol, Protocol::parse),
            vlans: field(cells, &self.vlan, |cell| {
                Some([Some(cell.parse().ok()?), None, None])
            }),
            ports: match ports {
                [Field::Is(source), Field::Is(destination)] => Field::Is([source, destination]),
                [Field::Absent, Field::Absent] => Field::Absent,
                _ => Field::Unknown,
            },
        }
    }

    /// A warning if the first rows all go between two addresses, in both directions.
    pub fn both_directions(&self, layout: &Layout) -> Option<Warning> {
        let [sources, destinations] = self.addresses.each_ref().map(|columns| columns.first());
        let mut pairs = layout
            .sampled(*sources?)
            .zip(layout.sampled(*destinations?));
        let (a, b) = pairs.next().filter(|(a, b)| a != b)?;
        let are_two = pairs.clone().all(|pair| pair == (a, b) || pair == (b, a));
        (are_two && pairs.any(|pair| pair == (b, a))).then(|| Warning::BothDirections {
            ends: [a, b].map(str::to_owned),
        })
    }
}

/// The first cell that parses. Empty cells say that the packet has no such field.
fn field<T: Copy>(cells: &Cells, columns: &[usize], parse: impl Fn(&str) -> Option<T>) -> Field<T> {
    let texts = || columns.iter().map(|&column| cells.get(column));
    if !columns.is_empty() && texts().all(str::is_empty) {
        return Field::Absent;
    }
    Field::known(texts().find_map(parse))
}
