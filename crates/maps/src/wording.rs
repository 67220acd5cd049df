//! Values as they stand in messages.

/// Five significant digits, or all those before the point.
pub fn number(value: f64) -> String {
    let rounded = format!("{value:.4e}").parse().unwrap_or(value);
    match rounded {
        0.0 | 1e-3..1e5 => format!("{rounded}"),
        1e5..1e9 => format!("{value:.0}"),
        _ => format!("{rounded:e}"),
    }
}

pub fn rate(rate_bps: f64) -> String {
    let mut prefixes = crate::units::PREFIXES.into_iter();
    let (prefix, scale) = (prefixes.find(|prefix| rate_bps >= prefix.1)).unwrap_or(("", 1.0));
    format!("{} {prefix}bps", number(rate_bps / scale))
}

pub fn milliseconds(time_s: f64) -> String {
    format!("{} ms", number(1e3 * time_s))
}
