//! Reads a shard, and says what is wrong with a file that is not a whole one.

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::IgnoredAny;
use tss::Shard;

use crate::error::Error;

pub fn parse_shard(path: &Path, text: &str) -> Result<Shard, Error> {
    serde_json::from_str(text).map_err(|error| {
        let keys = serde_json::from_str::<BTreeMap<String, IgnoredAny>>(text);
        let is_foreign = match &keys {
            Ok(keys) => !keys.contains_key("totals") && !keys.contains_key("release"),
            Err(_) => !text.trim_start().starts_with('{'),
        };
        // A cut inside a number only shows as the end of the file to the parser that reads numbers.
        if error.is_eof() || keys.is_err_and(|error| error.is_eof()) {
            Error::file(path, "the shard is cut short").remedy("copy it or run it again")
        } else if is_foreign {
            Error::file(path, "this is not a shard")
                .remedy("give only files from `simulate --shard`")
        } else {
            let problem: String = error.to_string().chars().take(300).collect();
            Error::file(path, format!("the shard cannot be read: {problem}"))
                .remedy("run it again with this release")
        }
    })
}
