//! What `size TRACE` prints.

use serde_json::{Value, json};
use sizing::{Answer, Caution, Comparison, Point, Recommendation};
use traces::Trace;

use super::args::Args;
use crate::error::warn;
use crate::input::report_findings;
use crate::output::{Cell, Report, Table, format_link, format_link_rate, format_number, rows};

/// What is in a trace.
pub struct Totals {
    line: String,
    object: Value,
}

impl Totals {
    pub fn of(trace: &Trace) -> Self {
        let (packets, bytes, duration) = (trace.packets(), trace.bytes(), trace.duration());
        let rate = (bytes.filter(|_| duration > 0.0)).map(|bytes| 8.0 * bytes as f64 / duration);
        let mut line = format!("{packets} packets in {} s", format_number(duration));
        line.extend(rate.map(|rate| format!(", {}", format_link_rate(rate))));
        let object = json!({
            "packets": packets, "bytes": bytes, "duration_s": duration, "mean_rate_bps": rate,
        });
        Self { line, object }
    }
}

/// Begins a report with the totals of the file and of the repaired stream that was sized for.
pub fn describe(mut file: Totals, sized: Totals, fit: Option<&fbm::Fit>) -> Report {
    let (hurst, misfit) = (fit.map(fbm::Fit::hurst), fit.map(fbm::Fit::misfit));
    file.object["hurst"] = json!(Cell::from(hurst));
    file.object["hurst_poor_fit"] = json!(misfit.map(|misfit| misfit.is_some()));
    let mut report = Report::default();
    rows! { report: "trace", _, file.object; _, "Trace", &file.line; }
    if sized.line != file.line {
        rows! { report: _, "Sized for", sized.line; }
    }
    rows! { report: _, "Hurst parameter", hurst, misfit.flatten().map_or("", |_| "(a poor fit)"); }
    report
}

pub fn add_answer(report: &mut Report, args: &Args, sized: &Recommendation, models: &Comparison) {
    let answer = &sized.streams[sized.neediest];
    rows! { report:
        "findings", _, report_findings(&sized.findings);
        "scale", (sized.scale != 1.0).then_some("Speeded up"), sized.scale, "times";
        "load", "Offered load", answer.load;
    }
    add_streams(report, sized);
    add_methods(report, answer, models);
    add_recommendation(report, args, sized);
    if sized.findings.iter().any(|finding| !finding.is_repaired()) {
        report.note("The trace has a flaw that was not repaired, so the real need may be far from this; see the warnings.");
    }
    let with_remedy = |caution: &Caution| match caution {
        Caution::LargePackets { .. } => format!("{caution}; pass --mtu to cut them"),
        _ => caution.to_string(),
    };
    let cautions = Vec::from_iter(answer.cautions.iter().map(with_remedy));
    cautions.iter().for_each(warn);
    let notes = models.notes(&answer.recommended);
    notes.iter().for_each(|note| report.note(note));
    rows! { report:
        "extrapolated", _, answer.is_extrapolated();
        "cautions", _, cautions;
        "notes", _, notes;
    }
}

fn add_streams(report: &mut Report, sized: &Recommendation) {
    let object = |answer: &Answer| {
        let mut object = point_json(answer.recommended);
        object["name"] = json!(answer.stream);
        object["packets"] = json!(answer.packets);
        object["load"] = json!(answer.load);
        object["safe_capacity"] = json!(answer.safe_capacity);
        object["extrapolated"] = json!(answer.is_extrapolated());
        object
    };
    let streams = &sized.streams;
    report.json("streams", Value::from_iter(streams.iter().map(object)));
    let name = |n: usize| streams[n].stream.as_deref().unwrap_or_default();
    let table = Table::of(0..streams.len())
        .column("stream", |n| format!("{} {}", n + 1, name(n)))
        .column("packets", |n| streams[n].packets)
        .column("link", |n| format_link(streams[n].recommended.link))
        .column("load", |n| streams[n].load)
        .column("capacity", |n| streams[n].recommended.capacity)
        .column("in bytes", |n| streams[n].recommended.capacity_bytes)
        .column("loss", |n| streams[n].recommended.loss_probability)
        .column("", |n| if n == sized.neediest { "neediest" } else { "" });
    if streams.len() > 1 {
        report.table(table);
    }
}

fn add_methods(report: &mut Report, answer: &Answer, comparison: &Comparison) {
    report.json("replay", point_json(answer.replay));
    for (name, point) in comparison.answers() {
        report.json(name, point.map(point_json));
    }
    report.json("at_once", answer.at_once.map(point_json));
    let extrapolated = Some(answer.recommended).filter(|&point| point != answer.replay);
    let replays = [
        ("replay", Some(answer.replay)),
        ("extrapolated", extrapolated),
        ("each tick at once", answer.at_once),
    ];
    let methods = replays.into_iter().chain(comparison.answers());
    let table = Table::of(methods.filter_map(|(name, point)| Some((name, point?))))
        .column("method", |(name, _)| name)
        .column("link", |(_, point)| format_link(point.link))
        .column("capacity (packets)", |(_, point)| point.capacity)
        .column("loss", |(_, point)| point.loss_probability);
    report.table(table);
}

/// Of the link, the loss and the capacity, the one that `args` lacks was asked for.
fn add_recommendation(report: &mut Report, args: &Args, sized: &Recommendation) {
    let (answer, link) = (&sized.streams[sized.neediest], sized.link);
    let (delay, full_s) = (answer.delay, answer.full_buffer_seconds);
    rows! { report:
        "capacity", _, sized.capacity;
        "capacity_bytes", _, sized.capacity_bytes;
        "capacity_s", _, link.seconds_to_send(sized.capacity, sized.capacity_bytes);
        "safe_capacity", _, sized.safe_capacity;
        "safe_capacity_bytes", _, sized.safe_capacity_bytes;
        "link_bps", _, link.bits_per_second();
        "link_pps", _, link.packets_per_second();
        "loss_probability", args.loss.is_none().then_some("Loss to plan for"),
            sized.loss_probability;
        "buffer_bytes", _, answer.buffer_bytes;
        "delay", _, json!({
            "mean_wait_s": delay.mean_wait, "p99_wait_s": delay.p99_wait,
            "longest_wait_s": delay.longest_wait, "full_buffer_s": full_s,
        });
    }
    let milliseconds = |seconds: f64| format!(", {} ms", format_number(1e3 * seconds));
    let in_units = |packets: usize, bytes: Option<u64>| {
        let mut text = format!("{packets} packets");
        text.extend(bytes.map(|bytes| format!(", {bytes} bytes")));
        text.extend(link.seconds_to_send(packets, bytes).map(milliseconds));
        text
    };
    if args.link.is_none() {
        rows! { report: _, "Recommended link", format_link(link); }
    }
    rows! { report:
        _, if args.capacity.is_none() { "Recommended capacity" } else { "Buffer" },
            in_units(sized.capacity, sized.capacity_bytes);
    }
    if let Some(safe) = sized.safe_capacity {
        rows! { report: _, "Safe for the next capture", in_units(safe, sized.safe_capacity_bytes); }
    }
    if let Some(bytes) = answer.buffer_bytes {
        let unit = format!("bytes{}", milliseconds(full_s));
        rows! { report: _, "Full of the largest packets", bytes, unit; }
    }
    rows! { report:
        _, "Mean wait in replay", 1e3 * delay.mean_wait, "ms";
        _, "99% of waits are within", 1e3 * delay.p99_wait, "ms";
    }
}

fn point_json(point: Point) -> Value {
    json!({
        "capacity": point.capacity, "capacity_bytes": point.capacity_bytes,
        "loss_probability": point.loss_probability,
        "link_bps": point.link.bits_per_second(), "link_pps": point.link.packets_per_second(),
    })
}
