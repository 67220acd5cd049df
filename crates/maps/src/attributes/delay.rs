//! Chooses an edge's delay among its attributes.

use traces::quoted;

use super::graph::Graph;
use super::names::Meaning;
use super::unused::unused;
use super::values::{Attribute, Attributes, named_unit};
use crate::finding::{FROM_ROUND_TRIP, UNREAD_DELAY, UNUSED_DELAY};
use crate::settings::Settings;
use crate::units::{agree, leading_number, per_second};
use crate::wording::milliseconds;
use crate::{Error, Finding};

pub fn delay_s(
    data: &Attributes<'_>,
    graph: &Graph,
    settings: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<Option<f64>, Error> {
    let all = data.ranked();
    let unit = match named_unit(&all, Meaning::DelayUnit) {
        Some(unit) => per_second(unit),
        None => graph.per_second.or(settings.delay_unit_s.map(f64::recip)),
    };
    let (mut chosen, mut others) = (None, Vec::new());
    for attribute in all {
        let words = attribute.text();
        let delay_s = match attribute.meaning {
            Meaning::RawDelay => {
                let plain = words.parse();
                Some(plain.map_err(|_| data.no_number(attribute.name, &attribute.value))?)
            }
            Meaning::Delay(own) => seconds(words, own.or(unit)),
            Meaning::RoundTrip(own) => seconds(words, own.or(unit)).map(|time_s| time_s / 2.0),
            Meaning::LikeDelay => None,
            _ if mentions_delay(words) => None,
            _ => continue,
        };
        match (chosen, delay_s) {
            (None, Some(delay_s)) => {
                chosen = Some(delay_s);
                if matches!(attribute.meaning, Meaning::RoundTrip(_)) {
                    let remark = format!("{} as {}", quoted(words), milliseconds(delay_s));
                    findings.push(Finding::new(FROM_ROUND_TRIP, remark).with_value(delay_s));
                }
            }
            (Some(chosen), Some(delay_s)) if agree(chosen, delay_s) => {}
            _ => others.push(attribute),
        }
    }
    let is_field =
        |one: &&Attribute<'_>| matches!(one.meaning, Meaning::Delay(_) | Meaning::RoundTrip(_));
    if let Some(field) = others
        .iter()
        .position(is_field)
        .filter(|_| chosen.is_none())
    {
        findings.push(Finding::new(
            UNREAD_DELAY,
            quoted(&others.remove(field).value),
        ));
    }
    findings.extend(unused(UNUSED_DELAY, &others));
    Ok(chosen)
}

/// From `280ms`, or from a bare number of which `unit` make a second.
fn seconds(text: &str, unit: Option<f64>) -> Option<f64> {
    let (value, rest) = leading_number(text)?;
    let unit = match rest.trim_start() {
        "" => unit?,
        own => per_second(own)?,
    };
    Some(value / unit).filter(|delay_s| delay_s.is_finite())
}

/// Whether the text holds a time such as `12 ms`. A bare `s` does not count, because of `1990s`.
fn mentions_delay(text: &str) -> bool {
    text.match_indices(|c: char| c.is_ascii_digit())
        .any(|(at, _)| {
            let mut words = text[at + 1..]
                .trim_start()
                .split(|c: char| !c.is_alphabetic());
            let unit = words
                .next()
                .filter(|word| word.starts_with(char::is_lowercase));
            unit.and_then(per_second).is_some_and(|unit| unit > 1.0)
        })
}
