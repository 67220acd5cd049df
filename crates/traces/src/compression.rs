//! Undoes gzip, zstd, xz and bzip2. Each may be several files joined into one.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::Error;

/// The most memory for the xz decoder. `xz -9` needs a quarter of it.
const MAX_XZ_KIBIBYTES: u32 = 256 << 10;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

impl Compression {
    pub fn of(signature: &[u8]) -> Option<Self> {
        match signature {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // pzstd begins with a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => Some(Self::Bzip2),
            _ => None,
        }
    }

    pub fn decompress<'a>(self, input: impl Read + 'a) -> impl Read + 'a {
        let input = BufReader::with_capacity(1 << 16, input);
        let (format, decoder): (_, Box<dyn Read + 'a>) = match self {
            Self::Gzip => (
                "gzip",
                Box::new(flate2::bufread::MultiGzDecoder::new(input)),
            ),
            Self::Bzip2 => (
                "bzip2",
                Box::new(bzip2::bufread::MultiBzDecoder::new(input)),
            ),
            Self::Xz => {
                let decoder = lzma_rust2::XzReader::new_mem_limit(input, true, MAX_XZ_KIBIBYTES);
                ("xz", Box::new(decoder))
            }
            Self::Zstd => {
                let frame = FrameDecoder::new();
                ("zstd", Box::new(ZstdFrames { input, frame }))
            }
        };
        Decoder { format, decoder }
    }
}

/// Turns each decoder's own errors into `CompressionCutShort` or `CompressionDamaged`.
struct Decoder<'a> {
    format: &'static str,
    decoder: Box<dyn Read + 'a>,
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let format = self.format;
        self.decoder
            .read(buffer)
            .map_err(|error| match error.kind() {
                _ if error.raw_os_error().is_some() => error,
                ErrorKind::Interrupted => error,
                kind @ ErrorKind::UnexpectedEof => {
                    io::Error::new(kind, Error::CompressionCutShort { format })
                }
                _ => io::Error::other(Error::CompressionDamaged { format }),
            })
    }
}

/// ruzstd's own reader stops after one frame, and does not compare checksums.
struct ZstdFrames<R> {
    input: R,
    frame: FrameDecoder,
}

impl<R: BufRead> ZstdFrames<R> {
    /// Decodes a block or begins a frame; false at the end of the input.
    fn advance(&mut self) -> io::Result<bool> {
        let step = if self.frame.is_finished() {
            let stored = self.frame.get_checksum_from_data();
            if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                return Err(ErrorKind::InvalidData.into());
            }
            if self.input.fill_buf()?.is_empty() {
                return Ok(false);
            }
            self.frame.reset(&mut self.input)
        } else {
            let one_block = BlockDecodingStrategy::UptoBlocks(1);
            self.frame
                .decode_blocks(&mut self.input, one_block)
                .map(drop)
        };
        match step {
            Ok(()) => {}
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                io::copy(
                    &mut self.input.by_ref().take(length.into()),
                    &mut io::sink(),
                )?;
            }
            Err(_) if self.input.fill_buf()?.is_empty() => {
                return Err(ErrorKind::UnexpectedEof.into());
            }
            Err(_) => return Err(ErrorKind::InvalidData.into()),
        }
        Ok(true)
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.advance()? {
                return Ok(0);
            }
        }
        self.frame.read(buffer)
    }
}
