//! Link rates such as `3Mbps`.

use sizing::Link;

use crate::output::format_number;

const PREFIXES: [(&str, f64); 5] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0)];

/// A link rate in bits a second, from `3Mbps`, `2.5 Gbit/s`, `100M`, `12MB/s` (bytes) or `3e6`.
pub fn link_rate(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let unit = &text[number.len()..];
    let (scale, unit) = PREFIXES
        .iter()
        .find_map(|&(prefix, scale)| {
            let (head, rest) = unit.split_at_checked(prefix.len())?;
            head.eq_ignore_ascii_case(prefix).then_some((scale, rest))
        })
        .unwrap_or((1.0, unit));
    let bits = match (unit, unit.to_lowercase().as_str()) {
        ("B/s" | "Bps", _) | (_, "byte/s" | "bytes/s") => 8.0,
        ("B" | "BPS" | "B/S", _) => {
            return Err(
                "this may be bits or bytes; write Mbps for bits or MB/s for bytes".to_owned(),
            );
        }
        (_, "" | "b" | "bps" | "b/s" | "bit" | "bits" | "bit/s" | "bits/s") => 1.0,
        _ => f64::NAN,
    };
    match number
        .trim()
        .parse::<f64>()
        .map(|value| value * scale * bits)
    {
        Ok(rate) if rate.is_finite() && rate > 0.0 => Ok(rate),
        _ => Err("give a rate above 0, such as 64kbps, 3Mbps or 2.5Gbps".to_owned()),
    }
}

/// A link rate, or packets a second such as `1000pps` or `1.5Mpps`.
pub fn link(text: &str) -> Result<Link, String> {
    let lower = text.trim().to_lowercase();
    let link = match ["pps", "packets/s", "p/s"]
        .iter()
        .find_map(|unit| lower.strip_suffix(unit))
    {
        Some(rate) => {
            let rate = link_rate(rate).ok().filter(|_| !rate.contains('b'));
            Link::from_packets_per_second(
                rate.ok_or("give a rate above 0, such as 1000pps or 1.5Mpps")?,
            )
        }
        None => Link::from_bits_per_second(link_rate(text)?),
    };
    link.map_err(|error| error.to_string())
}

/// A link's rate as people write it: `2.5 Gbps` or `1.5 kpps`.
pub fn format_link(link: Link) -> String {
    match link.packets_per_second() {
        Some(rate) => with_prefix(rate, "pps"),
        None => format_link_rate(link.bits_per_second().unwrap_or_default()),
    }
}

/// A rate in bits a second as people write it: `2.5 Gbps`.
pub fn format_link_rate(bits_per_second: f64) -> String {
    with_prefix(bits_per_second, "bps")
}

fn with_prefix(rate: f64, unit: &str) -> String {
    let (prefix, scale) = PREFIXES
        .into_iter()
        .find(|&(_, scale)| rate >= scale)
        .unwrap_or(("", 1.0));
    format!("{} {prefix}{unit}", format_number(rate / scale))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_are_read_in_bits_a_second() {
        for text in [
            "3Mbps",
            "3 mbps",
            "3M",
            "3e6",
            "3000kbit/s",
            "0.003Gb/s",
            "375kB/s",
            "3e0Mbps",
        ] {
            assert_eq!(link_rate(text), Ok(3e6), "{text}");
        }
        for text in [
            "", "Mbps", "-3Mbps", "0", "3MB", "3MBPS", "3Mpps", "inf", "1e308T", "3é",
        ] {
            assert!(link_rate(text).is_err(), "{text}");
        }
        assert_eq!(format_link_rate(2.5e9), "2.5 Gbps");
    }
}
