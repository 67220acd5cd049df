//! Writes the scenario, as JSON with a line for each link and group, or as TOML.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueHint;
use serde::Serialize;
use serde_json::ser::Formatter;
use tss::Scenario;

use crate::error::{Context, Error};
use crate::input::fits_toml;
use crate::output::{output_path, write_file};

/// `--output` and `--toml`.
#[derive(Debug, Clone, clap::Args)]
pub struct Destination {
    /// Write the scenario here, whole or not at all; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", value_parser = output_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    output: PathBuf,
    /// Write TOML, which is easier to edit and slower to read
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    toml: bool,
}

impl Destination {
    pub fn write(&self, scenario: &Scenario, wants_json: bool) -> Result<(), Error> {
        let ending = self.output.extension();
        let is_named = |format| ending.is_some_and(|ending| ending.eq_ignore_ascii_case(format));
        if self.toml && is_named("json") {
            return Err(
                Error::argument("--toml", "a file named .json is read as JSON")
                    .remedy("end --output in .toml"),
            );
        }
        if self.toml || (is_named("toml") && !wants_json) {
            let text = toml::to_string(scenario).for_argument("--toml")?;
            if !fits_toml(&text) {
                return Err(
                    Error::new("the scenario is too large for TOML").remedy("write it as JSON")
                );
            }
            return write_file(&self.output, |file| file.write_all(text.as_bytes()));
        }
        write_file(&self.output, |file| {
            let mut serializer =
                serde_json::Serializer::with_formatter(&mut *file, Lines::default());
            scenario.serialize(&mut serializer)?;
            writeln!(file)
        })
    }
}

/// Gives a line to each field of the outer object and to each element of its lists.
#[derive(Default)]
struct Lines {
    depth: usize,
}

impl Lines {
    const BROKEN_DEPTH: usize = 2;

    fn open<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &str) -> io::Result<()> {
        self.depth += 1;
        writer.write_all(bracket.as_bytes())
    }

    fn close<W: Write + ?Sized>(&mut self, writer: &mut W, bracket: &str) -> io::Result<()> {
        self.depth -= 1;
        if self.depth < Self::BROKEN_DEPTH {
            write!(writer, "\n{}", "  ".repeat(self.depth))?;
        }
        writer.write_all(bracket.as_bytes())
    }

    fn separate<W: Write + ?Sized>(&self, writer: &mut W, is_first: bool) -> io::Result<()> {
        let comma = if is_first { "" } else { "," };
        if self.depth <= Self::BROKEN_DEPTH {
            write!(writer, "{comma}\n{}", "  ".repeat(self.depth))
        } else {
            writer.write_all(comma.as_bytes())
        }
    }
}

impl Formatter for Lines {
    fn begin_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, "[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, "]")
    }

    fn begin_array_value<W: Write + ?Sized>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.separate(writer, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.open(writer, "{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        self.close(writer, "}")
    }

    fn begin_object_key<W: Write + ?Sized>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.separate(writer, first)
    }
}
