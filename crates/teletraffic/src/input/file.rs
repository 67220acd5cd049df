//! Opens an input file, or standard input for `-`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::messages::{explain, pass_on};
use crate::error::Result;

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    let file = File::open(path).map_err(|error| explain(path, error.into()))?;
    Ok(Box::new(file))
}

/// The whole of a text file, with `\n` as its line end.
pub fn read_text(path: &Path) -> Result<String> {
    let (text, warning) = traces::read_text(open(path)?).map_err(|error| explain(path, error))?;
    pass_on(path, warning.as_slice());
    Ok(text)
}
