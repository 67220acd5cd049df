//! The classic format: a header, then a record for each packet.

use super::records::{ByteOrder, MAX_RECORD_BYTES, Records};
use super::sink::{Record, Sink};
use crate::Error;
use crate::source::{is_pcap, is_pcapng};
use crate::stamp::{BILLION, Stamp};

/// Whether another file was joined on here. A packet record is hardly mistaken for one: its seconds
/// would have to equal the magic number, and its fraction the version.
#[inline]
pub(super) fn begins_file(start: &[u8]) -> bool {
    (is_pcap(start) && matches!(start[4..], [2, 0, 4, 0, ..] | [0, 2, 0, 4, ..]))
        || is_pcapng(start)
}

/// Reads a header and its records, and returns whether another file follows.
pub(super) fn read_file(records: &mut Records, sink: &mut Sink) -> Result<bool, Error> {
    let Some(bytes) = records.next(24)? else {
        return Ok(false);
    };
    let (_, header) = pcap_parser::parse_pcap_header(bytes).map_err(|_| sink.damaged())?;
    if header.version_major != 2 {
        return Err(Error::Version {
            format: "pcap",
            major: header.version_major,
        });
    }
    // The link type is the lower half of the field; the upper half describes checksums.
    let described = sink
        .interfaces
        .describe(String::new(), header.network.0 as u16);
    described.ok_or_else(|| sink.damaged())?;
    let order = if header.is_bigendian() {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    };
    let nanoseconds_per_tick = if header.is_nanosecond_precision() {
        1
    } else {
        1000
    };
    let header_length = if header.is_modified_format() { 24 } else { 16 };
    while let Some(start) = records.peek(header_length)? {
        if begins_file(start) {
            return Ok(true);
        }
        let [seconds, fraction, captured, length] =
            [0, 4, 8, 12].map(|offset| order.u32(start, offset));
        let nanoseconds = u64::from(fraction) * nanoseconds_per_tick;
        // Some writers round the fraction up to a whole second. Anything larger is damage.
        if captured as usize > MAX_RECORD_BYTES || nanoseconds > BILLION {
            return Err(sink.damaged());
        }
        let Some(record) = records.next(header_length + captured as usize)? else {
            break;
        };
        sink.add(Record {
            interface: 0,
            stamp: Stamp::from_nanoseconds((u64::from(seconds) * BILLION + nanoseconds).into()),
            data: &record[header_length..],
            length,
            direction: None,
            dropped: 0,
        })?;
    }
    Ok(false)
}
