//! The result as tables for people.

use std::collections::BTreeSet;

use tss::{Estimate, FlowGroup, GroupSummary, LinkSummary, Scenario, Summary};

use super::json::{QUANTILES, quantile};
use super::selection::{Summaries, highest};
use crate::output::{Cell, Report, cells, format_number};

pub const MILLI: f64 = 1e3;

pub fn report(summary: &Summary, chosen: &Summaries<'_>, top: usize) -> Report {
    let (from_s, to_s) = summary.window_s();
    let window = format!("{} to {}", format_number(from_s), format_number(to_s));
    let kernel = format!("{:?}", summary.kernel()).to_lowercase();
    let mut report = Report::new();
    report
        .row(
            "Replications",
            summary.replications(),
            &format!("with seed {}", summary.seed()),
        )
        .row("Step", summary.step_s(), &format!("s, {kernel} kernel"))
        .row("Averaged over", window, "s, with 95% intervals");
    let stacks: BTreeSet<_> = chosen
        .groups
        .iter()
        .filter_map(|group| group.stack())
        .collect();
    if !stacks.is_empty() {
        report.row("TCP stack", Vec::from_iter(stacks).join("; "), "");
    }
    if chosen.groups.len() > 1 {
        let goodputs = chosen.groups.iter().map(|group| group.goodput_pps().mean());
        report.row("Total goodput", goodputs.sum::<f64>(), "packets/s");
    }

    let shown = chosen.busiest(top);
    report.heading(&heading(
        "busiest",
        "links",
        shown.links.len(),
        chosen.links.len(),
    ));
    add_links(&mut report, &shown.links);
    if !shown.groups.is_empty() {
        report.heading(&heading(
            "busiest",
            "groups",
            shown.groups.len(),
            chosen.groups.len(),
        ));
        add_groups(&mut report, &shown.groups);
    }
    add_transfers(&mut report, &chosen.groups, top);
    if shown.links.len() < chosen.links.len() || shown.groups.len() < chosen.groups.len() {
        report.note("For the others use --top, --link, --group or --json.");
    }
    report
}

/// What a run would take on, for `--check`.
pub fn size(scenario: &Scenario, step_s: f64, replications: u64) -> Report {
    let flows: usize = scenario.groups().iter().map(FlowGroup::count).sum();
    let mut report = Report::new();
    report
        .value("link_count", "Links", scenario.links().len(), "")
        .value("group_count", "Groups", scenario.groups().len(), "")
        .value("flow_count", "Flows", flows, "")
        .value("duration_s", "Duration", scenario.duration_s(), "s")
        .value("step_s", "Step", step_s, "s")
        .value("replications", "Replications", replications, "");
    report
}

fn heading(which: &str, things: &str, shown: usize, all: usize) -> String {
    if shown < all {
        format!("The {shown} {which} of {all} {things}")
    } else {
        String::new()
    }
}

pub fn scaled(estimate: Estimate, scale: f64) -> Cell {
    Cell::estimate(estimate.mean() * scale, estimate.ci95() * scale)
}

pub fn plain(estimate: Estimate) -> Cell {
    scaled(estimate, 1.0)
}

fn add_links(report: &mut Report, links: &[&LinkSummary]) {
    let header = [
        "link",
        "queue (packets)",
        "its deviation",
        "delay (ms)",
        "utilization",
        "loss ratio",
        "ECN marks",
    ];
    let has_marks = links.iter().any(|link| link.mark_ratio().mean() > 0.0);
    let columns = header.len() - usize::from(!has_marks);
    let rows = links.iter().map(|link| {
        let row = cells![
            link.name(),
            plain(link.mean_queue()),
            plain(link.std_queue()),
            scaled(link.queueing_delay_s(), MILLI),
            plain(link.utilization()),
            plain(link.loss_ratio()),
            plain(link.mark_ratio()),
        ];
        row.into_iter().take(columns)
    });
    report.table(header.into_iter().take(columns), rows);
}

fn add_groups(report: &mut Report, groups: &[&GroupSummary]) {
    let header = [
        "group",
        "goodput (packets/s)",
        "loss ratio",
        "round trip (ms)",
        "window (packets)",
        "timeouts/flow/s",
    ];
    let rows = groups.iter().map(|group| {
        let has_window = group.mean_window().mean() > 0.0;
        cells![
            group.name(),
            plain(group.goodput_pps()),
            plain(group.loss_ratio()),
            scaled(group.round_trip_s(), MILLI),
            has_window.then(|| plain(group.mean_window())),
            has_window.then(|| plain(group.timeouts_per_flow_per_s())),
        ]
    });
    report.table(header, rows);
}

fn add_transfers(report: &mut Report, groups: &[&GroupSummary], top: usize) {
    let mut groups = groups.to_vec();
    groups.retain(|group| group.transfers().is_some());
    if groups.is_empty() {
        return;
    }
    let shown = highest(&groups, top, |group| group.goodput_pps().mean());
    let rows = shown.iter().filter_map(|group| {
        let transfers = group.transfers()?;
        let mean = (transfers.completed() > 0).then(|| plain(transfers.completion_time_s()));
        let quantiles = QUANTILES.map(|(_, probability)| quantile(&transfers, probability).into());
        let row = cells![group.name(), plain(transfers.completions_per_s()), mean];
        Some(row.into_iter().chain(quantiles))
    });
    let header = ["transfers of", "completed/s", "mean time (s)"].map(String::from);
    let quantiles = QUANTILES.map(|(name, _)| format!("{name} (s)"));
    report
        .heading(&heading(
            "busiest",
            "groups with transfers",
            shown.len(),
            groups.len(),
        ))
        .table(header.into_iter().chain(quantiles), rows);
    add_size_classes(report, &shown, top);
}

fn add_size_classes(report: &mut Report, groups: &[&GroupSummary], top: usize) {
    let mut rows = Vec::new();
    for (name, transfers) in groups
        .iter()
        .filter_map(|group| Some((group.name(), group.transfers()?)))
    {
        rows.extend(transfers.size_classes().iter().map(|class| {
            let sizes = match class.most_packets() {
                Some(most) => format!("{} to {most}", class.least_packets()),
                None => format!("{} or more", class.least_packets()),
            };
            cells![
                name,
                sizes,
                class.completed(),
                class.mean_time_s(),
                class.time_quantile_s(0.99).ok(),
                class.mean_slowdown(),
                class.slowdown_quantile(0.99).ok()
            ]
        }));
    }
    if !rows.is_empty() {
        let header = [
            "transfers of",
            "packets",
            "completed",
            "mean time (s)",
            "p99 (s)",
            "mean slowdown",
            "p99 slowdown",
        ];
        report.heading(&heading(
            "first",
            "size classes",
            rows.len().min(top),
            rows.len(),
        ));
        report.table(header, rows.into_iter().take(top));
    }
}
