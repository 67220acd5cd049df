//! How a subcommand answers: a report on standard output, and a CSV file and a plot if asked for.
//!
//! ```text
//! args.output.write_csv(["packets", "probability"], probabilities.iter().enumerate().map(|(n, &p)| cells![n, p]))?;
//! args.output.write_plot(|| {
//!     let panel = Panel::new(Axis::linear("packets").whole(), Axis::log("probability"))
//!         .with(Series::line(points).label("at any time"));
//!     Ok(Figure::new("Packets in the system").with(panel))
//! })?;
//! let mut report = Report::new();
//! report.value("mean_number", "Mean number in the system", mean_number, "packets");
//! report.json("probabilities", &probabilities);
//! args.output.print(&report)
//! ```

mod cell;
mod csv;
mod file;
pub mod plot;
mod progress;
mod report;

use std::path::{Path, PathBuf};

use clap::ValueHint;

pub(crate) use cell::cells;
pub use cell::{Cell, format_number};
pub use file::{output_path, print, write_file};
pub use progress::ProgressBar;
pub use report::Report;

use crate::error::Error;
use plot::Figure;

/// `--json`, `--csv` and `--plot`. Flatten it into a subcommand's `Args`.
///
/// To say what the subcommand writes, add `#[command(mut_arg("csv", |arg| arg.help("…")))]`.
#[derive(Debug, Clone, clap::Args)]
pub struct Output {
    /// Print one JSON object, with full precision, instead of the table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write the curve or series as CSV; - is standard output
    #[arg(long, value_name = "FILE", value_parser = output_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    csv: Option<PathBuf>,
    /// Draw it, as SVG or PNG by the file's ending
    #[arg(long, value_name = "FILE", value_parser = plot::plot_path, value_hint = ValueHint::FilePath, help_heading = "Output")]
    plot: Option<PathBuf>,
}

impl Output {
    /// Whether `--json` was given.
    pub fn wants_json(&self) -> bool {
        self.json
    }

    /// Whether `--csv` was given, for series that cost something to compute.
    pub fn wants_csv(&self) -> bool {
        self.csv.is_some()
    }

    /// Whether `--plot` was given.
    pub fn wants_plot(&self) -> bool {
        self.plot.is_some()
    }

    /// Prints the report as a table or as JSON. Call it last, so that a failure prints no result.
    ///
    /// A CSV file or plot sent to `-` takes the table's place.
    pub fn print(&self, report: &Report) -> Result<(), Error> {
        let taken = [&self.csv, &self.plot]
            .iter()
            .any(|path| path.as_deref() == Some(Path::new("-")));
        if self.json {
            print(&report.to_json())
        } else if taken {
            Ok(())
        } else {
            print(&report.to_text())
        }
    }

    /// Writes the rows if `--csv` was given, and otherwise leaves the iterator untouched.
    pub fn write_csv(
        &self,
        header: impl IntoIterator<Item = impl Into<Cell>>,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Cell>>>,
    ) -> Result<(), Error> {
        let Some(path) = &self.csv else { return Ok(()) };
        write_file(path, |file| csv::write(file, header, rows))
    }

    /// Builds and draws the figure if `--plot` was given.
    pub fn write_plot(&self, figure: impl FnOnce() -> Result<Figure, Error>) -> Result<(), Error> {
        let Some(path) = &self.plot else {
            return Ok(());
        };
        figure()?.save(path)
    }
}
