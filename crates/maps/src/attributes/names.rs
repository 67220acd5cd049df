//! What the name of an attribute says about its value.

use crate::MAX_NAME_BYTES;
use crate::units::{self, after_prefix, is_among};

const SPEEDS: [&str; 8] = [
    "speed",
    "bandwidth",
    "capacity",
    "bw",
    "rate",
    "bitrate",
    "datarate",
    "linerate",
];
const DELAYS: [&str; 7] = [
    "delay",
    "latency",
    "propagationdelay",
    "propdelay",
    "onewaydelay",
    "onewaylatency",
    "owd",
];
const ROUND_TRIPS: [&str; 3] = ["rtt", "roundtriptime", "roundtripdelay"];
/// Parts of other names that suggest a speed or a delay.
const LIKE_SPEED: [&str; 7] = [
    "speed",
    "bandwidth",
    "capacity",
    "throughput",
    "bps",
    "bit/s",
    "bitrate",
];
const LIKE_DELAY: [&str; 4] = ["delay", "latenc", "propagation", "roundtrip"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    /// `rate_bps` or `LinkSpeedRaw`, which must be a number of bits a second.
    RawSpeed {
        is_from_zoo: bool,
    },
    /// A speed, with its name's index in `SPEEDS`, and the bits a second of the unit in the name.
    Speed(usize, Option<f64>),
    /// The Topology Zoo's `LinkLabel` (0), `LinkType` (1) or `LinkNote` (2). Lower is more trusted.
    LinkText(usize),
    /// A label, which is as likely to be the edge's name.
    Label,
    /// `delay_s`, which must be a number of seconds.
    RawDelay,
    /// A delay, with how many of the unit in the name make a second.
    Delay(Option<f64>),
    RoundTrip(Option<f64>),
    SpeedUnit,
    DelayUnit,
    Status,
    /// Not used, but its name suggests a speed.
    LikeSpeed,
    LikeDelay,
    Other,
}

impl Meaning {
    /// From a name such as `LinkSpeed`, `latency_ms` or `Capacity (Gbit/s)`.
    pub fn of(name: &str) -> Self {
        if name.len() > MAX_NAME_BYTES {
            return Self::Other;
        }
        let lower = name.to_lowercase();
        match lower.as_str() {
            "rate_bps" => return Self::RawSpeed { is_from_zoo: false },
            "linkspeedraw" => return Self::RawSpeed { is_from_zoo: true },
            "delay_s" => return Self::RawDelay,
            "linklabel" => return Self::LinkText(0),
            "linktype" => return Self::LinkText(1),
            "linknote" => return Self::LinkText(2),
            "label" => return Self::Label,
            _ => {}
        }
        // The case tells bits from bytes, unless the whole name is in capitals.
        let cased = if name.contains(char::is_lowercase) {
            name
        } else {
            &lower
        };
        let squeezed = cased.replace(|c: char| !c.is_alphanumeric() && c != '/', "");
        let stem = after_prefix(&squeezed, "link").or(after_prefix(&squeezed, "edge"));
        Self::with_unit(stem.unwrap_or(&squeezed)).unwrap_or_else(|| Self::unused(name))
    }

    /// Whether a name that is not used, such as one in an inner list, suggests a speed or a delay.
    pub fn unused(name: &str) -> Self {
        if name.len() > MAX_NAME_BYTES {
            return Self::Other;
        }
        let name = name.to_lowercase();
        let has_part = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
        let has_word = |word| {
            name.split(|c: char| !c.is_alphabetic())
                .any(|one| one == word)
        };
        if has_part(&LIKE_DELAY) || has_word("rtt") {
            Self::LikeDelay
        } else if has_part(&LIKE_SPEED) || has_word("bw") {
            Self::LikeSpeed
        } else {
            Self::Other
        }
    }

    fn with_unit(name: &str) -> Option<Self> {
        let ending = |stems: &[&str]| {
            let mut stems = stems.iter().enumerate();
            let (rank, rest) =
                stems.find_map(|(rank, stem)| Some((rank, after_prefix(name, stem)?)))?;
            Some((rank, after_prefix(rest, "in").unwrap_or(rest)))
        };
        let is_unit = |rest| is_among(rest, &["unit", "units"]);
        let unit = |rest: &str, read: fn(&str) -> Option<f64>| match rest {
            "" => Some(None),
            _ => read(rest).map(Some),
        };
        if let Some((rank, rest)) = ending(&SPEEDS) {
            let speed = unit(rest, units::bits_per_second).map(|unit| Self::Speed(rank, unit));
            speed.or(is_unit(rest).then_some(Self::SpeedUnit))
        } else if let Some((_, rest)) = ending(&DELAYS) {
            let delay = unit(rest, units::per_second).map(Self::Delay);
            delay.or(is_unit(rest).then_some(Self::DelayUnit))
        } else if let Some((_, rest)) = ending(&ROUND_TRIPS) {
            unit(rest, units::per_second).map(Self::RoundTrip)
        } else {
            is_among(name, &["status", "state"]).then_some(Self::Status)
        }
    }

    /// The lower, the more it is trusted.
    pub fn rank(self) -> (usize, usize) {
        match self {
            Self::RawSpeed { is_from_zoo } => (0, usize::from(is_from_zoo)),
            Self::RawDelay => (0, 0),
            Self::Speed(rank, _) => (1, rank),
            Self::Delay(_) => (1, 0),
            Self::LinkText(rank) => (2, rank),
            _ => (3, 0),
        }
    }

    pub fn is_like_speed(self) -> bool {
        matches!(
            self,
            Self::RawSpeed { .. } | Self::Speed(..) | Self::LikeSpeed
        )
    }

    pub fn is_like_delay(self) -> bool {
        matches!(
            self,
            Self::RawDelay | Self::Delay(_) | Self::RoundTrip(_) | Self::LikeDelay
        )
    }
}
