//! The bytes of a capture, a record at a time.

use std::io::{ErrorKind, Read};

use crate::Error;

/// A record that claims more than this is damaged.
pub(super) const MAX_RECORD_BYTES: usize = 16 << 20;
const CHUNK_BYTES: u64 = 1 << 18;

pub(super) struct Records<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    /// Whether compressed data ended early.
    ended_early: bool,
}

impl<'a> Records<'a> {
    pub fn new(reader: Box<dyn Read + 'a>) -> Self {
        Self {
            reader,
            buffer: Vec::new(),
            start: 0,
            ended_early: false,
        }
    }

    /// The next bytes, or `None` if the file ends before there are so many.
    #[inline(always)]
    pub fn peek(&mut self, length: usize) -> Result<Option<&[u8]>, Error> {
        if self.buffer.len() - self.start < length {
            self.fill(length)?;
        }
        Ok(self.buffer.get(self.start..self.start + length))
    }

    #[cold]
    fn fill(&mut self, length: usize) -> Result<(), Error> {
        while self.buffer.len() - self.start < length && !self.ended_early {
            self.buffer.drain(..std::mem::take(&mut self.start));
            match self
                .reader
                .by_ref()
                .take(CHUNK_BYTES)
                .read_to_end(&mut self.buffer)
            {
                Ok(0) => break,
                Ok(_) => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.ended_early = true,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn next(&mut self, length: usize) -> Result<Option<&[u8]>, Error> {
        if self.peek(length)?.is_none() {
            return Ok(None);
        }
        self.start += length;
        Ok(Some(&self.buffer[self.start - length..self.start]))
    }

    /// Whether the file ends inside a record. Ask this after the last record was read.
    pub fn is_cut_short(&self) -> bool {
        self.ended_early || self.start < self.buffer.len()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The number in these `N` bytes, or 0 if they are not there.
    pub fn read<const N: usize>(self, bytes: &[u8], offset: usize) -> u64 {
        let Some(field) = bytes.get(offset..).and_then(<[u8]>::first_chunk::<N>) else {
            return 0;
        };
        let mut padded = [0; 8];
        padded[..N].copy_from_slice(field);
        match self {
            Self::Little => u64::from_le_bytes(padded),
            Self::Big => u64::from_be_bytes(padded) >> (64 - 8 * N),
        }
    }

    pub fn u32(self, bytes: &[u8], offset: usize) -> u32 {
        self.read::<4>(bytes, offset) as u32
    }

    pub fn u16(self, bytes: &[u8], offset: usize) -> u16 {
        self.read::<2>(bytes, offset) as u16
    }
}
