//! Writes the result of an ensemble, whether it was run here or merged from shards.

use tss::Summary;

use super::selection::Selection;
use super::{json, series, table};
use crate::arguments;
use crate::error::{Result, bail};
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
    /// `title` heads the plot.
    pub fn write(&self, summary: &Summary, title: &str) -> Result {
        let (output, chosen) = (&self.output, self.selection.in_summary(summary)?);
        if output.wants_curves() {
            let recorded = series::of(summary, &chosen);
            if recorded.is_empty() {
                let cause = output.csv.as_ref().map_or("--plot", |_| "--csv");
                let remedy = "choose what `simulate` records with --series, --link and --group";
                bail!("{cause}: the run has no series of these links or groups; {remedy}");
            }
            series::write_csv(output, summary, &recorded)?;
            output.write_plot(|| series::figure(summary, &chosen, title))?;
        }
        if !output.json {
            return output.print(&table::report(summary, &chosen, self.top));
        }
        // Streamed, since a tree of JSON values for 100,000 groups outweighs the simulation.
        write_file("-".as_ref(), |file| {
            serde_json::to_writer_pretty(&mut *file, &json::Object(summary, &chosen))?;
            writeln!(file)
        })
    }
}
