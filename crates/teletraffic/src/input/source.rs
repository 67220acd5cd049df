//! Opens a file or standard input.

use std::path::Path;

use crate::error::{Context, Error};

/// The whole of a text file.
pub fn read_text(path: &Path) -> Result<String, Error> {
    if path == Path::new("-") {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(path)
    }
    .in_file(path)
}
