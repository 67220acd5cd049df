//! pcap and pcapng captures. `pcap-parser` takes their headers and options apart; packet
//! records without options are read here, for speed.

mod interfaces;
mod link;
mod network;
mod pcap;
mod pcapng;
mod records;
mod sink;

pub(crate) use interfaces::{Drops, Interface};

use crate::packets::Packets;
use crate::source::{Source, is_pcap, is_pcapng};
use crate::{Error, Warning};
use interfaces::Interfaces;
use records::Records;
use sink::Sink;

/// The state that one piece of a capture hands on to the next.
#[derive(Debug, Default)]
pub(crate) struct Captures {
    /// The only interface to keep, if one was chosen.
    pub wanted: Option<u32>,
    interfaces: Interfaces,
}

impl Captures {
    /// Reads a file, which may be several joined into one. Packets longer than `least_mtu` may be
    /// cut into segments later, so the lengths of their headers are noted.
    pub fn read(
        &mut self,
        source: Source,
        least_mtu: u32,
        packets: &mut Packets,
        warnings: &mut Vec<Warning>,
    ) -> Result<(), Error> {
        let mut records = Records::new(source.reader);
        let mut sink = Sink::new(&mut self.interfaces, self.wanted, least_mtu, packets);
        while let Some(start) = records.peek(12)? {
            let is_followed = if is_pcapng(start) {
                pcapng::read_section(&mut records, &mut sink)?
            } else if is_pcap(start) {
                pcap::read_file(&mut records, &mut sink)?
            } else {
                return Err(sink.damaged());
            };
            sink.interfaces.end_section();
            if !is_followed {
                break;
            }
        }
        match (records.is_cut_short(), sink.seen) {
            (true, 0) => return Err(Error::CutShort),
            (true, after) => warnings.push(Warning::CutShort { after }),
            _ => {}
        }
        if sink.empty > 0 {
            warnings.push(Warning::EmptyPackets {
                empty: sink.empty,
                packets: sink.seen,
            });
        }
        Ok(())
    }

    /// All interfaces, and what the wanted ones dropped.
    pub fn finish(self) -> Result<(Vec<Interface>, Drops), Error> {
        let interfaces = self.interfaces.all;
        let numbered = || (0..).zip(&interfaces);
        let mut drops = Drops::default();
        for (_, interface) in
            numbered().filter(|(number, _)| self.wanted.is_none_or(|wanted| wanted == *number))
        {
            drops.dropped = drops.dropped.saturating_add(interface.drops.dropped);
            drops.captured += interface.drops.captured;
        }
        let counts = numbered().map(|(number, interface)| (number, interface.drops.captured));
        let found: Vec<_> = counts.filter(|&(_, packets)| packets > 0).collect();
        match self.wanted {
            Some(wanted) if drops.captured == 0 && !found.is_empty() => {
                Err(Error::NoSuchInterface { wanted, found })
            }
            _ => Ok((interfaces, drops)),
        }
    }
}
