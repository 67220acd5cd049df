//! Numbers that begin at a cache line. Vectors that straddle two lines take twice as long to load.

use std::ops::{Deref, DerefMut};

/// Rows are padded with zeros to a multiple of the widest vector.
pub(super) const PADDING: usize = 8;

#[derive(Debug)]
pub(crate) struct Aligned {
    /// Ends with the numbers.
    buffer: Vec<f64>,
    start: usize,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        Self::filled(length, |buffer| buffer.resize(buffer.len() + length, 0.0))
    }

    /// Zeros with the padding that products write into.
    pub fn padded(length: usize) -> Self {
        Self::zeros(length.next_multiple_of(PADDING))
    }

    fn filled(length: usize, fill: impl FnOnce(&mut Vec<f64>)) -> Self {
        let mut buffer = Vec::<f64>::with_capacity(length + PADDING);
        let start = buffer.as_ptr().align_offset(8 * PADDING).min(PADDING);
        buffer.extend([0.0; PADDING]);
        buffer.truncate(start);
        fill(&mut buffer);
        Self { buffer, start }
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        Self::filled(self.len(), |buffer| buffer.extend_from_slice(self))
    }
}

impl Deref for Aligned {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.buffer[self.start..]
    }
}

impl DerefMut for Aligned {
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.buffer[self.start..]
    }
}

impl AsRef<[f64]> for Aligned {
    fn as_ref(&self) -> &[f64] {
        self
    }
}
