//! Opens a file or standard input, undoes gzip, and tells formats apart by their first bytes.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;

use crate::error::Error;

const SIGNATURE_BYTES: u64 = 128;

/// Formats that users may have but that are not read, each with the way out.
const FOREIGN: [(&[u8], &str, &str); 9] = [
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
        b"\x28\xb5\x2f\xfd",
        "compressed with zstd",
        "pipe it through zstdcat and give - as the file",
    ),
    (
        b"\xfd7zXZ",
        "compressed with xz",
        "pipe it through xzcat and give - as the file",
    ),
    (
        b"\x04\x22\x4d\x18",
        "compressed with LZ4",
        "pipe it through lz4cat and give - as the file",
    ),
    (
        b"BZh9",
        "compressed with bzip2",
        "pipe it through bzcat and give - as the file",
    ),
    (
        b"\x1f\x8b",
        "compressed twice",
        "pipe it through zcat and give - as the file",
    ),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

/// The bytes of an input, with a look at the first of them.
pub(super) struct Source {
    pub path: PathBuf,
    pub signature: Vec<u8>,
    pub reader: Box<dyn Read>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let source = if path == Path::new("-") {
            Self::peek(path, io::stdin())?
        } else {
            Self::peek(
                path,
                File::open(path).map_err(|error| unreadable(path, &error))?,
            )?
        };
        let source = if source.signature.starts_with(b"\x1f\x8b") {
            Self::peek(path, MultiGzDecoder::new(source.reader))?
        } else {
            source
        };
        match FOREIGN
            .iter()
            .find(|(signature, ..)| source.signature.starts_with(signature))
        {
            Some((_, format, remedy)) => {
                Err(Error::file(path, format!("this is {format}")).remedy(remedy))
            }
            None => Ok(source),
        }
    }

    fn peek(path: &Path, mut reader: impl Read + 'static) -> Result<Self, Error> {
        let mut signature = Vec::new();
        let mut start = reader.by_ref().take(SIGNATURE_BYTES);
        start
            .read_to_end(&mut signature)
            .map_err(|error| unreadable(path, &error))?;
        let reader = Box::new(Cursor::new(signature.clone()).chain(reader));
        Ok(Self {
            path: path.to_owned(),
            signature,
            reader,
        })
    }

    pub fn is_pcapng(&self) -> bool {
        // The block type alone could be the empty lines at the top of a table.
        self.signature.starts_with(b"\n\r\r\n")
            && matches!(
                self.signature.get(8..12),
                Some(b"\x1a\x2b\x3c\x4d" | b"\x4d\x3c\x2b\x1a")
            )
    }

    pub fn is_pcap(&self) -> bool {
        matches!(
            self.signature[..],
            [0xa1, 0xb2, 0xc3, 0xd4, ..]
                | [0xa1, 0xb2, 0x3c, 0x4d, ..]
                | [0xd4, 0xc3, 0xb2, 0xa1, ..]
                | [0x4d, 0x3c, 0xb2, 0xa1, ..]
                | [0x34, 0xcd, 0xb2, 0xa1, ..]
        )
    }
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Error {
    let (problem, remedy) = match error.kind() {
        ErrorKind::NotFound => ("there is no such file", "check the name and the folder"),
        ErrorKind::IsADirectory => ("this is a folder", "name a file in it"),
        ErrorKind::PermissionDenied => ("reading it is not permitted", "change its permissions"),
        ErrorKind::UnexpectedEof => ("the gzip data are cut short", "copy the file again"),
        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            ("the gzip data are damaged", "copy the file again")
        }
        _ => return Error::file(path, error),
    };
    Error::file(path, problem).remedy(remedy)
}
