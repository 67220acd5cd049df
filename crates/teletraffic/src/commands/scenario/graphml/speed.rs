//! A link's speed from the words that maps use for it.

use crate::arguments::link_rate;

/// Line rates in bits a second, by the names of their standards.
const CARRIERS: [(&[&str], f64); 8] = [
    (&["t1", "ds1"], 1.544e6),
    (&["e1"], 2.048e6),
    (&["e3"], 34.368e6),
    (&["t3", "ds3"], 44.736e6),
    (&["fe", "fastethernet"], 1e8),
    (&["ge", "gbe", "gige", "gigabitethernet"], 1e9),
    (&["10ge", "10gbe", "10gige"], 1e10),
    (&["100ge", "100gbe", "100gige"], 1e11),
];
/// SONET's OC-n and SDH's STM-n are n times these.
const HIERARCHIES: [(&str, f64); 2] = [("oc", 51.84e6), ("stm", 155.52e6)];

/// Bits a second from `2.5 Gbps`, `OC-192c`, `STM-16`, `10GE` or `2x10 Gbps`.
///
/// A bare number, a range or a bound such as `< 1 Gbps` is no speed.
pub fn from_words(text: &str) -> Option<f64> {
    let (times, text) = text
        .split_once(['x', 'X', '×', '*'])
        .and_then(|(times, rest)| Some((times.trim().parse::<u16>().ok()?, rest)))
        .unwrap_or((1, text));
    let name = text.replace(['-', ' '], "").to_lowercase();
    let carrier = CARRIERS
        .iter()
        .find(|carrier| carrier.0.contains(&name.as_str()));
    let level = HIERARCHIES.iter().find_map(|&(prefix, base)| {
        let level: u16 = name
            .strip_prefix(prefix)?
            .trim_end_matches('c')
            .parse()
            .ok()?;
        Some(f64::from(level) * base)
    });
    let has_unit = name.ends_with(char::is_alphabetic);
    let single = (carrier.map(|carrier| carrier.1).or(level))
        .or_else(|| link_rate(text).ok().filter(|_| has_unit))?;
    Some(f64::from(times) * single).filter(|rate| *rate > 0.0 && rate.is_finite())
}

#[cfg(test)]
mod tests {
    use super::from_words;

    #[test]
    fn standards_and_units_give_a_speed_and_nothing_else_does() {
        for (text, rate_bps) in [
            ("OC-192c", 9_953.28e6),
            ("STM 16", 2_488.32e6),
            ("2.5 Gbps", 2.5e9),
            ("155M", 155e6),
            ("2 x 10GE", 2e10),
            ("DS-3", 44.736e6),
        ] {
            assert_eq!(from_words(text), Some(rate_bps), "{text}");
        }
        for text in [
            "",
            "100",
            "Lit Fibre",
            "34-155 Mbps",
            "< 1 Gbps",
            "OC-0",
            "0x1G",
            "ocean",
        ] {
            assert_eq!(from_words(text), None, "{text}");
        }
    }
}
