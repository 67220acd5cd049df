//! Reads a scenario, bare or under the key `scenario` of a file that holds other things too.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use traces::quoted;
use tss::Scenario;

use crate::error::{Result, bail, file_name};
use crate::input::{parse_document, read_text};

/// Fields that would be ignored without a word if they stood beside `scenario`.
const SETTINGS: &str = "duration_s step_s approximate_crowds packet_bytes stack nodes links flows";

#[derive(Deserialize)]
struct Wrapped {
    scenario: Scenario,
}

pub fn read_scenario(path: &Path) -> Result<Scenario> {
    let (text, name) = (&read_text(path)?, file_name(path));
    if text.trim_start().starts_with('<') {
        let remedy = "make a scenario of a topology with `teletraffic scenario`";
        bail!("{name}: this is XML, where a scenario was expected; {remedy}");
    }
    let as_bare = match parse_document(path, text) {
        Ok(scenario) => return Ok(scenario),
        Err(error) => error,
    };
    let keys: BTreeMap<String, IgnoredAny> = parse_document(path, text)?;
    let has = |key: &str| keys.contains_key(key);
    if has("run") && has("totals") {
        let remedy = "give it to `teletraffic merge`";
        bail!("{name}: this is a shard, where a scenario was expected; {remedy}");
    }
    let setting = SETTINGS.split(' ').find(|key| has(key));
    let misspelt = keys.keys().find(|key| is_like_scenario(key));
    match (has("scenario"), setting, misspelt.map(|key| quoted(key))) {
        (true, None, _) => parse_document(path, text).map(|file: Wrapped| file.scenario),
        (true, Some(key), _) => bail!("{name}: '{key}' stands beside 'scenario'; move it inside"),
        (false, None, Some(key)) => bail!("{name}: unknown field {key}; did you mean 'scenario'?"),
        (false, ..) => Err(as_bare),
    }
}

fn is_like_scenario(key: &str) -> bool {
    key.len() < 20 && strsim::osa_distance(&key.to_lowercase(), "scenario") <= 2
}
