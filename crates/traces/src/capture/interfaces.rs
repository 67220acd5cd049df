//! The interfaces of a capture, through all its sections and pieces.

use std::collections::HashMap;

use crate::headers::Mac;

const MAX_INTERFACES: usize = 65_536;

/// The senders that are told apart on an interface. Later ones get no place.
const STATIONS: usize = 8;

/// A switch's own multicasts, up to this share of the frames, do not make a link a LAN.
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
    stations: Vec<(Mac, u64)>,
    frames: u64,
    /// The ends of the first unicast frame.
    pair: Option<[Mac; 2]>,
    is_answered: bool,
    has_other_pairs: bool,
}

impl Interface {
    /// Notes an Ethernet frame, and returns its sender's place.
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
        let known = self.stations.iter().position(|station| station.0 == source);
        let place = known.unwrap_or(self.stations.len());
        if known.is_none() && place < STATIONS {
            self.stations.push((source, 0));
        }
        self.stations.get_mut(place)?.1 += 1;
        Some(place as u8)
    }

    /// The two ends with their places, if this is a link between exactly two that send to each other.
    pub fn ends(&self) -> Option<[(u8, Mac); 2]> {
        let [a, b] = self
            .pair
            .filter(|[a, b]| a != b && self.is_answered && !self.has_other_pairs)?;
        let place = |mac| self.stations.iter().position(|station| station.0 == mac);
        let places = [place(a)?, place(b)?];
        let others = self.frames - self.stations[places[0]].1 - self.stations[places[1]].1;
        (others as f64 <= OTHERS_SHARE * self.frames as f64)
            .then_some([(places[0] as u8, a), (places[1] as u8, b)])
    }
}

/// An interface as one section describes it.
#[derive(Debug)]
pub(super) struct Local {
    pub number: u32,
    pub link_type: u16,
    /// The drops that its packets report, and that its statistics report. Both count the same.
    pub drops: [u64; 2],
}

/// A name and a link type.
type Description = (String, u16);

#[derive(Debug, Default)]
pub(super) struct Interfaces {
    pub all: Vec<Interface>,
    pub section: Vec<Local>,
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
        self.section.push(Local {
            number: numbers[*used],
            link_type,
            drops: [0; 2],
        });
        *used += 1;
        Some(())
    }

    pub fn end_section(&mut self) {
        self.used = HashMap::new();
        for Local {
            number,
            drops: [by_packets, by_statistics],
            ..
        } in self.section.drain(..)
        {
            let total = &mut self.all[number as usize].drops.dropped;
            *total = total.saturating_add(by_packets.max(by_statistics));
        }
    }
}
