//! The recorded series, as CSV and as a plot.

use std::borrow::Cow;
use std::collections::HashSet;

use tss::{Probe, Summary};

use super::selection::Summaries;
use crate::error::{Context, Result};
use crate::output::plot::{Axis, Figure, Panel, Series};
use crate::output::{Output, Table};

/// A figure has no more panels than this, unless it has more quantities.
const PANELS: usize = 4;
const MOST_PATHS_DRAWN: usize = 20;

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
pub fn write_csv<'a>(output: &Output, summary: &Summary, recorded: &[&'a tss::Series]) -> Result {
    if output.csv.is_none() {
        return Ok(());
    }
    // With one replication, the spread is left empty.
    let spread = |values| Some(values).filter(|_| summary.replications() > 1);
    let columns = |series: &&'a tss::Series| {
        let mut columns = vec![Some(series.mean())];
        columns.extend([series.ci95(), series.deviation()].map(spread));
        columns.extend([0.05, 0.5, 0.95].map(|p| series.quantile(p).ok()));
        let computed = columns.into_iter().map(|it| it.unwrap_or_default().into());
        let paths = series.sample_paths().map(|(_, path)| Cow::from(path));
        Vec::from_iter(computed.chain(paths))
    };
    let values = &Vec::from_iter(recorded.iter().map(columns));
    let times = summary.times_s();
    let rows = (0..recorded.len()).flat_map(|series| (0..times.len()).map(move |at| (series, at)));
    let mut table = Table::of(rows)
        .column("time_s", |(_, at)| times[at])
        .column("name", |(series, _)| recorded[series].probe().subject())
        .column("quantity", |(series, _)| {
            recorded[series].probe().quantity()
        });
    let paths = (recorded[0].sample_paths()).map(|(number, _)| format!("path_{}", number + 1));
    let names = ["mean", "ci95", "std", "p05", "p50", "p95"].map(String::from);
    for (index, name) in names.into_iter().chain(paths).enumerate() {
        let value = move |(series, at): (usize, usize)| values[series][index].get(at).copied();
        table = table.column(&name, value);
    }
    output.write_csv(table)
}

/// A panel for each series, or for those of the busiest links and groups if there are many.
pub fn figure(summary: &Summary, chosen: &Summaries<'_>, title: &str) -> Result<Figure> {
    let mut drawn = of(summary, chosen);
    let (recorded, mut title) = (drawn.len(), title.to_owned());
    if recorded > PANELS {
        // Shards may have recorded fewer links and groups than are now chosen.
        let subjects: HashSet<_> = drawn.iter().map(|it| it.probe().subject()).collect();
        let (mut links, mut groups) = (chosen.links.clone(), chosen.groups.clone());
        links.retain(|link| subjects.contains(link.name()));
        groups.retain(|group| subjects.contains(group.name()));
        let quantities: HashSet<_> = drawn.iter().map(|it| it.probe().quantity()).collect();
        let each = (PANELS / quantities.len()).max(1);
        drawn = of(summary, &Summaries { links, groups }.busiest(each));
    }
    if drawn.len() < recorded {
        title += &format!(": the {} busiest of {recorded} series", drawn.len());
    }
    let panels: Result<Vec<_>, _> = drawn.iter().map(|it| panel(summary, it)).collect();
    Ok(Figure::new(title, panels.for_argument("--plot")?))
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
    let mean = Series::line(times().zip(series.mean()));
    if summary.replications() == 1 {
        return Ok(panel.with(mean));
    }
    let (lows, highs) = (series.quantile(0.05)?, series.quantile(0.95)?);
    let band = (times().enumerate()).map(|(at, time)| (time, lows[at], highs[at]));
    panel = panel.with(Series::band(band).label("5% to 95%").color(0));
    for (index, (_, values)) in series.sample_paths().take(MOST_PATHS_DRAWN).enumerate() {
        let path = Series::line(times().zip(values.iter().copied()));
        let label = if index == 0 { "sample paths" } else { "" };
        panel = panel.with(path.faint().color(1).label(label));
    }
    let label = format!("mean of {}", summary.replications());
    Ok(panel.with(mean.label(label).color(0)))
}
