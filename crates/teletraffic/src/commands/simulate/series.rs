//! The recorded series, as CSV and as a plot.

use std::collections::HashSet;

use tss::{Probe, Summary};

use super::selection::Summaries;
use crate::error::{Context, Error};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Cell, Output, cells};

/// A figure has no more panels than this, unless it has more quantities.
const PANELS: usize = 4;
const MOST_PATHS_DRAWN: usize = 20;
const BAND: (f64, f64) = (0.05, 0.95);

/// The series of the chosen links and groups.
pub fn of<'a>(summary: &'a Summary, chosen: &Summaries<'_>) -> Vec<&'a tss::Series> {
    let links: HashSet<_> = chosen.links.iter().map(|link| link.name()).collect();
    let groups: HashSet<_> = chosen.groups.iter().map(|group| group.name()).collect();
    let is_chosen = |series: &&tss::Series| match series.probe() {
        Probe::Goodput(name) | Probe::Window(name) | Probe::RoundTrip(name) => {
            groups.contains(name.as_str())
        }
        probe => links.contains(probe.subject()),
    };
    summary.series().iter().filter(is_chosen).collect()
}

/// A row for each series and time.
pub fn write_csv(
    output: &Output,
    summary: &Summary,
    recorded: &[&tss::Series],
) -> Result<(), Error> {
    let paths = recorded
        .iter()
        .take(1)
        .flat_map(|first| first.sample_paths());
    let header = [
        "time_s", "name", "quantity", "mean", "ci95", "std", "p05", "p50", "p95",
    ]
    .map(String::from)
    .into_iter()
    .chain(paths.map(|(replication, _)| format!("path_{}", replication + 1)));
    let has_spread = summary.replications() > 1;
    let rows = recorded.iter().flat_map(|series| {
        let spread = |values: Vec<f64>| if has_spread { values } else { Vec::new() };
        let mut columns = vec![
            series.mean(),
            spread(series.ci95()),
            spread(series.deviation()),
        ];
        columns.extend([BAND.0, 0.5, BAND.1].map(|p| series.quantile(p).unwrap_or_default()));
        columns.extend(series.sample_paths().map(|(_, values)| values.to_vec()));
        let probe = series.probe();
        summary
            .times_s()
            .iter()
            .enumerate()
            .map(move |(index, &time_s)| {
                let values = columns
                    .iter()
                    .map(|column| Cell::from(column.get(index).copied()));
                let mut row = cells![time_s, probe.subject(), probe.quantity()].to_vec();
                row.extend(values);
                row
            })
    });
    output.write_csv(header, rows)
}

/// A panel for each series, or for those of the busiest links and groups if there are many.
pub fn figure(summary: &Summary, chosen: &Summaries<'_>, title: &str) -> Result<Figure, Error> {
    let recorded = of(summary, chosen);
    let drawn = if recorded.len() > PANELS {
        // Shards may have recorded fewer links and groups than are now chosen.
        let subjects: HashSet<_> = recorded
            .iter()
            .map(|series| series.probe().subject())
            .collect();
        let (mut links, mut groups) = (chosen.links.clone(), chosen.groups.clone());
        links.retain(|link| subjects.contains(link.name()));
        groups.retain(|group| subjects.contains(group.name()));
        let quantities: HashSet<_> = recorded
            .iter()
            .map(|series| series.probe().quantity())
            .collect();
        let each = (PANELS / quantities.len()).max(1);
        of(summary, &Summaries { links, groups }.busiest(each))
    } else {
        recorded.clone()
    };
    let title = if drawn.len() < recorded.len() {
        format!(
            "{title}: the {} busiest of {} series",
            drawn.len(),
            recorded.len()
        )
    } else {
        title.to_owned()
    };
    drawn
        .into_iter()
        .try_fold(Figure::new(title), |figure, series| {
            Ok(figure.with(panel(summary, series).for_argument("--plot")?))
        })
}

fn panel(summary: &Summary, series: &tss::Series) -> Result<Panel, tss::Error> {
    let label = match series.probe() {
        Probe::Queue(_) => "queue (packets)",
        Probe::QueueingDelay(_) => "queueing delay (s)",
        Probe::LossRatio(_) => "loss ratio",
        Probe::Goodput(_) => "goodput (packets/s)",
        Probe::Window(_) => "window (packets)",
        Probe::RoundTrip(_) => "round trip (s)",
        probe => probe.quantity(),
    };
    let times = || summary.times_s().iter().copied();
    let mut panel = Panel::new(Axis::linear("time (s)"), Axis::linear(label).including(0.0))
        .title(series.probe().subject());
    if summary.replications() == 1 {
        return Ok(panel.with(Series::line(times().zip(series.mean()))));
    }
    let edges = series
        .quantile(BAND.0)?
        .into_iter()
        .zip(series.quantile(BAND.1)?);
    let band = times()
        .zip(edges)
        .map(|(time, (low, high))| (time, low, high));
    panel = panel.with(Series::band(band).label("5% to 95%").color(0));
    for (index, (_, values)) in series.sample_paths().take(MOST_PATHS_DRAWN).enumerate() {
        let path = Series::line(times().zip(values.iter().copied()));
        let label = if index == 0 { "sample paths" } else { "" };
        panel = panel.with(path.faint().color(1).label(label));
    }
    let mean = format!("mean of {}", summary.replications());
    Ok(panel.with(
        Series::line(times().zip(series.mean()))
            .label(mean)
            .color(0),
    ))
}
