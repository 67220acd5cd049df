//! No change to a file makes a reader panic, or break what a trace promises.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use traces::{Error, Reader, Trace};

use crate::compression::FORMATS;
use crate::support::{ETHERNET, paced, packet_block, pcap, section, segment};

fn files() -> Vec<Vec<u8>> {
    let packets = paced([
        (66, segment(1, 2)),
        (66 + 3 * 1448, segment(2, 1)),
        (1514, segment(1, 2)),
    ]);
    let blocks = packets
        .iter()
        .flat_map(|packet| packet_block(1, packet, &[(2, &[1, 0, 0, 0])]));
    let mut files =
        Vec::from([ETHERNET, 0, 113, 197, 276].map(|link_type| pcap(link_type, &packets)));
    files.push(section(&["a", "b"]).into_iter().chain(blocks).collect());
    files
        .push(b"time,src,dst,len\n0.5,10.0.0.1,10.0.0.2,64\n1e3,10.0.0.2,10.0.0.1,4410\n".to_vec());
    files.extend(FORMATS.map(|(_, compress)| compress(&files[0])));
    files
}

proptest! {
    #![proptest_config(Config { failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Config::with_cases(300) })]

    #[test]
    fn a_changed_file_is_read_or_refused(changes in vec((any::<prop::sample::Index>(), any::<u8>()), 1..5)) {
        thread_local!(static FILES: Vec<Vec<u8>> = files());
        for mut file in FILES.with(Clone::clone) {
            for (place, byte) in &changes {
                *place.get_mut(&mut file) = *byte;
            }
            let read = || Reader::new().with_flows().read(&file[..])?.finish()?.repair();
            for stream in read().iter().flat_map(|traffic| traffic.streams()) {
                let trace = stream.trace();
                prop_assert!(trace.ticks().is_sorted() && trace.ticks()[0] >= 0);
                prop_assert!(trace.sizes().is_none_or(|sizes| sizes.len() == trace.packets() && !sizes.contains(&0)));
            }
        }
    }
}

#[test]
fn a_trace_is_checked_when_it_is_made() {
    assert!(matches!(Trace::from_times(&[]), Err(Error::NoPackets)));
    assert!(matches!(
        Trace::from_times(&[0.0, f64::NAN]),
        Err(Error::OutOfRange { .. })
    ));
    assert!(matches!(
        Trace::from_times(&[0.0, 1e300]),
        Err(Error::TimeOutOfRange { packet: 2 })
    ));
    assert!(matches!(
        Trace::new(&[0.0], &[]),
        Err(Error::Lengths { .. })
    ));
    assert!(matches!(
        Trace::new(&[0.0], &[0]),
        Err(Error::ZeroSize { packet: 1 })
    ));
    assert_eq!(
        Trace::new(&[2.0, -1.0, 2.0], &[7, 8, 9])
            .unwrap()
            .sizes()
            .unwrap(),
        [8, 7, 9]
    );
}
