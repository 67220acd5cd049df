//! Tells formats apart by their first bytes.

use std::io::{Cursor, Read};

use crate::Error;
use crate::compression::Compression;

const SIGNATURE_BYTES: u64 = 128;

const CONVERT: &str = "convert it with `editcap -F pcapng`";

/// Formats that users may have but that are not read, each with its signature, name and remedy.
const OTHER_FORMATS: [(&[u8], &str, &str); 7] = [
    (
        b"PK\x03\x04",
        "a zip archive or a workbook",
        "unpack it, or save the sheet as CSV",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an Excel workbook",
        "save the sheet as CSV",
    ),
    (
        b"\x04\x22\x4d\x18",
        "compressed with LZ4",
        "unpack it with lz4cat",
    ),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
    (b"snoop\0\0\0", "a snoop capture", CONVERT),
    (b"GMBU\0", "a Network Monitor capture", CONVERT),
];

/// The bytes of an input, decompressed, with a look at the first of them.
pub(crate) struct Source<'a> {
    pub signature: Vec<u8>,
    pub reader: Box<dyn Read + 'a>,
}

impl<'a> Source<'a> {
    pub fn open(input: impl Read + 'a) -> Result<Self, Error> {
        let mut source = Self::peek(input)?;
        if let Some(compression) = Compression::of(&source.signature) {
            source = Self::peek(compression.decompress(source.reader))?;
        }
        let signature = &source.signature[..];
        let (format, remedy) = match OTHER_FORMATS
            .iter()
            .find(|other| signature.starts_with(other.0))
        {
            Some(&(_, format, remedy)) => (format, remedy),
            None if Compression::of(signature).is_some() => ("compressed twice", "unpack it once"),
            None if !source.is_capture() && is_erf(signature) => ("an Endace ERF capture", CONVERT),
            None => return Ok(source),
        };
        Err(Error::OtherFormat { format, remedy })
    }

    fn peek(mut input: impl Read + 'a) -> Result<Self, Error> {
        let mut signature = Vec::new();
        let mut start = input.by_ref().take(SIGNATURE_BYTES);
        start.read_to_end(&mut signature)?;
        let reader = Box::new(Cursor::new(signature.clone()).chain(input));
        Ok(Self { signature, reader })
    }

    pub fn is_capture(&self) -> bool {
        is_pcap(&self.signature) || is_pcapng(&self.signature)
    }
}

pub(crate) fn is_pcapng(start: &[u8]) -> bool {
    // The block type alone could be the empty lines at the top of a table.
    start.starts_with(b"\n\r\r\n")
        && matches!(
            start.get(8..12),
            Some(b"\x1a\x2b\x3c\x4d" | b"\x4d\x3c\x2b\x1a")
        )
}

pub(crate) fn is_pcap(start: &[u8]) -> bool {
    matches!(
        start,
        [0xa1, 0xb2, 0xc3, 0xd4, ..]
            | [0xa1, 0xb2, 0x3c, 0x4d, ..]
            | [0xd4, 0xc3, 0xb2, 0xa1, ..]
            | [0x4d, 0x3c, 0xb2, 0xa1, ..]
            | [0x34, 0xcd, 0xb2, 0xa1, ..]
    )
}

/// ERF has no signature, so its first record is checked: a known type, a loss counter of 0 and
/// plausible lengths. Text does not look like that.
fn is_erf(start: &[u8]) -> bool {
    let Some(
        &[
            kind,
            flags,
            record_high,
            record_low,
            0,
            0,
            wire_high,
            wire_low,
        ],
    ) = start.get(8..16)
    else {
        return false;
    };
    let record = u16::from_be_bytes([record_high, record_low]);
    let wire = u16::from_be_bytes([wire_high, wire_low]);
    (1..=29).contains(&(kind & 0x7f)) && flags < 0x80 && record > 16 && wire > 0
}
