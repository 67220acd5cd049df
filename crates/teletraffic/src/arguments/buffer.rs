//! Buffers such as `64`, `32KiB` or `4ms`, and overheads.

use sizing::{Buffer, Overhead};

use super::numbers::{count, positive, whole};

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

/// Each with its number in a second.
const TIMES: [(&str, f64); 6] = [
    ("s", 1.0),
    ("ms", 1e3),
    ("us", 1e6),
    ("µs", 1e6),
    ("μs", 1e6),
    ("ns", 1e9),
];

/// A buffer in packets, in bytes or in time.
pub fn buffer(text: &str) -> Result<Buffer, String> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = &text[number.len()..];
    let scale = |units: &[(&str, f64)]| {
        units
            .iter()
            .find(|known| known.0 == unit)
            .map(|known| known.1)
    };
    match (unit, scale(&BYTES), scale(&TIMES)) {
        ("" | "p" | "packets", ..) => count(number).map(Buffer::Packets),
        (_, Some(scale), _) => match positive(number)? * scale {
            // A part of a byte holds nothing; the nudge keeps 32.3kB at 32,300.
            bytes @ 1.0..1e18 => Ok(Buffer::Bytes((bytes * (1.0 + f64::EPSILON)) as u64)),
            _ => Err("give from 1 to 1e18 bytes".to_owned()),
        },
        (.., Some(scale)) => Ok(Buffer::Seconds(positive(number)? / scale)),
        ("KB" | "kb" | "K" | "k", ..) => {
            Err("this may be 1000 or 1024 bytes; write kB or KiB".to_owned())
        }
        _ => Err("give packets, bytes or a time, such as 64, 32KiB, 30kB or 4ms".to_owned()),
    }
}

/// `ethernet`, or a number of bytes.
pub fn overhead(text: &str) -> Result<Overhead, String> {
    if text.trim().eq_ignore_ascii_case("ethernet") {
        return Ok(Overhead::ETHERNET);
    }
    let bytes = whole(text.trim().trim_end_matches('B'));
    bytes
        .map(Overhead::bytes)
        .map_err(|_| "give ethernet, or a whole number of bytes".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_is_read_in_its_unit() {
        assert_eq!(buffer("1e3"), Ok(Buffer::Packets(1000)));
        assert_eq!(buffer("32KiB"), Ok(Buffer::Bytes(32_768)));
        assert_eq!(buffer("32.3 kB"), Ok(Buffer::Bytes(32_300)));
        assert_eq!(buffer("1.5MB"), Ok(Buffer::Bytes(1_500_000)));
        assert_eq!(buffer("4ms"), Ok(Buffer::Seconds(0.004)));
        for text in [
            "", "0", "1.5", "0B", "0.5B", "32KB", "4Mb", "-4ms", "ms", "nan", "1e30GB",
        ] {
            assert!(buffer(text).is_err(), "{text}");
        }
    }
}
