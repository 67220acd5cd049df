//! The result as tables for people.

use std::collections::BTreeSet;

use tss::{Estimate, GroupSummary, LinkSummary, SizeClassSummary, Summary, TransferSummary};

use super::json::{QUANTILES, quantile};
use super::selection::{Summaries, highest};
use crate::output::{Cell, Report, Table, format_number, rows};

pub fn report(summary: &Summary, chosen: &Summaries<'_>, top: usize) -> Report {
    let [from, to] = <[f64; 2]>::from(summary.window_s()).map(format_number);
    let kernel = format!("{:?}", summary.kernel()).to_lowercase();
    let (mut report, Summaries { links, groups }) = (Report::default(), chosen);
    rows! { report:
        _, "Replications", summary.replications(), format!("with seed {}", summary.seed());
        _, "Step", summary.step_s(), format!("s, {kernel} kernel");
        _, "Averaged over", format!("{from} to {to}"), "s, with 95% intervals";
    }
    add_stacks(&mut report, groups.iter().flat_map(|group| group.stack()));
    if groups.len() > 1 {
        let goodputs = groups.iter().map(|group| group.goodput_pps().mean());
        rows! { report: _, "Total goodput", goodputs.sum::<f64>(), "packets/s"; }
    }
    let shown = chosen.busiest(top);
    add_heading(&mut report, top, "busiest", links.len(), "links");
    report.table(link_table(&shown.links));
    if !groups.is_empty() {
        add_heading(&mut report, top, "busiest", groups.len(), "groups");
        report.table(group_table(&shown.groups));
    }
    add_transfers(&mut report, groups, top);
    if links.len().max(groups.len()) > top {
        report.note("For the others use --top, --link, --group or --json.");
    }
    report
}

/// Adds a line with the names of the TCP stacks, if there are any, and returns them.
pub fn add_stacks(report: &mut Report, stacks: impl Iterator<Item: ToString>) -> Vec<String> {
    let names = BTreeSet::from_iter(stacks.map(|stack| stack.to_string()));
    let names = Vec::from_iter(names);
    if !names.is_empty() {
        rows! { report: _, "TCP stack", names.join("; "); }
    }
    names
}

/// A time in milliseconds.
pub fn milli(seconds: Estimate) -> Cell {
    let (mean, ci95) = (1e3 * seconds.mean(), 1e3 * seconds.ci95());
    Cell::Estimate { mean, ci95 }
}

/// Heads a table that has too few rows for all its things.
fn add_heading(report: &mut Report, top: usize, which: &str, all: usize, things: &str) {
    if top < all {
        report.heading(&format!("The {top} {which} of {all} {things}"));
    }
}

fn link_table<'a>(links: &'a [&LinkSummary]) -> Table<'a, &'a LinkSummary> {
    Table::of(links.iter().copied())
        .column("link", LinkSummary::name)
        .column("queue (packets)", LinkSummary::mean_queue)
        .column("its deviation", LinkSummary::std_queue)
        .column("delay (ms)", |link| milli(link.queueing_delay_s()))
        .column("utilization", LinkSummary::utilization)
        .column("loss ratio", LinkSummary::loss_ratio)
        .column("ECN marks", LinkSummary::mark_ratio)
        .only_if(links.iter().any(|link| link.mark_ratio().mean() > 0.0))
}

fn group_table<'a>(groups: &'a [&GroupSummary]) -> Table<'a, &'a GroupSummary> {
    let window = |it: &GroupSummary| Some(it.mean_window()).filter(|window| window.mean() > 0.0);
    let timeouts = move |it| window(it).map(|_| it.timeouts_per_flow_per_s());
    Table::of(groups.iter().copied())
        .column("group", GroupSummary::name)
        .column("goodput (packets/s)", GroupSummary::goodput_pps)
        .column("loss ratio", GroupSummary::loss_ratio)
        .column("round trip (ms)", |group| milli(group.round_trip_s()))
        .column("window (packets)", window)
        .column("timeouts/flow/s", timeouts)
}

fn add_transfers<'a>(report: &mut Report, groups: &[&'a GroupSummary], top: usize) {
    let groups = Vec::from_iter(groups.iter().copied().filter(|it| it.transfers().is_some()));
    if groups.is_empty() {
        return;
    }
    let shown = highest(&groups, top, |group| group.goodput_pps().mean());
    let named = |&it: &&'a GroupSummary| Some((it.name(), it.transfers()?));
    let shown = Vec::from_iter(shown.iter().filter_map(named));
    let mean = |it: TransferSummary| (it.completed() > 0).then(|| it.completion_time_s());
    let mut table = Table::of(shown.clone())
        .column("transfers of", |(name, _)| name)
        .column("completed/s", |(_, it)| it.completions_per_s())
        .column("mean time (s)", |(_, it)| mean(it));
    for (name, p) in QUANTILES {
        table = table.column(&format!("{name} (s)"), move |(_, it)| quantile(it, p));
    }
    let things = "groups with transfers";
    add_heading(report, top, "busiest", groups.len(), things);
    report.table(table);

    let mut classes = Vec::new();
    for (name, transfers) in &shown {
        classes.extend(transfers.size_classes().iter().map(|&class| (*name, class)));
    }
    let sizes = |class: &SizeClassSummary| match class.most_packets() {
        Some(most) => format!("{} to {most}", class.least_packets()),
        None => format!("{} or more", class.least_packets()),
    };
    let table = Table::of(classes.iter().take(top))
        .column("transfers of", |&(name, _)| name)
        .column("packets", |(_, class)| sizes(class))
        .column("completed", |(_, class)| class.completed())
        .column("mean time (s)", |(_, class)| class.mean_time_s())
        .column("p99 (s)", |(_, class)| class.time_quantile_s(0.99).ok())
        .column("mean slowdown", |(_, class)| class.mean_slowdown())
        .column("p99 slowdown", |(_, it)| it.slowdown_quantile(0.99).ok());
    if !classes.is_empty() {
        add_heading(report, top, "first", classes.len(), "size classes");
        report.table(table);
    }
}
