//! Rotated and joined files.

use traces::{Error, Reader, Recording, Warning};

use crate::support::{EPOCH, ETHERNET, Packet, packet_block, pcap, section};

fn read(pieces: &[&[u8]]) -> Result<Recording, Error> {
    pieces
        .iter()
        .try_fold(Reader::new(), |reader, piece| reader.read(*piece))?
        .finish()
}

/// Each stamp comes twice, so that a piece ends between equal stamps.
fn packets() -> Vec<Packet> {
    (0..30)
        .map(|packet| (EPOCH + u64::from(packet / 2) * 700, 60 + packet, Vec::new()))
        .collect()
}

#[test]
fn pieces_in_any_order_or_joined_are_the_whole() {
    let packets = packets();
    let whole = read(&[&pcap(ETHERNET, &packets)]).unwrap();
    let [a, c] = [&packets[..9], &packets[21..]].map(|piece| pcap(ETHERNET, piece));
    let b = Vec::from_iter(
        section(&[""]).into_iter().chain(
            packets[9..21]
                .iter()
                .flat_map(|packet| packet_block(0, packet, &[])),
        ),
    );
    for pieces in [
        &[&a[..], &b, &c][..],
        &[&c, &a, &b],
        &[&c, &b, &a],
        &[&[&a[..], &b, &c].concat()],
    ] {
        let recording = read(pieces).unwrap();
        assert_eq!(
            (recording.trace(), recording.warnings()),
            (whole.trace(), &[][..])
        );
        assert_eq!(recording.repair().unwrap().findings(), []);
    }
}

#[test]
fn dates_count_from_the_same_day_in_every_piece() {
    let recording = read(&[b"2024-03-01 00:00:01,64\n", b"2024-02-29 23:59:59,64\n"]).unwrap();
    assert_eq!(recording.trace().duration(), 2.0);
}

#[test]
fn pieces_that_do_not_belong_together_are_named() {
    let (timed, later) = (b"0 64\n5 64\n", b"1 70\n6 70\n");
    assert!(matches!(read(&[timed, timed]), Err(Error::RepeatedPiece)));
    assert_eq!(
        read(&[timed, later]).unwrap().warnings(),
        [Warning::PiecesOverlap]
    );
    for pieces in [[&timed[..], b"7\n8\n"], [b"7\n8\n", timed]] {
        assert!(matches!(read(&pieces), Err(Error::MixedPieces)));
    }
}
