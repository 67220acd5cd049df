//! Segmentation offload: a host captures as one frame what the wire carries as many.
//!
//! Such frames hold whole numbers of full segments, which reveals the MTU. True jumbo frames do
//! not, and are never longer than a network card can send.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::packets::{Class, Content, Frames};
use crate::trace::{MAX_TICKS, too_many_packets};
use crate::{Error, Flaw, MAX_PACKETS, Trace};

pub(super) const USUAL_MTU: u32 = 1500;
const USUAL_JUMBO_MTU: u32 = 9000;

/// The MTUs that are looked for: Ethernet's less any tunnel's headers, and those of jumbo frames.
const MTUS: [RangeInclusive<u32>; 2] = [1200..=USUAL_MTU, 8800..=9216];

/// No IP packet on a wire is longer than this.
const LARGEST_JUMBO: u32 = 9710;

/// The lengths of IP and TCP headers to assume where they were not captured: version 4 with and
/// without TCP's timestamps, then version 6.
const USUAL_HEADERS: [u32; 4] = [52, 40, 72, 60];
const ETHERNET_HEADER: u32 = 14;

/// The most large frames from which the MTU is judged.
const SAMPLE: usize = 2000;

/// Where and how frames are cut.
#[derive(Debug, Clone, Copy)]
struct Rule {
    mtu: u32,
    assumed_headers: u32,
}

pub(super) struct Offload<'a> {
    classes: &'a [Class],
    rule: Rule,
    ingress: Option<f64>,
    frames: usize,
    largest: u32,
    segments: u64,
}

/// A frame that is cut if it is longer than the MTU.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bytes of the link's header.
    link: u32,
    /// The bytes after the link's header.
    length: u32,
    /// The bytes of the IP and transport headers, if they were captured.
    headers: Option<u32>,
    is_ip: bool,
}

impl Candidate {
    fn new(size: u32, class: &Class) -> Option<Self> {
        let (link, headers, is_ip) = match class.content {
            Content::NotIp => return None,
            Content::Ip { link, headers } => (link.into(), headers.map(u32::from), true),
            Content::Row => (ETHERNET_HEADER, None, false),
        };
        Some(Self {
            link,
            length: size.checked_sub(link)?,
            headers,
            is_ip,
        })
    }

    /// The bytes of each segment's headers, of a full segment's payload, and of the whole
    /// payload; `None` if the frame fits the MTU.
    fn parts(self, rule: Rule) -> Option<[u32; 3]> {
        let headers = self.headers.unwrap_or(rule.assumed_headers);
        // A row does not tell whether its length counts a checksum or a VLAN tag.
        let margin = if self.is_ip { 4 } else { 12 };
        (self.length > rule.mtu + margin).then(|| {
            [
                self.link + headers,
                rule.mtu - headers,
                self.length - headers,
            ]
        })
    }
}

impl<'a> Offload<'a> {
    pub fn find(
        frames: &Frames,
        classes: &'a [Class],
        mtu: Option<u32>,
        ingress: Option<f64>,
    ) -> Option<Self> {
        let all = || each_frame(frames, classes).filter_map(|(size, large)| Some((size, large?)));
        let least = Rule {
            mtu: mtu.unwrap_or(USUAL_MTU),
            assumed_headers: USUAL_HEADERS[0],
        };
        let large = || {
            all()
                .map(|frame| frame.1)
                .filter(|frame| frame.parts(least).is_some())
        };
        let count = large().count();
        if count == 0 {
            return None;
        }
        let mut sample = BTreeMap::new();
        for frame in large().step_by(count.div_ceil(SAMPLE)) {
            *sample.entry(frame).or_insert(0) += 1;
        }
        let is_impossible = || large().any(|frame| frame.is_ip && frame.length > LARGEST_JUMBO);
        let rule = match mtu {
            Some(mtu) => best_rule(&sample, mtu..=mtu, &[mtu]).unwrap_or(least),
            None => best_rule(
                &sample,
                MTUS.into_iter().flatten(),
                &[USUAL_MTU, USUAL_JUMBO_MTU],
            )
            .or_else(|| is_impossible().then(|| usual_rule(&sample)))?,
        };
        let mut offload = Self {
            classes,
            rule,
            ingress,
            frames: 0,
            largest: 0,
            segments: 0,
        };
        for (size, [_, full, payload]) in
            all().filter_map(|(size, frame)| Some((size, frame.parts(rule)?)))
        {
            offload.frames += 1;
            offload.largest = offload.largest.max(size);
            offload.segments += u64::from(payload.div_ceil(full));
        }
        (offload.frames > 0).then_some(offload)
    }

    pub fn flaw(&self) -> Flaw {
        let Self {
            frames,
            largest,
            segments,
            ingress,
            ..
        } = *self;
        Flaw::Offloaded {
            frames,
            largest,
            segments,
            mtu: self.rule.mtu,
            ingress,
        }
    }

    pub fn cut(&self, frames: &Frames) -> Result<Trace, Error> {
        let whole = &frames.trace;
        let packets = (whole.packets() - self.frames) as u64 + self.segments;
        if packets > MAX_PACKETS as u64 {
            return Err(too_many_packets());
        }
        let mut trace = Trace {
            ticks: Vec::with_capacity(packets as usize),
            sizes: Vec::with_capacity(packets as usize),
            flows: Vec::new(),
            flow_table: whole.flow_table.clone(),
            ..*whole
        };
        let ticks_per_byte = self
            .ingress
            .map_or(0.0, |rate| 8.0 * whole.ticks_per_second as f64 / rate);
        for (packet, (size, frame)) in each_frame(frames, self.classes).enumerate() {
            let parts = frame.and_then(|frame| frame.parts(self.rule));
            let [headers, full, mut left] = parts.unwrap_or([0, size, size]);
            let mut sent = 0.0;
            while left > 0 {
                let time =
                    whole.ticks[packet].saturating_add((sent * ticks_per_byte).round() as i64);
                if time >= MAX_TICKS && sent > 0.0 {
                    return Err(Error::TimeOutOfRange {
                        packet: packet as u64 + 1,
                    });
                }
                let payload = left.min(full);
                trace.ticks.push(time);
                trace.sizes.push(headers + payload);
                trace.flows.extend(whole.flows.get(packet));
                left -= payload;
                sent += f64::from(headers + payload);
            }
        }
        trace.sort();
        Ok(trace)
    }
}

fn each_frame<'a>(
    frames: &'a Frames,
    classes: &'a [Class],
) -> impl Iterator<Item = (u32, Option<Candidate>)> + 'a {
    let pairs = frames.trace.sizes.iter().zip(&frames.classes);
    pairs.map(|(&size, &class)| (size, Candidate::new(size, &classes[usize::from(class)])))
}

/// The rule under which most of the large frames are whole numbers of full segments. The
/// `usual` ones of the `mtus` need less evidence.
fn best_rule(
    sample: &BTreeMap<Candidate, usize>,
    mtus: impl Iterator<Item = u32>,
    usual: &[u32],
) -> Option<Rule> {
    let total: usize = sample.values().sum();
    let has_headers = sample.keys().all(|frame| frame.headers.is_some());
    let is_ip = sample.keys().all(|frame| frame.is_ip);
    let assumptions = &USUAL_HEADERS[..if has_headers { 1 } else { USUAL_HEADERS.len() }];
    let rules = mtus.flat_map(|mtu| {
        assumptions.iter().rev().map(move |&assumed_headers| Rule {
            mtu,
            assumed_headers,
        })
    });
    let scored = rules.filter_map(|rule| {
        let (mut whole, mut cut, mut multiples) = (0, 0, Vec::new());
        for (frame, count) in sample {
            let Some([_, full, payload]) = frame.parts(rule) else {
                continue;
            };
            cut += count;
            if payload % full == 0 {
                whole += count;
                multiples.push(payload / full);
            }
        }
        multiples.dedup();
        // Among hundreds of MTUs, one or two lengths are multiples of some segment by chance.
        let is_usual = usual.contains(&rule.mtu);
        let needed = if is_usual { 1 } else { 2 } + usize::from(!is_ip);
        // Frames that fit are explained as well as those that are cut into full segments.
        let explained = whole + total - cut;
        (multiples.len() >= needed && 3 * whole >= cut).then_some((explained, is_usual, rule))
    });
    scored
        .max_by_key(|&(explained, is_usual, _)| (explained, is_usual))
        .map(|best| best.2)
}

/// Ethernet's MTU, unless full jumbo frames are common.
fn usual_rule(sample: &BTreeMap<Candidate, usize>) -> Rule {
    let total: usize = sample.values().sum();
    let full = sample
        .iter()
        .filter(|(frame, count)| MTUS[1].contains(&frame.length) && **count > 1.max(total / 20));
    let mtu = full
        .map(|(frame, _)| frame.length)
        .max()
        .unwrap_or(USUAL_MTU);
    Rule {
        mtu,
        assumed_headers: USUAL_HEADERS[0],
    }
}
