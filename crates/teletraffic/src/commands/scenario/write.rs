//! Writes the scenario, as JSON with a line for each link and group, or as TOML.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use tss::Scenario;

use crate::error::{Context, Result, bail};
use crate::input::fits_toml;
use crate::output::{has_ending, write_file};

/// Writes TOML if `--toml` or, without `--json`, the file's ending asks for it.
pub fn write(scenario: &Scenario, path: &Path, wants_toml: bool, wants_json: bool) -> Result {
    if wants_toml && has_ending(path, "json") {
        bail!("--toml: a file named .json is read as JSON; end --output in .toml");
    }
    if wants_toml || (has_ending(path, "toml") && !wants_json) {
        let text = toml::to_string(scenario).for_argument("--toml")?;
        if !fits_toml(&text) {
            bail!("the scenario is too large for TOML; write it as JSON");
        }
        return write_file(path, |file| file.write_all(text.as_bytes()));
    }
    write_file(path, |file| {
        let mut serializer = Serializer::with_formatter(&mut *file, Lines::default());
        scenario.serialize(&mut serializer)?;
        writeln!(file)
    })
}

/// Gives a line to each field of the outer object and to each element of its lists.
#[derive(Default)]
struct Lines {
    depth: usize,
}

impl Lines {
    const DEPTH_WITH_LINES: usize = 2;

    fn open<W: Write + ?Sized>(&mut self, to: &mut W, bracket: &str) -> io::Result<()> {
        self.depth += 1;
        to.write_all(bracket.as_bytes())
    }

    fn close<W: Write + ?Sized>(&mut self, to: &mut W, bracket: &str) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < Self::DEPTH_WITH_LINES {
            write!(to, "\n{}", "  ".repeat(self.depth))?;
        }
        to.write_all(bracket.as_bytes())
    }

    fn separate<W: Write + ?Sized>(&self, to: &mut W, is_first: bool) -> io::Result<()> {
        let comma = if is_first { "" } else { "," };
        if self.depth <= Self::DEPTH_WITH_LINES {
            write!(to, "{comma}\n{}", "  ".repeat(self.depth))
        } else {
            to.write_all(comma.as_bytes())
        }
    }
}

impl Formatter for Lines {
    fn begin_array<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.open(to, "[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.close(to, "]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, to: &mut W, first: bool) -> io::Result<()> {
        self.separate(to, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.open(to, "{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, to: &mut W) -> io::Result<()> {
        self.close(to, "}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, to: &mut W, first: bool) -> io::Result<()> {
        self.separate(to, first)
    }
}
