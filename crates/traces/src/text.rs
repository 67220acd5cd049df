//! Text in any usual encoding and with any line ends, as blocks of whole lines in UTF-8.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use memchr::{memchr, memchr_iter, memrchr2};

use crate::source::Source;
use crate::{Error, MAX_TEXT_BYTES, Warning};

const BLOCK_BYTES: u64 = 1 << 18;

/// The whole of a text file, with `\n` as its line end, and a warning if its encoding was guessed.
///
/// ```
/// let (text, warning) = traces::read_text(&b"\xff\xfea\0\r\0\n\0"[..])?;
/// assert_eq!((text.as_str(), warning), ("a\n", None));
/// # Ok::<(), traces::Error>(())
/// ```
///
/// # Errors
///
/// The input cannot be read, is not text, or is longer than [`MAX_TEXT_BYTES`].
pub fn read_text(input: impl Read) -> Result<(String, Option<Warning>), Error> {
    let mut blocks = Blocks::new(Source::open(input)?, MAX_TEXT_BYTES)?;
    let mut text = String::new();
    while let Some(block) = blocks.next()? {
        if text.len() + block.len() > MAX_TEXT_BYTES {
            return Err(Error::TooMany {
                what: "MiB of text",
                limit: MAX_TEXT_BYTES >> 20,
            });
        }
        text.push_str(&block);
    }
    Ok((text, blocks.encoding_warning()))
}

pub(crate) struct Blocks<'a> {
    reader: Box<dyn Read + 'a>,
    longest_line: usize,
    /// The start of a line whose end has not been read yet.
    rest: Vec<u8>,
    lines_done: u64,
    /// The first line that was not UTF-8.
    guessed_line: Option<u64>,
}

impl<'a> Blocks<'a> {
    pub fn new(source: Source<'a>, longest_line: usize) -> Result<Self, Error> {
        if source.is_capture() {
            return Err(Error::CaptureForText);
        }
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder
            .encoding(unmarked_encoding(&source.signature))
            .bom_override(true)
            .utf8_passthru(true)
            .strip_bom(true);
        let reader = Box::new(decoder.build(source.reader));
        Ok(Self {
            reader,
            longest_line,
            rest: Vec::new(),
            lines_done: 0,
            guessed_line: None,
        })
    }

    /// The number of the first line of the next block.
    pub fn next_line(&self) -> u64 {
        self.lines_done + 1
    }

    pub fn next(&mut self) -> Result<Option<String>, Error> {
        let mut block = std::mem::take(&mut self.rest);
        loop {
            let known = block.len();
            block.reserve(BLOCK_BYTES as usize);
            let read = self
                .reader
                .by_ref()
                .take(BLOCK_BYTES)
                .read_to_end(&mut block)?;
            if self.lines_done == 0 && known == 0 && is_binary(&block) {
                return Err(Error::OtherFormat {
                    format: "neither text nor a pcap or pcapng capture",
                    remedy: "convert it to one of those",
                });
            }
            if read < BLOCK_BYTES as usize {
                break;
            }
            // A final \r waits for the \n that may follow it.
            let fresh = &block[known..];
            if let Some(end) = memrchr2(b'\n', b'\r', fresh.strip_suffix(b"\r").unwrap_or(fresh)) {
                self.rest = block.split_off(known + end + 1);
                break;
            }
            if block.len() > self.longest_line {
                let limit = self.longest_line >> 20;
                let problem = format!("the line is longer than {limit} MiB; break it into lines");
                return Err(Error::row(self.next_line(), problem));
            }
        }
        unify_line_ends(&mut block);
        let text =
            String::from_utf8(block).unwrap_or_else(|error| self.decode_by_line(error.as_bytes()));
        self.lines_done += memchr_iter(b'\n', text.as_bytes()).count() as u64;
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    fn decode_by_line(&mut self, block: &[u8]) -> String {
        let mut text = String::new();
        for (number, line) in (self.next_line()..).zip(block.split_inclusive(|&byte| byte == b'\n'))
        {
            if let Ok(line) = str::from_utf8(line) {
                text.push_str(line);
            } else {
                self.guessed_line.get_or_insert(number);
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0);
            }
        }
        text
    }

    /// The warning that the encoding was guessed. It matters only to readers that use names,
    /// since digits are the same in every code page.
    pub fn encoding_warning(&self) -> Option<Warning> {
        self.guessed_line.map(|line| Warning::NotUtf8 { line })
    }
}

/// UTF-16 without its byte-order mark, or what an XML file declares.
fn unmarked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => {
            let declaration = String::from_utf8_lossy(start.strip_prefix(b"<?xml")?);
            let label = declaration
                .split_once("encoding")?
                .1
                .split(['"', '\''])
                .nth(1)?;
            // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
            Encoding::for_label(label.as_bytes())
                .filter(|found| found.is_ascii_compatible() && *found != UTF_8)
        }
    }
}

/// A stray control character is common in text; many are not.
fn is_binary(start: &[u8]) -> bool {
    let start = &start[..start.len().min(4096)];
    start
        .iter()
        .filter(|&&byte| byte < 9 || (14..26).contains(&byte))
        .count()
        > 2 + start.len() / 25
}

fn unify_line_ends(block: &mut Vec<u8>) {
    let (mut read, mut written) = (0, 0);
    while let Some(length) = memchr(b'\r', &block[read..]) {
        block.copy_within(read..read + length, written);
        block[written + length] = b'\n';
        written += length + 1;
        read += length + 1;
        read += usize::from(block.get(read) == Some(&b'\n'));
    }
    block.drain(written..read);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_end_split_between_blocks_is_one_line_end() {
        let long = "x".repeat(BLOCK_BYTES as usize - 3);
        let file = format!("a\n{long}\r\nb\rc\r\n\r\nd");
        assert_eq!(
            read_text(file.as_bytes()).unwrap().0,
            format!("a\n{long}\nb\nc\n\nd")
        );
    }

    #[test]
    fn xml_is_read_in_the_encoding_that_it_declares() {
        let file = b"<?xml version='1.0' encoding='ISO-8859-2'?><a>\xa3\xf3d\xbc</a>";
        assert!(read_text(&file[..]).unwrap().0.ends_with("<a>Łódź</a>"));
    }
}
