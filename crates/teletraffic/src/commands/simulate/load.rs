//! Reads a scenario, bare or under the key `scenario` of a file that holds other things too.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use tss::Scenario;

use crate::error::{Error, quoted};
use crate::input::{parse_document, read_text};

/// Fields that would be ignored without a word if they stood beside `scenario`.
const SETTINGS: [&str; 8] = [
    "duration_s",
    "step_s",
    "approximate_crowds",
    "packet_bytes",
    "stack",
    "nodes",
    "links",
    "flows",
];

#[derive(Deserialize)]
struct Wrapped {
    scenario: Scenario,
}

pub fn read_scenario(path: &Path) -> Result<Scenario, Error> {
    parse_scenario(path, &read_text(path)?)
}

pub fn parse_scenario(path: &Path, text: &str) -> Result<Scenario, Error> {
    if text.trim_start().starts_with('<') {
        return Err(
            Error::file(path, "this is XML, where a scenario was expected")
                .remedy("make a scenario of a topology with `teletraffic scenario`"),
        );
    }
    let as_bare = match parse_document(path, text) {
        Ok(scenario) => return Ok(scenario),
        Err(error) => error,
    };
    let keys: BTreeMap<String, IgnoredAny> = parse_document(path, text)?;
    let has = |key: &str| keys.contains_key(key);
    let setting = SETTINGS.into_iter().find(|key| has(key));
    if has("run") && has("totals") {
        return Err(
            Error::file(path, "this is a shard, where a scenario was expected")
                .remedy("give it to `teletraffic merge`"),
        );
    }
    match (has("scenario"), setting) {
        (true, None) => parse_document(path, text).map(|file: Wrapped| file.scenario),
        (true, Some(key)) => Err(
            Error::file(path, format!("'{key}' stands beside 'scenario'")).remedy("move it inside"),
        ),
        (false, Some(_)) => Err(as_bare),
        (false, None) => match keys.keys().find(|key| is_like_scenario(key)) {
            Some(key) => Err(Error::file(path, format!("unknown field {}", quoted(key)))
                .remedy("did you mean 'scenario'?")),
            None => Err(as_bare),
        },
    }
}

fn is_like_scenario(key: &str) -> bool {
    key.len() < 20 && strsim::osa_distance(&key.to_lowercase(), "scenario") <= 2
}
