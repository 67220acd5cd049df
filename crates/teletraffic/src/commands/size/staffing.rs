//! The targets' measures against the number of servers, as CSV and as a plot.

use phph1n::{Queue, Solution, Target};

use crate::error::Error;
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output};

/// The curves have up to so many points on each side of the answer.
const POINTS: usize = 8;

/// A target's name as a column, its bound, and its value in a solution.
fn measure(target: Target, solution: &Solution) -> Result<(&'static str, f64, f64), phph1n::Error> {
    Ok(match target {
        Target::ServiceLevel { share, within } => {
            ("service_level", share, solution.service_level(within)?)
        }
        Target::Loss(loss) => ("loss_probability", loss, solution.loss_probability()),
        Target::Abandonment(share) => (
            "abandonment_probability",
            share,
            solution.abandonment_probability(),
        ),
        Target::MeanWait(wait) => ("mean_wait", wait, solution.mean_wait()),
        _ => unreachable!("the command has no other targets"),
    })
}

/// Writes the curves around the servers of `found`, if a file asks for them.
pub(super) fn write(
    output: &Output,
    found: &Queue,
    targets: &[(&str, Target)],
) -> Result<(), Error> {
    if !output.wants_csv() && !output.wants_plot() {
        return Ok(());
    }
    let (answer, stride) = (found.servers(), (found.servers().isqrt() / POINTS).max(1));
    let below = POINTS.min((answer - 1) / stride);
    // Numbers of servers that are unstable, or beyond the limits, have no point.
    let row = |servers: usize| {
        let solution = found.clone().with_servers(servers).ok()?.solve().ok()?;
        let measures = targets
            .iter()
            .map(|&(_, target)| measure(target, &solution).ok());
        Some((servers, measures.collect::<Option<Vec<_>>>()?))
    };
    let numbers = (answer - below * stride..=answer + POINTS * stride).step_by(stride);
    let rows: Vec<_> = numbers.filter_map(row).collect();
    let columns = rows.first().map_or(&[][..], |row| &row.1);

    output.write_csv(
        ["servers"]
            .into_iter()
            .chain(columns.iter().map(|column| column.0)),
        rows.iter().map(|(servers, measures)| {
            [Cell::from(*servers)]
                .into_iter()
                .chain(measures.iter().map(|measure| measure.2.into()))
        }),
    )?;
    output.write_plot(|| {
        let panels = columns
            .iter()
            .enumerate()
            .map(|(column, &(name, bound, _))| {
                let axis = match name {
                    "service_level" => Axis::linear("service level").including(0.0).at_most(1.0),
                    _ => Axis::log(name.replace('_', " ")),
                };
                let points = rows
                    .iter()
                    .map(|(servers, measures)| (*servers as f64, measures[column].2));
                Panel::new(Axis::linear("servers").whole(), axis)
                    .with(Series::line(points).label(name.replace('_', " ")))
                    .with(Series::horizontal(bound).label("target"))
                    .with(
                        Series::vertical(answer as f64)
                            .color(3)
                            .label(format!("{answer} servers")),
                    )
            });
        let offered = crate::output::format_number(found.load() * answer as f64);
        Ok(panels.fold(
            Figure::new(format!("Servers for {offered} erlangs")),
            Figure::with,
        ))
    })
}
