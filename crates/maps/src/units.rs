//! Units of rate and of time, as files spell them.

pub const PREFIXES: [(&str, f64); 4] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)];
const PREFIX_WORDS: [(&str, f64); 4] =
    [("tera", 1e12), ("giga", 1e9), ("mega", 1e6), ("kilo", 1e3)];

/// What follows `prefix`, in any case.
pub fn after_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    head.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// Whether the text is one of the words, in any case.
pub fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// The factor of a prefix such as `M` or `giga`, or else 1, and the rest of the unit.
fn split_prefix(unit: &str) -> (f64, &str) {
    let mut prefixes = PREFIX_WORDS.iter().chain(&PREFIXES);
    prefixes
        .find_map(|&(prefix, scale)| Some((scale, after_prefix(unit, prefix)?)))
        .unwrap_or((1.0, unit))
}

/// The packets a second in one `pps`, `Mpps` or `packets/s`.
pub fn packets_per_second(unit: &str) -> Option<f64> {
    let (scale, rest) = split_prefix(unit);
    let is_packets = match rest.split_once('/') {
        Some((what, time)) => {
            is_among(what, &["p", "pkt", "pkts", "packets"]) && per_second(time) == Some(1.0)
        }
        None => rest.eq_ignore_ascii_case("pps"),
    };
    is_packets.then_some(scale)
}

/// The bits a second in one `Mbps`, `Gbit/s`, `M` or `kB/s`. `MB` may be bits or bytes, and gives
/// `None`.
pub fn bits_per_second(unit: &str) -> Option<f64> {
    let (scale, rest) = split_prefix(unit);
    match (rest, rest.to_lowercase().as_str()) {
        ("B/s" | "Bps" | "B/sec", _) | (_, "byte/s" | "bytes/s" | "bytepersec" | "bytespersec") => {
            Some(8.0 * scale)
        }
        ("B" | "BPS" | "B/S" | "Bs" | "BS" | "B/SEC", _) => None,
        ("", _) => (!unit.is_empty()).then_some(scale),
        (
            _,
            "b" | "bs" | "bps" | "b/s" | "bp/s" | "b/sec" | "bit" | "bits" | "bit/s" | "bits/s",
        )
        | (_, "bit/sec" | "bits/sec" | "bitpersec" | "bitspersec") => Some(scale),
        _ => None,
    }
}

/// How many of this unit make a second. Dividing by it turns 280 ms into exactly 0.28.
pub fn per_second(unit: &str) -> Option<f64> {
    match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => Some(1e3),
        "us" | "µs" | "μs" | "usec" | "usecs" | "micros" | "microsecond" | "microseconds" => {
            Some(1e6)
        }
        "ns" | "nsec" | "nsecs" | "nanos" | "nanosecond" | "nanoseconds" => Some(1e9),
        _ => None,
    }
}

/// The number at the start, with a decimal point or comma, and what follows it.
///
/// `2,488` is no number, since its comma may as well group thousands.
pub fn leading_number(text: &str) -> Option<(f64, &str)> {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    let mut end = whole;
    if text[whole..].starts_with(['.', ',']) && digits(whole + 1) > whole + 1 {
        end = digits(whole + 1);
        if text[whole..].starts_with(',') && end == whole + 4 && &text[..whole] != "0" {
            return None;
        }
    }
    if text[end..].starts_with(['e', 'E']) {
        let start = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = if digits(start) > start {
            digits(start)
        } else {
            end
        };
    }
    let value: f64 = text[..end].replace(',', ".").parse().ok()?;
    value.is_finite().then_some((value, &text[end..]))
}

/// Whether two values are the same but for rounding, as OC-192 and 10 Gbps are.
pub fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 0.05 * a.max(b)
}
