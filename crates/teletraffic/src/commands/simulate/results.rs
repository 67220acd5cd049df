//! Writes the result of an ensemble, whether it was run here or merged from shards.

use std::path::Path;

use tss::Summary;

use super::selection::Selection;
use super::{json, series, table};
use crate::arguments;
use crate::error::Error;
use crate::output::{Output, write_file};

/// The options of `simulate` and `merge` that say what to show.
#[derive(Debug, Clone, clap::Args)]
#[command(
    mut_arg("csv", |arg| arg.help("Write the series as CSV, with their quantiles and sample paths; - is standard output")),
    mut_arg("plot", |arg| arg.help("Draw sample paths over the band of the ensemble, as SVG or PNG"))
)]
pub struct Results {
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    pub(super) selection: Selection,
    /// The most rows of a table, which then has the busiest; JSON and CSV have all
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = arguments::count::<usize>, help_heading = "Output")]
    top: usize,
}

impl Results {
    pub fn wants_series(&self) -> bool {
        self.output.wants_csv() || self.output.wants_plot()
    }

    /// `title` heads the plot.
    pub fn write(&self, summary: &Summary, title: &str) -> Result<(), Error> {
        let chosen = self.selection.in_summary(summary)?;
        if self.wants_series() {
            let recorded = series::of(summary, &chosen);
            if recorded.is_empty() {
                let cause = if self.output.wants_csv() {
                    "--csv"
                } else {
                    "--plot"
                };
                return Err(Error::argument(
                    cause,
                    "the run has no series of these links or groups",
                )
                .remedy("choose what `simulate` records with --series, --link and --group"));
            }
            series::write_csv(&self.output, summary, &recorded)?;
            self.output
                .write_plot(|| series::figure(summary, &chosen, title))?;
        }
        if !self.output.wants_json() {
            return self
                .output
                .print(&table::report(summary, &chosen, self.top));
        }
        // Streamed, since a tree of JSON values for 100,000 groups outweighs the simulation.
        write_file(Path::new("-"), |file| {
            serde_json::to_writer_pretty(&mut *file, &json::object(summary, &chosen))?;
            writeln!(file)
        })
    }
}
