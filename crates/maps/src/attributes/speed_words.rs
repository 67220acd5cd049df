//! A link's speed from the words that maps use for it.

use crate::units::{after_prefix, agree, bits_per_second, is_among, leading_number};

/// Line rates in bits a second, by the family and the level of their standards.
const CARRIERS: [(&str, f64, f64); 10] = [
    ("t", 1.0, 1.544e6),
    ("ds", 1.0, 1.544e6),
    ("t", 3.0, 44.736e6),
    ("ds", 3.0, 44.736e6),
    ("e", 1.0, 2.048e6),
    ("e", 3.0, 34.368e6),
    // OTN goes by what it carries, without its error correction.
    ("otu", 1.0, 2.5e9),
    ("otu", 2.0, 1e10),
    ("otu", 3.0, 4e10),
    ("otu", 4.0, 1e11),
];
/// SONET's OC-n and SDH's STM-n are n times these, up to a highest n.
const HIERARCHIES: [(&str, f64, f64); 3] = [
    ("oc", 51.84e6, 768.0),
    ("sts", 51.84e6, 768.0),
    ("stm", 155.52e6, 256.0),
];
/// Where one name begins with another, the longer comes first.
const ETHERNETS: [(&str, f64); 11] = [
    ("fast ethernet", 1e8),
    ("fast-ethernet", 1e8),
    ("fastethernet", 1e8),
    ("fe", 1e8),
    ("gigabit ethernet", 1e9),
    ("gigabit-ethernet", 1e9),
    ("gigabitethernet", 1e9),
    ("gig-e", 1e9),
    ("gige", 1e9),
    ("gbe", 1e9),
    ("ge", 1e9),
];
/// The most numbers that share a unit, as in `10/100/1000 Mbps`. Without a limit, the work would
/// grow with the square of their count.
const MOST_IN_RANGE: usize = 8;
const TIMES: [char; 4] = ['x', 'X', '×', '*'];
const BOUND_MARKS: [char; 8] = ['<', '>', '=', '≤', '≥', '~', '≈', '+'];
const BOUND_WORDS: [&str; 15] = [
    "up",
    "upto",
    "less",
    "more",
    "below",
    "above",
    "least",
    "most",
    "max",
    "min",
    "about",
    "approx",
    "multiple",
    "fractional",
    "greater",
];

/// Where the words stand, which decides how far a short name such as `E1` or `10G` is trusted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    /// In a field for speeds, it is always a speed.
    Field,
    /// In text about a link, it is a speed unless it could be a length, as `5 m` could.
    LinkText,
    /// In a label, it is a speed only in capitals and with no other word.
    Label,
    /// Anywhere else, it is never a speed.
    Elsewhere,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    Speed(Speed),
    /// It looks like a speed, but its value is not clear.
    Unclear,
    Nothing,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Speed {
    pub rate_bps: f64,
    /// The number of equal lines that make it up: 2 in `2x10GE`.
    pub count: f64,
    /// False for a bound, and for the least of a range.
    pub is_exact: bool,
    /// Whether the text also names a separate, higher speed, as `1GE, 10GE planned` does.
    pub names_higher_speed: bool,
}

impl Speed {
    pub fn exactly(rate_bps: f64) -> Self {
        Self {
            rate_bps,
            count: 1.0,
            is_exact: true,
            names_higher_speed: false,
        }
    }
}

/// One mention of a speed, such as `2x10GE`.
#[derive(Debug, Clone, Copy)]
struct Term {
    speed: Speed,
    /// Whether it could as well be a name or a length.
    may_be_name: bool,
    /// Whether it is a word such as `GigE`, which in `10 Gbps GigE` only names the technology.
    is_technology: bool,
}

/// Reads `2.5 Gbps`, `40GbE`, `OC12/STM4`, `STM-64x4`, `<= 10 Mbps`, `10-34 Mb/s` or `1G + 10G`.
pub fn read(text: &str, place: Place) -> Reading {
    // Each term, with the text between it and the one before.
    let mut terms: Vec<(&str, Term)> = Vec::new();
    let (mut gap, mut rest) = (text, text);
    while let Some(first) = rest.chars().next() {
        match term(rest, place) {
            Some((term, after)) => {
                terms.push((gap[..gap.len() - rest.len()].trim(), term));
                (gap, rest) = (after, after);
            }
            None => rest = skip(rest, first),
        }
    }
    let gaps = || terms.iter().map(|term| term.0).chain([gap]);
    let has_words = gaps().any(|gap| gap.contains(char::is_alphanumeric));
    let may_be_name = terms.iter().all(|term| term.1.may_be_name);
    let is_name = match place {
        Place::Label => may_be_name && (has_words || text.starts_with(char::is_lowercase)),
        Place::Elsewhere => may_be_name,
        _ => false,
    };
    if terms.is_empty() || is_name {
        return if mentions_bits(text) {
            Reading::Unclear
        } else {
            Reading::Nothing
        };
    }
    // The number before `2 500 Mbps` or `4 E1` may be a part of it, a count or neither.
    let follows_number = |term: &(&str, Term)| {
        let word = term.0.rsplit(|c: char| !c.is_alphanumeric()).next();
        word.is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
    };
    if terms.iter().any(follows_number) || terms[0].0 == "-" {
        return Reading::Unclear;
    }
    let is_bound = gaps().filter(|gap| *gap != "+").any(|gap| {
        let mut words = gap.split(|c: char| !c.is_alphabetic());
        gap.contains(BOUND_MARKS) || words.any(|word| is_among(word, &BOUND_WORDS))
    });
    let mut speed = combine(&terms);
    speed.is_exact &= !is_bound && gap.trim() != "+";
    if speed.rate_bps > 0.0 && speed.rate_bps.is_finite() {
        Reading::Speed(speed)
    } else {
        Reading::Unclear
    }
}

/// Terms joined by `+` add up. Of the others the first counts, or the least if they differ.
fn combine(terms: &[(&str, Term)]) -> Speed {
    let mut sums = vec![terms[0].1.speed];
    for &(gap, term) in &terms[1..] {
        match (gap, sums.last_mut()) {
            ("+", Some(sum)) => {
                sum.rate_bps += term.speed.rate_bps;
                sum.is_exact &= term.speed.is_exact;
            }
            ("" | "(", _) if term.is_technology => {}
            _ => sums.push(term.speed),
        }
    }
    let first = sums[0];
    if sums.iter().all(|sum| agree(sum.rate_bps, first.rate_bps)) {
        return first;
    }
    let least = sums.iter().map(|sum| sum.rate_bps).fold(f64::MAX, f64::min);
    Speed {
        is_exact: false,
        names_higher_speed: true,
        ..Speed::exactly(least)
    }
}

/// Skips a whole word or number, so that no term begins inside one, or else one character.
fn skip(text: &str, first: char) -> &str {
    match first {
        '0'..='9' => {
            text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '.' | ','))
        }
        _ if first.is_alphanumeric() => text.trim_start_matches(char::is_alphanumeric),
        _ => &text[first.len_utf8()..],
    }
}

/// A speed with its count before or after it, and what follows.
fn term(text: &str, place: Place) -> Option<(Term, &str)> {
    let (count, rest) = whole(text)
        .or(after_prefix(text, "n").map(|rest| (f64::NAN, rest)))
        .unzip();
    let counted = rest
        .and_then(|rest| rest.trim_start().strip_prefix(TIMES))
        .and_then(|rest| {
            let start = rest.trim_start_matches(|c: char| c == ' ' || BOUND_MARKS.contains(&c));
            let (mut term, after) = single_line(start, place)?;
            term.speed.is_exact &= start.len() == rest.trim_start().len();
            Some((term, count?, after))
        });
    let (mut term, count, rest) = counted.or_else(|| {
        let (term, rest) = single_line(text, place)?;
        let count = rest.trim_start_matches([' ', '(']).strip_prefix(TIMES);
        let (count, rest) = count
            .and_then(|count| whole(count.trim_start()))
            .unwrap_or((1.0, rest));
        Some((term, count, rest))
    })?;
    // `N x E1` is at least one.
    term.speed.is_exact &= !count.is_nan();
    term.speed.count = if count.is_nan() { 1.0 } else { count };
    term.speed.rate_bps *= term.speed.count;
    term.is_technology &= count == 1.0;
    (!rest.starts_with(char::is_alphanumeric)).then_some((term, rest))
}

fn whole(text: &str) -> Option<(f64, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let value: u16 = text[..text.len() - rest.len()].parse().ok()?;
    let is_fraction = rest
        .strip_prefix('.')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    (!is_fraction).then_some((f64::from(value), rest))
}

/// The speed of one line, by its standard or as a number with a unit.
fn single_line(text: &str, place: Place) -> Option<(Term, &str)> {
    let term = |rate_bps, may_be_name, is_technology| Term {
        speed: Speed::exactly(rate_bps),
        may_be_name,
        is_technology,
    };
    let level = |family| {
        let rest = after_prefix(text, family)?;
        whole(rest.strip_prefix(['-', ' ', '_']).unwrap_or(rest))
    };
    let hierarchy = HIERARCHIES.iter().find_map(|&(family, base, highest)| {
        let (level, rest) = level(family).filter(|level| level.0 <= highest)?;
        Some((
            term(level * base, false, false),
            after_prefix(rest, "c").unwrap_or(rest),
        ))
    });
    let carrier = CARRIERS.iter().find_map(|&(family, wanted, rate_bps)| {
        let (_, rest) = level(family).filter(|level| level.0 == wanted)?;
        Some((term(rate_bps, family.len() == 1, false), rest))
    });
    let ethernet = ETHERNETS.iter().find_map(|&(name, rate_bps)| {
        Some((
            term(rate_bps, name.len() == 2, true),
            after_prefix(text, name)?,
        ))
    });
    hierarchy.or(carrier).or(ethernet).or_else(|| {
        let (least, is_range, rest) = numbers(text)?;
        let (unit_bps, may_be_name, rest) = unit(rest, place)?;
        let mut term = term(least * unit_bps, may_be_name, false);
        term.speed.is_exact = !is_range;
        Some((term, rest))
    })
}

/// The least of the numbers that share a unit, as in `10/100 Mbps`, and whether there are several.
fn numbers(text: &str) -> Option<(f64, bool, &str)> {
    let (mut least, mut rest) = leading_number(text)?;
    let mut is_range = false;
    for _ in 1..MOST_IN_RANGE {
        let mut marks = ["-", "–", "/", "~", "..", "to", "or"].iter();
        let next = marks
            .find_map(|mark| leading_number(after_prefix(rest.trim_start(), mark)?.trim_start()));
        let Some((value, after)) = next else { break };
        (least, is_range, rest) = (least.min(value), true, after);
    }
    Some((least, is_range, rest))
}

/// The bits a second of the unit at the start, whether it is a bare prefix, and what follows.
fn unit(text: &str, place: Place) -> Option<(f64, bool, &str)> {
    let text = text.strip_prefix('-').unwrap_or(text).trim_start();
    // No unit has an x, so that `10Gx2` is two of 10G.
    let mut rest = text.trim_start_matches(|c: char| c.is_alphabetic() && !TIMES.contains(&c));
    let per_second = ["/sec", "/s"]
        .iter()
        .find_map(|end| after_prefix(rest, end));
    rest = per_second
        .filter(|rest| !rest.starts_with(char::is_alphabetic))
        .unwrap_or(rest);
    let word = &text[..text.len() - rest.len()];
    let unit_bps = match word.to_lowercase().as_str() {
        "ge" | "gbe" | "gig" | "gige" | "gbase" | "gigabitethernet" => 1e9,
        "base" | "baset" | "meg" => 1e6,
        // Meters, and bits that are no rate.
        "m" if word == "m" && place != Place::Field => return None,
        "b" | "bit" | "bits" | "t" if place != Place::Field && word != "T" => return None,
        _ => bits_per_second(word)?,
    };
    Some((unit_bps, word.len() == 1, rest))
}

/// Whether a number has something like a unit of rate after it, as in `10 GB` or `2,488 Mbps`.
fn mentions_bits(text: &str) -> bool {
    text.match_indices(|c: char| c.is_ascii_digit())
        .any(|(at, _)| {
            let rest = text[at + 1..].trim_start();
            ["kb", "mb", "gb", "tb", "bps"]
                .iter()
                .any(|start| after_prefix(rest, start).is_some())
        })
}

/// Whether the label is like `E2` or `T17`, which look like the carriers E1 and T3 but are none.
pub fn is_serial_name(label: &str) -> bool {
    let number = label.strip_prefix(['E', 'T']).and_then(whole);
    number.is_some_and(|(number, rest)| rest.is_empty() && number != 1.0 && number != 3.0)
}
