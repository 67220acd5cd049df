//! Chooses an edge's speed among its attributes.

use traces::quoted;

use super::graph::Graph;
use super::names::Meaning;
use super::speed_words::{self, Place, Reading, Speed};
use super::unused::unused;
use super::values::{Attribute, Attributes, named_unit};
use crate::finding::{FROM_BOUND, FROM_LABEL, UNREAD_SPEED, UNUSED_SPEED};
use crate::settings::Settings;
use crate::units::{agree, bits_per_second, leading_number};
use crate::wording::rate;
use crate::{Error, Finding};

pub fn rate_bps(
    data: &Attributes<'_>,
    graph: &Graph,
    settings: &Settings,
    findings: &mut Vec<Finding>,
) -> Result<Option<f64>, Error> {
    let (speeds, mut others) = candidates(data, graph, settings)?;
    let chosen = choose(&speeds);
    if let Some((source, speed)) = chosen {
        let is_label = !source.meaning.is_like_speed();
        if is_label || !speed.is_exact {
            let kind = if speed.is_exact {
                FROM_LABEL
            } else {
                FROM_BOUND
            };
            let remark = format!("{} as {}", quoted(&source.value), rate(speed.rate_bps));
            findings.push(Finding::new(kind, remark).with_value(speed.rate_bps));
        }
        // The Zoo's type and note are pieces of the label, and tell nothing new.
        let label = data.get(&["linklabel"]).unwrap_or_default().to_lowercase();
        let is_piece = |one: &Attribute<'_>| match one.meaning {
            Meaning::LinkText(1) => label.contains(&one.text().to_lowercase()),
            Meaning::LinkText(2) => !label.is_empty(),
            _ => false,
        };
        let is_repeat = |other: &Speed| {
            agree(other.rate_bps, speed.rate_bps)
                || agree(other.rate_bps * speed.count, speed.rate_bps)
        };
        let differing = speeds.iter().filter(|other| !is_repeat(&other.1));
        others.extend(differing.map(|other| other.0));
        others.retain(|other| !is_piece(other));
    } else if let Some(field) = others
        .iter()
        .position(|one| matches!(one.meaning, Meaning::Speed(..)))
    {
        findings.push(Finding::new(
            UNREAD_SPEED,
            quoted(&others.remove(field).value),
        ));
    }
    findings.extend(unused(UNUSED_SPEED, &others));
    Ok(chosen.map(|chosen| chosen.1.rate_bps))
}

type Candidate<'a> = (&'a Attribute<'a>, Speed);

/// The attributes that give a speed, and those that only look like one.
fn candidates<'a>(
    data: &'a Attributes<'a>,
    graph: &Graph,
    settings: &Settings,
) -> Result<(Vec<Candidate<'a>>, Vec<&'a Attribute<'a>>), Error> {
    let all = data.ranked();
    let unit = match named_unit(&all, Meaning::SpeedUnit) {
        Some(unit) => bits_per_second(unit),
        None => graph.bits_per_second.or(settings.speed_unit_bps),
    };
    let (mut speeds, mut others) = (Vec::new(), Vec::new());
    for attribute in all {
        let words = attribute.text();
        let reading = match attribute.meaning {
            // Exporters fill an empty column with zeros.
            _ if words.parse() == Ok(0.0) => Reading::Nothing,
            Meaning::RawSpeed { .. } => {
                let plain = words.parse().map(Speed::exactly);
                Reading::Speed(plain.map_err(|_| data.no_number(attribute.name, &attribute.value))?)
            }
            Meaning::Speed(_, own) => field(words, own.or(unit)),
            Meaning::LinkText(_) => speed_words::read(words, Place::LinkText),
            Meaning::Label if graph.has_numbered_edges => {
                speed_words::read(words, Place::Elsewhere)
            }
            Meaning::Label => speed_words::read(words, Place::Label),
            Meaning::LikeSpeed => Reading::Unclear,
            _ => match speed_words::read(words, Place::Elsewhere) {
                Reading::Nothing => Reading::Nothing,
                _ => Reading::Unclear,
            },
        };
        match reading {
            Reading::Speed(speed) => speeds.push((attribute, speed)),
            Reading::Unclear => others.push(attribute),
            Reading::Nothing => {}
        }
    }
    // An attribute that is named as a speed wins over a label, even if it is only a default.
    speeds.sort_by_key(|speed| !speed.0.meaning.is_like_speed());
    Ok((speeds, others))
}

/// Reads an attribute whose name says that it is a speed.
fn field(words: &str, unit_bps: Option<f64>) -> Reading {
    let speed = match (
        leading_number(words),
        speed_words::read(words, Place::Field),
    ) {
        (Some((value, "")), _) => unit_bps.map(|unit_bps| Speed::exactly(value * unit_bps)),
        (_, Reading::Speed(speed)) => Some(speed),
        _ => None,
    };
    let speed = speed.filter(|speed| speed.rate_bps > 0.0 && speed.rate_bps.is_finite());
    speed.map_or(Reading::Unclear, Reading::Speed)
}

/// The most trusted speed.
fn choose<'a>(speeds: &[Candidate<'a>]) -> Option<Candidate<'a>> {
    let first = *speeds.first()?;
    // The Zoo derives its number from the label, and misses the count in `10GE x 2`.
    let has_missed_count = |(source, speed): &&Candidate<'_>| {
        first.0.meaning == Meaning::RawSpeed { is_from_zoo: true }
            && source.meaning == Meaning::LinkText(0)
            && speed.count > 1.0
            && agree(first.1.rate_bps * speed.count, speed.rate_bps)
    };
    Some(*speeds.iter().find(has_missed_count).unwrap_or(&first))
}
