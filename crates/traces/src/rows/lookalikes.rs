//! Refuses text that looks like a table of packets but is something else.

use super::columns::Columns;
use crate::calendar::{Calendar, parse_clock_time};
use crate::table::layout::Layout;
use crate::table::names::has_word;
use crate::table::numbers::NumberReader;
use crate::{Error, TableKind};

/// Fewer rows than this show no pattern in their values.
const FEWEST_ROWS: usize = 8;

/// A large jumbo frame, and the most that IP can carry.
const LARGEST_FRAME: f64 = 9216.0;
const LARGEST_PACKET: f64 = 65_600.0;

pub(super) fn check_format(head: &str) -> Result<(), Error> {
    let start: String = head
        .chars()
        .filter(|c| !c.is_whitespace())
        .take(5)
        .collect();
    let format = match start.as_bytes() {
        [b'{', b'"', ..] | [b'[', b'{', ..] => "JSON, such as Wireshark's export",
        b"<?xml" | b"<pdml" | b"<psml" => "XML, such as Wireshark's export",
        _ => return Ok(()),
    };
    let remedy = "give the capture itself, or export its packets as CSV";
    Err(Error::OtherFormat { format, remedy })
}

/// Refuses lines such as `12:00:00.000288 IP 10.0.0.1.4000 > 10.0.0.2.53: UDP, length 32`.
pub(super) fn check_tcpdump(head: &str) -> Result<(), Error> {
    let is_packet = |line: &&str| {
        let words: Vec<_> = line.split_whitespace().take(12).collect();
        words.windows(4).any(|four| match four {
            ["IP" | "IP6", _, ">", to] => to.ends_with(':'),
            // With -v and with -e.
            ["IP" | "IP6", "(tos" | "(flowlabel" | "(hlim" | "(class", ..]
            | [.., "ethertype", "IPv4" | "IPv6"] => true,
            _ => false,
        })
    };
    let lines: Vec<_> = head.lines().take(100).collect();
    if 3 * lines.iter().copied().filter(is_packet).count() > lines.len() {
        return Err(Error::NotATrace {
            kind: TableKind::TcpdumpText,
            column: String::new(),
        });
    }
    Ok(())
}

/// Refuses a table that counts packets in each row, or that has rates and no sizes.
pub(super) fn check_names(layout: &Layout, header: &[String]) -> Result<(), Error> {
    let named = |column: usize, wanted: &str| has_word(&header[column], wanted);
    let has_values = |&column: &usize| layout.has_values.get(column) == Some(&true);
    let values = || (0..header.len()).filter(has_values);
    let is_rate = |&column: &usize| {
        named(
            column,
            "bps kbps mbps gbps pps rate bitrate throughput bandwidth",
        ) || ["/s", "/sec"].iter().any(|unit| {
            header[column]
                .to_lowercase()
                .trim_end_matches([')', ']'])
                .ends_with(unit)
        })
    };
    let amount = values().find(|column| {
        named(
            *column,
            "bytes byt ibyt octets doctets len length size bits",
        ) && !is_rate(column)
    });
    // A packet's own number rises with each row; a count of packets does not.
    let count = values().find(|&column| {
        let mut counts = layout.numbers(column);
        named(column, "packets pkts ipkt dpkts frames")
            && Some(column) != amount
            && !layout.counts_rows(column)
            && counts.any(|count| count > 1.0)
    });
    let has_flows = (0..header.len())
        .any(|column| named(column, "duration dur td src source sa flow srcaddr orig"));
    let (kind, column) = match (count, amount, values().find(is_rate)) {
        (Some(count), ..) if has_flows => (TableKind::Flows, amount.unwrap_or(count)),
        (Some(count), ..) if is_counter(&Vec::from_iter(layout.numbers(count))) => {
            (TableKind::Counter, amount.unwrap_or(count))
        }
        (Some(count), ..) => (TableKind::Intervals, amount.unwrap_or(count)),
        (None, None, Some(rate)) => (TableKind::Rates, rate),
        _ => return Ok(()),
    };
    Err(not_a_trace(kind, header, column))
}

/// Refuses a table whose sizes or times cannot be those of packets.
pub(super) fn check_values(
    layout: &Layout,
    header: &[String],
    columns: &Columns,
    mut numbers: NumberReader,
) -> Result<(), Error> {
    if layout.sample.len() < FEWEST_ROWS {
        return Ok(());
    }
    let steps = steps(layout, columns);
    let Some(size) = columns.size else {
        let falls = steps.iter().filter(|&&step| step < 0.0).count();
        if 10 * falls > steps.len() {
            return Err(not_a_trace(TableKind::Series, header, columns.time));
        }
        return Ok(());
    };
    let sizes: Vec<f64> = layout
        .sampled(size)
        .filter_map(|cell| numbers.parse(cell, size).ok())
        .collect();
    let typical = median(&sizes) / if columns.holds_bits { 8.0 } else { 1.0 };
    if typical > LARGEST_FRAME && is_counter(&sizes) {
        return Err(not_a_trace(TableKind::Counter, header, size));
    }
    // Polled values come at nearly equal steps, and a few may be missing.
    let step = median(&steps);
    let on_time = steps
        .iter()
        .filter(|&&found| (found - step).abs() <= 0.05 * step);
    let is_regular = step > 0.0 && 10 * on_time.count() >= 9 * steps.len();
    let is_no_packet = typical > LARGEST_PACKET
        || sizes.iter().filter(|&&size| size == 0.0).count() > 1
        || (typical > LARGEST_FRAME && step >= 0.1);
    if is_regular && is_no_packet {
        return Err(not_a_trace(TableKind::Intervals, header, size));
    }
    Ok(())
}

/// The seconds from each of the first rows to the next.
fn steps(layout: &Layout, columns: &Columns) -> Vec<f64> {
    let times: Vec<f64> = if columns.holds_clock_times {
        let mut calendar = Calendar::new(None);
        let stamps = layout
            .sampled(columns.time)
            .filter_map(|cell| calendar.stamp(&parse_clock_time(cell)?).ok());
        stamps.map(|stamp| stamp.nanoseconds as f64 / 1e9).collect()
    } else {
        let unit = 10_f64.powi(columns.unit.exponent());
        layout
            .numbers(columns.time)
            .map(|time| time * unit)
            .collect()
    };
    if columns.holds_gaps {
        return times;
    }
    times.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// A counter rises, except where it wraps or stands still.
fn is_counter(values: &[f64]) -> bool {
    let count =
        |is_step: fn(&[f64]) -> bool| values.windows(2).filter(|pair| is_step(pair)).count();
    let (rises, falls) = (
        count(|pair| pair[1] > pair[0]),
        count(|pair| pair[1] < pair[0]),
    );
    // Sizes of packets may rise in a sawtooth too, but not beyond what IP carries.
    let rises_per_wrap = if median(values) > LARGEST_PACKET {
        5
    } else {
        50
    };
    2 * rises > values.len() && rises > rises_per_wrap * falls
}

fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(0.0)
}

fn not_a_trace(kind: TableKind, header: &[String], column: usize) -> Error {
    let name = header.get(column).filter(|name| !name.is_empty());
    Error::NotATrace {
        kind,
        column: name.cloned().unwrap_or_else(|| (column + 1).to_string()),
    }
}
