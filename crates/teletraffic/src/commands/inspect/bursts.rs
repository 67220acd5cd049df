//! The worst bursts of each stream, with the flows that made them.

use serde_json::{Value, json};
use sizing::{Burst, Link};
use traces::{Stream, Trace, Traffic};

use crate::error::{Context, Result};
use crate::output::{Cell, Report, Table, format_link};

/// The flows of a burst that are named in JSON, and in the table.
const JSON_FLOWS: usize = 10;
const TABLE_FLOWS: usize = 3;

pub fn add(report: &mut Report, traffic: &Traffic, link: Option<Link>, count: usize) -> Result {
    let mut objects = Vec::new();
    for stream in traffic.streams() {
        let Some(link) = link.or_else(|| half_full(stream.trace())) else {
            continue;
        };
        let bursts = sizing::bursts(stream.trace(), link, count).for_argument("--link");
        let bursts = bursts.remedy("count in packets, as in --link 1000pps")?;
        objects.extend(bursts.iter().map(|burst| object(stream, link, burst)));
        if !bursts.is_empty() {
            let mut heading = format!("Worst bursts on {}", format_link(link));
            heading.extend(stream.name().map(|name| format!(" ({name})")));
            report.heading(&heading);
            report.table(table(&bursts));
        }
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

/// A row for each burst with its largest flow, and one with only the flow for each further one.
fn table(bursts: &[Burst]) -> Table<'_, (&Burst, usize)> {
    let rows = bursts.iter().flat_map(|burst| {
        (0..burst.flows.len().clamp(1, TABLE_FLOWS)).map(move |rank| (burst, rank))
    });
    let once = |cell: fn(&Burst) -> Cell| {
        move |(burst, rank)| if rank == 0 { cell(burst) } else { "".into() }
    };
    let flow = |(burst, rank): (&Burst, usize)| match burst.flows.get(rank) {
        Some((flow, share)) => format!("{:3.0}% {flow}", 100.0 * share),
        None => String::new(),
    };
    Table::of(rows)
        // To the microsecond, so that the packet can be found in the capture.
        .column("start (s)", once(|it| format!("{:.6}", it.start).into()))
        .column("rise (ms)", once(|it| (1e3 * it.duration).into()))
        .column("packets", once(|it| it.packets.into()))
        .column("peak", once(|it| it.peak_packets.into()))
        .column("in bytes", once(|it| it.peak_bytes.into()))
        .column("in ms", once(|it| (1e3 * it.peak_seconds).into()))
        .column("flows", flow)
        .only_if(bursts.iter().any(|burst| !burst.flows.is_empty()))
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
