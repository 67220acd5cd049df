//! Link rates as people write them: `2.5 Gbps` or `1.5 kpps`.

use super::cell::format_number;

pub fn format_link(link: sizing::Link) -> String {
    match link.packets_per_second() {
        Some(rate) => with_prefix(rate, "pps"),
        None => format_link_rate(link.bits_per_second().unwrap_or_default()),
    }
}

pub fn format_link_rate(bits_per_second: f64) -> String {
    with_prefix(bits_per_second, "bps")
}

fn with_prefix(rate: f64, unit: &str) -> String {
    let prefixes = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)];
    let largest = prefixes.into_iter().find(|&(_, scale)| rate >= scale);
    let (prefix, scale) = largest.unwrap_or(("", 1.0));
    format!("{} {prefix}{unit}", format_number(rate / scale))
}
