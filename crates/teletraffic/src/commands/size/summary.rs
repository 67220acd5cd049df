//! What `size TRACE` prints.

use serde_json::{Value, json};
use sizing::{Answer, Caution, Point, Recommendation};
use traces::Trace;

use super::comparison::Comparison;
use crate::arguments::{format_link, format_link_rate};
use crate::error::warn;
use crate::input::report_findings;
use crate::output::{Cell, Report, cells, format_number};

/// The quantity that was asked for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sought {
    Buffer,
    Loss,
    Link,
}

impl Sought {
    /// More of it is the more cautious answer.
    fn of(self, point: &Point) -> f64 {
        match self {
            Self::Buffer => point.capacity as f64,
            Self::Loss => point.loss_probability,
            Self::Link => point
                .link
                .bits_per_second()
                .or(point.link.packets_per_second())
                .unwrap_or(0.0),
        }
    }
}

/// What is in the file.
pub(super) struct Totals {
    packets: usize,
    bytes: Option<u64>,
    duration: f64,
}

impl Totals {
    pub fn of(trace: &Trace) -> Self {
        Self {
            packets: trace.packets(),
            bytes: trace.bytes(),
            duration: trace.duration(),
        }
    }

    fn rate(&self) -> Option<f64> {
        self.bytes
            .filter(|_| self.duration > 0.0)
            .map(|bytes| 8.0 * bytes as f64 / self.duration)
    }

    /// What follows the number of packets.
    fn span(&self) -> String {
        let rate = self.rate().map_or(String::new(), |rate| {
            format!(", {}", format_link_rate(rate))
        });
        format!("packets in {} s{rate}", format_number(self.duration))
    }
}

/// `trace` is the neediest stream's.
pub(super) fn report(
    totals: &Totals,
    trace: &Trace,
    sought: Sought,
    sized: &Recommendation,
    comparison: &Comparison,
) -> Report {
    let answer = &sized.streams[sized.neediest];
    let mut report = Report::new();
    add_trace(&mut report, totals, trace, comparison.hurst.as_ref());
    report
        .json("findings", report_findings(&sized.findings))
        .json("scale", sized.scale);
    if sized.scale != 1.0 {
        report.row("Speeded up", sized.scale, "times");
    }
    report.value("load", "Offered load", answer.load, "");
    add_streams(&mut report, sized);

    let mut methods = vec![("replay", Some(answer.replay))];
    methods.extend(comparison.answers());
    for (name, point) in &methods {
        report.json(name, point.as_ref().map(point_json));
    }
    report.json("at_once", answer.at_once.as_ref().map(point_json));
    methods.insert(1, ("each tick at once", answer.at_once));
    methods.insert(
        1,
        (
            "extrapolated",
            Some(answer.recommended).filter(|point| *point != answer.replay),
        ),
    );
    let rows = methods.into_iter().filter_map(|(name, point)| {
        point.map(|point| {
            cells![
                name,
                format_link(point.link),
                point.capacity,
                point.loss_probability
            ]
        })
    });
    report.table(["method", "link", "capacity (packets)", "loss"], rows);
    add_recommendation(&mut report, sought, sized);

    if sized.findings.iter().any(|finding| !finding.is_repaired()) {
        report.note("The trace has a flaw that was not repaired, so the real need may be far from this; see the warnings.");
    }

    let cautions: Vec<String> = answer.cautions.iter().map(caution).collect();
    cautions.iter().for_each(warn);
    let notes = comparison.notes(sought.of(&answer.recommended), |point| sought.of(point));
    report
        .json("extrapolated", answer.is_extrapolated())
        .json("cautions", cautions)
        .json("notes", &notes);
    for note in notes {
        report.note(note);
    }
    report
}

fn caution(caution: &Caution) -> String {
    match caution {
        Caution::LargePackets { .. } => format!("{caution}; pass --mtu to cut them"),
        _ => caution.to_string(),
    }
}

fn add_trace(report: &mut Report, totals: &Totals, sized: &Trace, fit: Option<&fbm::Fit>) {
    let hurst = fit.map(|fit| Cell::estimate(fit.hurst().mean(), fit.hurst().ci95()));
    let is_poor = fit.map(|fit| fit.misfit().is_some());
    report.json(
        "trace",
        json!({
            "packets": totals.packets, "bytes": totals.bytes, "duration_s": totals.duration,
            "mean_rate_bps": totals.rate(), "hurst": hurst, "hurst_poor_fit": is_poor,
        }),
    );
    report.row("Trace", totals.packets, &totals.span());
    let repaired = Totals::of(sized);
    if (repaired.packets, repaired.span()) != (totals.packets, totals.span()) {
        report.row("Sized for", repaired.packets, &repaired.span());
    }
    report.row(
        "Hurst parameter",
        hurst,
        if is_poor == Some(true) {
            "(a poor fit)"
        } else {
            ""
        },
    );
}

fn add_streams(report: &mut Report, sized: &Recommendation) {
    let object = |answer: &Answer| {
        let mut object = point_json(&answer.recommended);
        object["name"] = json!(answer.stream);
        object["packets"] = json!(answer.packets);
        object["load"] = json!(answer.load);
        object["safe_capacity"] = json!(answer.safe_capacity);
        object["extrapolated"] = json!(answer.is_extrapolated());
        object
    };
    report.json(
        "streams",
        Value::from_iter(sized.streams.iter().map(object)),
    );
    if sized.streams.len() == 1 {
        return;
    }
    let rows = sized.streams.iter().enumerate().map(|(index, answer)| {
        let Point {
            link,
            capacity,
            capacity_bytes,
            loss_probability,
            ..
        } = answer.recommended;
        let name = format!(
            "{} {}",
            index + 1,
            answer.stream.as_deref().unwrap_or_default()
        );
        let mark = if index == sized.neediest {
            "neediest"
        } else {
            ""
        };
        cells![
            name,
            answer.packets,
            format_link(link),
            answer.load,
            capacity,
            capacity_bytes,
            loss_probability,
            mark
        ]
    });
    report.table(
        [
            "stream", "packets", "link", "load", "capacity", "in bytes", "loss", "",
        ],
        rows,
    );
}

fn add_recommendation(report: &mut Report, sought: Sought, sized: &Recommendation) {
    let answer = &sized.streams[sized.neediest];
    let seconds = |packets, bytes| sized.link.seconds_to_send(packets, bytes);
    report
        .json("capacity", sized.capacity)
        .json("capacity_bytes", sized.capacity_bytes)
        .json("capacity_s", seconds(sized.capacity, sized.capacity_bytes))
        .json("safe_capacity", sized.safe_capacity)
        .json("safe_capacity_bytes", sized.safe_capacity_bytes)
        .json("link_bps", sized.link.bits_per_second())
        .json("link_pps", sized.link.packets_per_second())
        .json("loss_probability", sized.loss_probability)
        .json("buffer_bytes", answer.buffer_bytes)
        .json(
            "delay",
            json!({
                "mean_wait_s": answer.delay.mean_wait, "p99_wait_s": answer.delay.p99_wait,
                "longest_wait_s": answer.delay.longest_wait, "full_buffer_s": answer.full_buffer_seconds,
            }),
        );

    let in_units = |packets: usize, bytes: Option<u64>| {
        let time =
            seconds(packets, bytes).map(|seconds| format!(", {} ms", format_number(1e3 * seconds)));
        let bytes = bytes.map(|bytes| format!(", {bytes} bytes"));
        format!(
            "{packets} packets{}{}",
            bytes.unwrap_or_default(),
            time.unwrap_or_default()
        )
    };
    let buffer = in_units(sized.capacity, sized.capacity_bytes);
    match sought {
        Sought::Buffer => report.row("Recommended capacity", buffer, ""),
        Sought::Link => report
            .row("Recommended link", format_link(sized.link), "")
            .row("Buffer", buffer, ""),
        Sought::Loss => report
            .row("Loss to plan for", sized.loss_probability, "")
            .row("Buffer", buffer, ""),
    };
    if let Some(safe) = sized.safe_capacity {
        report.row(
            "Safe for the next capture",
            in_units(safe, sized.safe_capacity_bytes),
            "",
        );
    }
    if let Some(bytes) = answer.buffer_bytes {
        let time = format!(
            "bytes, {} ms",
            format_number(1e3 * answer.full_buffer_seconds)
        );
        report.row("Full of the largest packets", bytes, &time);
    }
    report
        .row("Mean wait in replay", 1e3 * answer.delay.mean_wait, "ms")
        .row("99% of waits are within", 1e3 * answer.delay.p99_wait, "ms");
}

fn point_json(point: &Point) -> Value {
    json!({
        "capacity": point.capacity, "capacity_bytes": point.capacity_bytes,
        "loss_probability": point.loss_probability,
        "link_bps": point.link.bits_per_second(), "link_pps": point.link.packets_per_second(),
    })
}
