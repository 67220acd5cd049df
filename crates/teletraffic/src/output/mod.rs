//! How a subcommand answers: a [`Report`] on standard output, and if asked for a [`Table`] as CSV
//! and a [`Figure`].

mod bar;
mod cell;
mod file;
pub mod plot;
mod rate;
mod report;
mod table;

use std::path::PathBuf;

use clap::ValueHint;

pub(crate) use bar::{bar, progress};
pub use cell::{Cell, format_number, round_up};
pub use file::{has_ending, output_path, write_file};
pub use rate::{format_link, format_link_rate};
pub(crate) use report::{Report, rows};
pub use table::Table;

use crate::error::{Context, Result, bail};
use plot::Figure;

/// `--json`, `--csv` and `--plot`. Flatten it into a subcommand's `Args`.
///
/// To say what the subcommand writes, add `#[command(mut_arg("csv", |arg| arg.help("…")))]`.
#[derive(Debug, Clone, clap::Args)]
pub struct Output {
    /// Print one JSON object, with full precision, instead of the table
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Write the curve or series as CSV; - is standard output
    #[arg(long, value_name = "FILE", value_parser = output_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub csv: Option<PathBuf>,
    /// Draw it, as SVG or PNG by the file's ending
    #[arg(long, value_name = "FILE", value_parser = plot_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub plot: Option<PathBuf>,
}

/// A name without an ending, such as `/dev/stdout`, gets SVG.
fn plot_path(text: &str) -> Result<PathBuf> {
    let path = output_path(text)?;
    if path.extension().is_some() && !has_ending(&path, "svg") && !has_ending(&path, "png") {
        bail!("give a name that ends in .svg or .png");
    }
    Ok(path)
}

impl Output {
    /// Whether `--csv` or `--plot` was given, for curves that cost something to compute.
    pub fn wants_curves(&self) -> bool {
        self.csv.is_some() || self.plot.is_some()
    }

    /// Prints the report as a table or as JSON. Call it last, so that a failure prints no result.
    ///
    /// A CSV file or plot sent to `-` takes the table's place.
    pub fn print(&self, report: &Report) -> Result {
        let text = match self.json {
            true => report.to_json(),
            false if [&self.csv, &self.plot].contains(&&Some("-".into())) => return Ok(()),
            false => report.to_text(),
        };
        write_file("-".as_ref(), |file| file.write_all(text.as_bytes()))
    }

    /// Computes and writes the rows if `--csv` was given.
    pub fn write_csv<T: Copy>(&self, table: Table<T>) -> Result {
        let Some(path) = &self.csv else { return Ok(()) };
        write_file(path, |file| table::write_csv(file, table))
    }

    /// Builds and draws the figure if `--plot` was given.
    pub fn write_plot(&self, figure: impl FnOnce() -> Result<Figure>) -> Result {
        let Some(path) = &self.plot else {
            return Ok(());
        };
        let picture = plot::picture(&figure()?);
        let bytes = match has_ending(path, "png") {
            true => picture.to_png().for_argument("--plot")?,
            false => picture.to_svg().for_argument("--plot")?,
        };
        write_file(path, |file| file.write_all(&bytes))
    }
}
