//! Recognizes the edges that do not exist yet.

use super::names::Meaning;
use super::speed_words::{self, Place, Reading};
use super::values::Attributes;

const PLANNED: [&str; 5] = ["planned", "planning", "future", "proposed", "projected"];
const UNDER_WAY: [&str; 2] = ["construction", "development"];
const LIVE: [&str; 6] = [
    "current",
    "existing",
    "active",
    "operational",
    "live",
    "completed",
];

/// The words that call the edge planned, if any do.
pub fn planned<'a>(data: &'a Attributes<'_>) -> Option<&'a str> {
    if data.flag("planned") == Some(true) {
        return Some("planned");
    }
    let (mut found, mut is_live) = (None, false);
    for attribute in data.ranked() {
        let text = attribute.text();
        match attribute.meaning {
            Meaning::Status if is_planned(text, true) => found = Some(text),
            Meaning::Status => is_live |= has_word(text, &LIVE),
            Meaning::LinkText(_) | Meaning::Label if is_planned(text, false) => {
                found = found.or(Some(text));
                // In `1GE, 10GE planned` only the higher speed is yet to come.
                let reading = speed_words::read(text, Place::LinkText);
                is_live |= matches!(reading, Reading::Speed(speed) if speed.names_higher_speed)
                    || has_word(text, &["upgrade", "current", "existing"]);
            }
            _ => {}
        }
    }
    found.filter(|_| !is_live)
}

fn is_planned(text: &str, is_status: bool) -> bool {
    // Outside a status, `development` alone may be part of a customer's name.
    has_word(text, &PLANNED)
        || (has_word(text, &UNDER_WAY) && (is_status || has_word(text, &["under", "in"])))
}

fn has_word(text: &str, words: &[&str]) -> bool {
    let mut all = text.split(|c: char| !c.is_alphabetic());
    all.any(|word| crate::units::is_among(word, words))
}
