//! The interfaces of a capture, through all its sections and pieces.

use std::collections::HashMap;

use crate::headers::Mac;

const MAX_INTERFACES: usize = 65_536;

/// The most Ethernet senders that are told apart on one interface.
const MAX_SENDERS: usize = 8;

/// On a link between two hosts, up to this share of the frames may come from other senders, such
/// as a switch with its own multicasts.
const OTHERS_SHARE: f64 = 0.01;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Drops {
    pub captured: u64,
    pub dropped: u64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Interface {
    pub name: String,
    pub drops: Drops,
    /// The first Ethernet senders, each with its frames.
    senders: Vec<(Mac, u64)>,
    /// The frames of all senders.
    frames: u64,
    /// The source and destination of the first unicast frame.
    pair: Option<[Mac; 2]>,
    /// Whether a frame went the other way between those two.
    is_answered: bool,
    has_other_pairs: bool,
}

impl Interface {
    /// Notes an Ethernet frame, and returns its sender's index while the link may still be one
    /// between two hosts.
    #[inline(always)]
    pub(super) fn note_frame(&mut self, [source, destination]: [Mac; 2]) -> Option<u8> {
        let is_unicast = destination >> 40 & 1 == 0;
        if is_unicast && !self.has_other_pairs {
            let pair = *self.pair.get_or_insert([source, destination]);
            self.is_answered |= pair == [destination, source];
            self.has_other_pairs = pair != [source, destination] && pair != [destination, source];
        }
        if self.has_other_pairs {
            return None;
        }
        self.frames += 1;
        let known = self.senders.iter().position(|sender| sender.0 == source);
        let index = known.unwrap_or(self.senders.len());
        if known.is_none() && index < MAX_SENDERS {
            self.senders.push((source, 0));
        }
        self.senders.get_mut(index)?.1 += 1;
        Some(index as u8)
    }

    /// The index and address of each end, if exactly two hosts send to each other on this link.
    pub fn ends(&self) -> Option<[(u8, Mac); 2]> {
        let [a, b] = self
            .pair
            .filter(|[a, b]| a != b && self.is_answered && !self.has_other_pairs)?;
        let index = |mac| self.senders.iter().position(|sender| sender.0 == mac);
        let indices = [index(a)?, index(b)?];
        let others = self.frames - self.senders[indices[0]].1 - self.senders[indices[1]].1;
        (others as f64 <= OTHERS_SHARE * self.frames as f64)
            .then_some([(indices[0] as u8, a), (indices[1] as u8, b)])
    }
}

/// An interface as one section describes it.
#[derive(Debug)]
pub(super) struct SectionInterface {
    /// Its index among the interfaces of all sections.
    pub number: u32,
    pub link_type: u16,
    /// Packet blocks and statistics blocks report the same drops, so the larger count is taken.
    pub drops_in_packets: u64,
    pub drops_in_statistics: u64,
}

/// A name and a link type.
type Description = (String, u16);

#[derive(Debug, Default)]
pub(super) struct Interfaces {
    pub all: Vec<Interface>,
    pub section: Vec<SectionInterface>,
    /// The numbers that each description has had, and how many of them this section has used.
    numbers: HashMap<Description, Vec<u32>>,
    used: HashMap<Description, usize>,
}

impl Interfaces {
    /// Adds the section's next interface; `None` if there are too many.
    ///
    /// Each section numbers its interfaces anew. A rotated capture describes the same ones in each
    /// piece, so a description that comes again is the same interface.
    pub fn describe(&mut self, name: String, link_type: u16) -> Option<()> {
        let description = (name, link_type);
        let numbers = self.numbers.entry(description.clone()).or_default();
        let used = self.used.entry(description.clone()).or_default();
        if *used == numbers.len() {
            if self.all.len() == MAX_INTERFACES {
                return None;
            }
            numbers.push(self.all.len() as u32);
            self.all.push(Interface {
                name: description.0,
                ..Interface::default()
            });
        }
        self.section.push(SectionInterface {
            number: numbers[*used],
            link_type,
            drops_in_packets: 0,
            drops_in_statistics: 0,
        });
        *used += 1;
        Some(())
    }

    pub fn end_section(&mut self) {
        self.used = HashMap::new();
        for local in self.section.drain(..) {
            let total = &mut self.all[local.number as usize].drops.dropped;
            *total = total.saturating_add(local.drops_in_packets.max(local.drops_in_statistics));
        }
    }
}
