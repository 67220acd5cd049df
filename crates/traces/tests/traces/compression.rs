use std::io::Write;

use traces::{Error, Warning};

use crate::support::{ETHERNET, paced, pcap, segment};

type Compress = fn(&[u8]) -> Vec<u8>;

pub const FORMATS: [(&str, Compress); 4] = [
    ("gzip", |bytes| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }),
    ("zstd", |bytes| {
        ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
    }),
    ("xz", |bytes| {
        let mut encoder =
            lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }),
    ("bzip2", |bytes| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    }),
];

fn capture() -> Vec<u8> {
    pcap(
        ETHERNET,
        &paced((0..600).map(|packet| (66 + packet, segment(1, 2)))),
    )
}

#[test]
fn each_format_is_read_whole_or_joined() {
    let file = capture();
    let expected = traces::read(&file[..]).unwrap();
    for (name, compress) in FORMATS {
        let (front, back) = file.split_at(5001);
        for packed in [compress(&file), [compress(front), compress(back)].concat()] {
            assert_eq!(
                traces::read(&packed[..]).unwrap().trace(),
                expected.trace(),
                "{name}"
            );
        }
    }
    let skipped = [
        &[0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9][..],
        &FORMATS[1].1(&file),
    ]
    .concat();
    assert_eq!(
        traces::read(&skipped[..]).unwrap().trace(),
        expected.trace()
    );
}

#[test]
fn data_that_are_cut_or_damaged_are_never_taken_for_whole() {
    let file = capture();
    for (name, compress) in FORMATS {
        let (front, back) = (compress(&file[..20_000]), compress(&file[20_000..]));
        let cut = [&front[..], &back[..back.len() / 2]].concat();
        let warnings = traces::read(&cut[..]).unwrap().warnings().to_vec();
        assert!(
            matches!(warnings[..], [Warning::CutShort { after: 312.. }]),
            "{name}: {warnings:?}"
        );

        let table = compress(&b"0.5 1500\n".repeat(99));
        let error = traces::read(&table[..table.len() - 5]).unwrap_err();
        assert!(
            matches!(error, Error::CompressionCutShort { format } if format == name),
            "{error}"
        );
        let mut damaged = compress(&file);
        let middle = damaged.len() / 2;
        damaged[middle..][..16]
            .iter_mut()
            .for_each(|byte| *byte = !*byte);
        assert!(traces::read(&damaged[..]).is_err(), "{name}");
    }
}
