//! The worst bursts of each stream, with the flows that made them.

use serde_json::{Value, json};
use sizing::{Burst, Link};
use traces::{Stream, Trace, Traffic};

use crate::arguments::format_link;
use crate::error::{Context, Error};
use crate::output::{Cell, Report, cells};

/// The flows of a burst that are named in JSON, and in the table.
const JSON_FLOWS: usize = 10;
const TABLE_FLOWS: usize = 3;

pub(super) fn add(
    report: &mut Report,
    traffic: &Traffic,
    link: Option<Link>,
    count: usize,
) -> Result<(), Error> {
    let mut objects = Vec::new();
    for stream in traffic.streams() {
        let Some(link) = link.or_else(|| half_full(stream.trace())) else {
            continue;
        };
        let bursts = sizing::bursts(stream.trace(), link, count).for_argument("--link");
        let bursts =
            bursts.map_err(|error| error.remedy("count in packets, as in --link 1000pps"))?;
        objects.extend(bursts.iter().map(|burst| object(stream, link, burst)));
        if bursts.is_empty() {
            continue;
        }
        let name = stream
            .name()
            .map_or(String::new(), |name| format!(" ({name})"));
        let has_flows = bursts.iter().any(|burst| !burst.flows.is_empty());
        let header = [
            "start (s)",
            "rise (ms)",
            "packets",
            "peak",
            "in bytes",
            "in ms",
            if has_flows { "flows" } else { "" },
        ];
        report.heading(&format!("Worst bursts on {}{name}", format_link(link)));
        report.table(header, bursts.iter().flat_map(rows));
    }
    report.json("bursts", objects);
    Ok(())
}

/// A link of twice the mean rate.
fn half_full(trace: &Trace) -> Option<Link> {
    let link = match trace.bytes() {
        Some(bytes) => Link::from_bits_per_second(16.0 * bytes as f64 / trace.duration()),
        None => Link::from_packets_per_second(2.0 * trace.packets() as f64 / trace.duration()),
    };
    link.ok()
}

/// The burst with its largest flow, and a row for each further one.
fn rows(burst: &Burst) -> Vec<[Cell; 7]> {
    let mut flows = burst
        .flows
        .iter()
        .take(TABLE_FLOWS)
        .map(|(flow, share)| format!("{:3.0}% {flow}", 100.0 * share));
    let first = cells![
        // To the microsecond, so that the packet can be found in the capture.
        format!("{:.6}", burst.start),
        1e3 * burst.duration,
        burst.packets,
        burst.peak_packets,
        burst.peak_bytes,
        1e3 * burst.peak_seconds,
        flows.next().unwrap_or_default()
    ];
    [first]
        .into_iter()
        .chain(flows.map(|flow| cells!["", "", "", "", "", "", flow]))
        .collect()
}

fn object(stream: &Stream, link: Link, burst: &Burst) -> Value {
    let flows = burst.flows.iter().take(JSON_FLOWS).map(|(flow, share)| {
        json!({
            "src": flow.source.to_string(), "dst": flow.destination.to_string(),
            "src_port": flow.ports.map(|ports| ports[0]), "dst_port": flow.ports.map(|ports| ports[1]),
            "protocol": flow.protocol.map(|protocol| protocol.to_string()), "share": share,
        })
    });
    json!({
        "stream": stream.name(), "link_bps": link.bits_per_second(), "link_pps": link.packets_per_second(),
        "start_s": burst.start, "duration_s": burst.duration, "packets": burst.packets, "bytes": burst.bytes,
        "peak_packets": burst.peak_packets, "peak_bytes": burst.peak_bytes, "peak_s": burst.peak_seconds,
        "flows": Value::from_iter(flows),
    })
}
