//! Packet traces.

use std::path::Path;

use super::{TableOptions, read_table};
use crate::error::Error;

/// The options that say how to read a trace.
#[derive(Debug, Clone, Default, clap::Args)]
pub struct TraceOptions {
    #[command(flatten)]
    table: TableOptions,
}

/// At least one packet, in order of time. The duration may be zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    /// Seconds from the first packet.
    pub times: Vec<f64>,
    /// Bytes on the wire: whole numbers from 1.
    pub sizes: Vec<f64>,
}

impl Trace {
    pub fn packets(&self) -> usize {
        self.times.len()
    }

    pub fn bytes(&self) -> u64 {
        self.sizes.iter().map(|&size| size as u64).sum()
    }

    /// Seconds from the first packet to the last.
    pub fn duration(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    /// Seconds between successive packets.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.times.windows(2).map(|pair| pair[1] - pair[0])
    }
}

/// Reads a trace.
pub fn read_trace(path: &Path, options: &TraceOptions) -> Result<Trace, Error> {
    let table = read_table(path, &options.table)?;
    let mut packets = table
        .rows()
        .map(|row| Ok((row.number(0)?, row.number(1)?)))
        .collect::<Result<Vec<_>, Error>>()?;
    packets.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (times, sizes) = packets
        .iter()
        .map(|&(time, size)| (time - packets[0].0, size))
        .unzip();
    Ok(Trace { times, sizes })
}
