//! Link rates such as `3Mbps`.

use sizing::Link;

use crate::output::format_number;

const PREFIXES: [(&str, f64); 5] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0)];

/// A link rate in bits a second.
pub fn link_rate(text: &str) -> Result<f64, String> {
    let link = text.parse::<Link>().map_err(|error| error.to_string())?;
    (link.bits_per_second()).ok_or_else(|| "give bits a second, such as 3Mbps".to_owned())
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
