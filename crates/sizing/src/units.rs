//! Links, buffers and overheads as people write them: `3Mbps`, `32KiB` and `ethernet`.

use std::str::FromStr;

use crate::{Buffer, Link, Overhead};

const PREFIXES: [(&str, f64); 4] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)];

const BYTES: [(&str, f64); 9] = [
    ("B", 1.0),
    ("bytes", 1.0),
    ("kB", 1e3),
    ("MB", 1e6),
    ("GB", 1e9),
    ("KiB", 1024.0),
    ("kiB", 1024.0),
    ("MiB", 1024.0 * 1024.0),
    ("GiB", 1024.0 * 1024.0 * 1024.0),
];

/// Each unit, and how many of it make a second.
const TIMES: [(&str, f64); 6] = [
    ("s", 1.0),
    ("ms", 1e3),
    ("us", 1e6),
    ("µs", 1e6),
    ("μs", 1e6),
    ("ns", 1e9),
];

/// A text is no [`Link`], [`Buffer`] or [`Overhead`]. The message says what to write instead.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(&'static str);

/// Reads `3Mbps`, `2.5 Gbit/s`, `100M`, `12MB/s` (bytes), `3e6` (bits a second) or `1.5Mpps`.
/// Prefixes are powers of 1000.
impl FromStr for Link {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let (number, unit) = split(text);
        let (scale, unit) = PREFIXES
            .iter()
            .find_map(|&(prefix, scale)| {
                let (head, rest) = unit.split_at_checked(prefix.len())?;
                head.eq_ignore_ascii_case(prefix).then_some((scale, rest))
            })
            .unwrap_or((1.0, unit));
        let rate = number * scale;
        let link = match (unit, unit.to_lowercase().as_str()) {
            ("B/s" | "Bps", _) | (_, "byte/s" | "bytes/s") => 8.0 * rate,
            ("B" | "BPS" | "B/S", _) => {
                return Err(ParseError(
                    "this may be bits or bytes; write Mbps for bits or MB/s for bytes",
                ));
            }
            (_, "pps" | "packets/s" | "p/s") => {
                return Self::from_packets_per_second(rate)
                    .map_err(|_| ParseError("give a rate above 0, such as 1000pps or 1.5Mpps"));
            }
            (_, "" | "b" | "bps" | "b/s" | "bit" | "bits" | "bit/s" | "bits/s") => rate,
            _ => f64::NAN,
        };
        Self::from_bits_per_second(link)
            .map_err(|_| ParseError("give a rate above 0, such as 64kbps, 3Mbps or 2.5Gbps"))
    }
}

/// Reads packets such as `64`, bytes such as `32KiB` or `30kB`, or a time such as `4ms`.
impl FromStr for Buffer {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let (number, unit) = split(text);
        let scale = |units: &[(&str, f64)]| Some(units.iter().find(|known| known.0 == unit)?.1);
        match (unit, scale(&BYTES), scale(&TIMES)) {
            _ if text.contains(',') => Err(ParseError("write a decimal point and no comma")),
            ("" | "p" | "packets", ..) => whole(number, 1.0, 1e15)
                .map(|packets| Self::Packets(packets as usize))
                .ok_or(ParseError("give a whole number of packets, 1 or more")),
            (_, Some(scale), _) => match number * scale {
                // Rounds down to whole bytes, but not 32.3kB to 32,299.
                bytes @ 1.0..1e18 => Ok(Self::Bytes((bytes * (1.0 + f64::EPSILON)) as u64)),
                _ => Err(ParseError("give from 1 to 1e18 bytes")),
            },
            (.., Some(scale)) if number > 0.0 && number.is_finite() => {
                Ok(Self::Seconds(number / scale))
            }
            ("KB" | "kb" | "K" | "k", ..) => Err(ParseError(
                "this may be 1000 or 1024 bytes; write kB or KiB",
            )),
            _ => Err(ParseError(
                "give packets, bytes or a time above 0, such as 64, 32KiB, 30kB or 4ms",
            )),
        }
    }
}

/// Reads `ethernet`, or a whole number of bytes.
impl FromStr for Overhead {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        if text.trim().eq_ignore_ascii_case("ethernet") {
            return Ok(Self::ETHERNET);
        }
        let (number, unit) = split(text);
        whole(number, 0.0, u32::MAX.into())
            .filter(|_| matches!(unit, "" | "B"))
            .map(|bytes| Self::bytes(bytes as u32))
            .ok_or(ParseError("give ethernet, or a whole number of bytes"))
    }
}

/// The number, or NaN if there is none, and the unit after it.
fn split(text: &str) -> (f64, &str) {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let value = number.trim().parse().unwrap_or(f64::NAN);
    (value, &text[number.len()..])
}

fn whole(number: f64, least: f64, most: f64) -> Option<u64> {
    ((least..=most).contains(&number) && number.fract() == 0.0).then_some(number as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_is_read_in_bits_or_packets_a_second() {
        let bits = [
            "3Mbps",
            "3 mbps",
            "3M",
            "3e6",
            "3000kbit/s",
            "0.003Gb/s",
            "375kB/s",
            "3e0Mbps",
        ];
        for text in bits {
            assert_eq!(text.parse().ok(), Link::from_bits_per_second(3e6).ok());
        }
        for text in ["1500pps", "1.5 kpps", "1.5KPPS", "1500 packets/s"] {
            assert_eq!(text.parse().ok(), Link::from_packets_per_second(1.5e3).ok());
        }
        let bad = [
            "", "Mbps", "-3Mbps", "0", "3MB", "3MBPS", "3Mbpps", "inf", "1e308T", "3é",
        ];
        for text in bad {
            assert!(text.parse::<Link>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_buffer_is_read_in_its_unit() {
        assert_eq!("1e3".parse(), Ok(Buffer::Packets(1000)));
        assert_eq!("32KiB".parse(), Ok(Buffer::Bytes(32_768)));
        assert_eq!("32.3 kB".parse(), Ok(Buffer::Bytes(32_300)));
        assert_eq!("1.5MB".parse(), Ok(Buffer::Bytes(1_500_000)));
        assert_eq!("4ms".parse(), Ok(Buffer::Seconds(0.004)));
        let bad = [
            "", "0", "1.5", "0B", "0.5B", "32KB", "4Mb", "-4ms", "ms", "nan", "1e30GB", "1,5MB",
        ];
        for text in bad {
            assert!(text.parse::<Buffer>().is_err(), "{text}");
        }
    }

    #[test]
    fn an_overhead_is_ethernet_or_bytes() {
        assert_eq!(" Ethernet".parse(), Ok(Overhead::ETHERNET));
        assert_eq!("24B".parse(), Ok(Overhead::bytes(24)));
        assert_eq!("0".parse(), Ok(Overhead::default()));
        for text in ["", "-1", "1.5", "24kB", "5e9"] {
            assert!(text.parse::<Overhead>().is_err(), "{text}");
        }
    }
}
