//! The targets' measures against the number of servers, as CSV and as a plot.

use phph1n::{Queue, Solution, Target};

use crate::error::Result;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Table, format_number};

/// The curves have up to so many points on each side of the answer.
const POINTS: usize = 8;

/// A target's name as a column, its bound, and its value in a solution.
fn measure(target: Target, it: &Solution) -> Option<(&'static str, f64, f64)> {
    use Target::*;
    Some(match target {
        ServiceLevel { share, within } => ("service_level", share, it.service_level(within).ok()?),
        Loss(loss) => ("loss_probability", loss, it.loss_probability()),
        Abandonment(p) => ("abandonment_probability", p, it.abandonment_probability()),
        MeanWait(wait) => ("mean_wait", wait, it.mean_wait()),
        _ => unreachable!("the command has no other targets"),
    })
}

/// Writes the curves around the servers of `found`.
pub(super) fn write(output: &Output, found: &Queue, targets: &[(&str, Target)]) -> Result {
    let (answer, stride) = (found.servers(), (found.servers().isqrt() / POINTS).max(1));
    let below = POINTS.min((answer - 1) / stride);
    // Numbers of servers that are unstable, or beyond the limits, have no point.
    let row = |servers: usize| {
        let solution = found.clone().with_servers(servers).ok()?.solve().ok()?;
        let measures = targets.iter().map(|target| measure(target.1, &solution));
        Some((servers, measures.collect::<Option<Vec<_>>>()?))
    };
    let numbers = (answer - below * stride..=answer + POINTS * stride).step_by(stride);
    let rows: Vec<_> = numbers.filter_map(row).collect();
    let columns = rows.first().map_or(&[][..], |row| &row.1);

    let mut table = Table::of(&rows).column("servers", |&(servers, _)| servers);
    let mut panels = Vec::new();
    for (column, &(name, bound, _)) in columns.iter().enumerate() {
        table = table.column(name, move |(_, measures)| measures[column].2);
        let label = name.replace('_', " ");
        let axis = match name {
            "service_level" => Axis::linear(&label).including(0.0).at_most(1.0),
            _ => Axis::log(&label),
        };
        let points = rows.iter().map(|row| (row.0 as f64, row.1[column].2));
        let mark = Series::vertical(answer as f64).color(3);
        let panel = Panel::new(Axis::whole("servers"), axis)
            .with(Series::line(points).label(label))
            .with(Series::horizontal(bound).label("target"));
        panels.push(panel.with(mark.label(format!("{answer} servers"))));
    }
    output.write_csv(table)?;
    let offered = format_number(found.load() * answer as f64);
    let title = format!("Servers for {offered} erlangs");
    output.write_plot(|| Ok(Figure::new(title, panels)))
}
