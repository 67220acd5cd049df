use rand::RngExt;
use traces::{Flaw, Reader, Traffic};

use crate::support::{
    ETHERNET, ethernet, ipv4, kinds, paced, pcap, random, repaired, segment, tcp,
};

fn with_frames(reader: Reader, headers: &[u8], lengths: impl IntoIterator<Item = u32>) -> Traffic {
    let packets = paced(lengths.into_iter().map(|length| (length, headers.to_vec())));
    repaired(reader, &pcap(ETHERNET, &packets))
}

fn sizes(traffic: &Traffic) -> &[u32] {
    traffic.streams()[0].trace().sizes().unwrap()
}

#[test]
fn frames_are_cut_at_the_mtu_that_they_show() {
    let ipv6 = [&[0x60, 0, 0, 0, 0, 0, 6, 64][..], &[1; 32]].concat();
    let tagged = [
        ethernet(1, 2, 0x8100),
        vec![0, 5, 8, 0],
        ipv4(1, 2, 6),
        tcp([1, 2], 20),
    ]
    .concat();
    let udp = [ethernet(1, 2, 0x0800), ipv4(1, 2, 17), vec![0; 8]].concat();
    for (headers, length, full, most) in [
        (segment(1, 2), 66, 1514, 44),
        (segment(1, 2), 66, 1514, 4),
        (segment(1, 2), 66, 1434, 40),
        (segment(1, 2), 66, 9014, 7),
        (ethernet(1, 2, 0x0800), 54, 1514, 44),
        (tagged, 58, 1518, 44),
        (
            [ethernet(1, 2, 0x86dd), ipv6, tcp([1, 2], 32)].concat(),
            86,
            1514,
            44,
        ),
        (udp, 42, 1294, 10),
    ] {
        let counts = Vec::from_iter((0..200).map(|frame| 1 + frame % most));
        let traffic = with_frames(
            Reader::new(),
            &headers,
            counts.iter().map(|count| length + count * (full - length)),
        );
        assert_eq!(kinds(&traffic), ["offloaded"], "{full}");
        assert_eq!(
            sizes(&traffic),
            vec![full; counts.iter().sum::<u32>() as usize]
        );
    }
}

#[test]
fn frames_that_no_wire_carries_are_cut_whatever_their_lengths() {
    let traffic = with_frames(Reader::new(), &segment(1, 2), [66 + 16_384, 66, 66 + 1449]);
    let expected = [&[1514; 11][..], &[66 + 456, 66, 1515]].concat();
    assert_eq!(sizes(&traffic), expected);
}

#[test]
fn jumbo_frames_are_kept_unless_an_mtu_is_given() {
    let random = &mut random(1);
    let any = Vec::from_iter((0..500).map(|_| random.random_range(66..=9014)));
    for lengths in [
        vec![9014; 50],
        [9014, 66, 4162, 8258].repeat(20),
        vec![1564; 50],
        any,
    ] {
        let traffic = with_frames(Reader::new(), &segment(1, 2), lengths.clone());
        assert_eq!((kinds(&traffic), sizes(&traffic)), (vec![], &lengths[..]));
    }
    let cut = with_frames(
        Reader::new().with_mtu(4000).unwrap(),
        &segment(1, 2),
        [9014],
    );
    assert_eq!(sizes(&cut), [4014, 4014, 1118]);
    assert!(Reader::new().with_mtu(60).is_err() && Reader::new().with_ingress(f64::NAN).is_err());
}

#[test]
fn segments_arrive_at_the_ingress_rate_among_other_packets() {
    let reader = Reader::new().with_ingress(8.0 * 1514.0 / 600e-6).unwrap();
    let traffic = with_frames(reader, &segment(1, 2), [66 + 3 * 1448, 66]);
    let trace = traffic.streams()[0].trace();
    assert_eq!(Vec::from_iter(trace.times()), [0.0, 600e-6, 1e-3, 1.2e-3]);
    assert_eq!(sizes(&traffic), [1514, 1514, 66, 1514]);
}

#[test]
fn a_table_is_cut_only_where_its_sizes_are_whole_segments() {
    let table = |size: fn(u32) -> u32| {
        String::from_iter(
            (0..100).map(|row| format!("{} {}\n", 1e-5 * f64::from(row * row), size(row))),
        )
    };
    let offloaded = repaired(
        Reader::new(),
        table(|row| 66 + 1448 * (1 + row % 9)).as_bytes(),
    );
    assert!(matches!(
        offloaded.findings()[0].flaw(),
        Flaw::Offloaded {
            segments: 484,
            mtu: 1500,
            ..
        }
    ));
    assert_eq!(
        repaired(
            Reader::new(),
            table(|row| 1000 + row * 7919 % 60_000).as_bytes()
        )
        .findings(),
        []
    );
}

#[test]
fn without_repairs_a_flaw_is_named_and_left() {
    let traffic = with_frames(
        Reader::new().without_repairs(),
        &segment(1, 2),
        [66 + 44 * 1448],
    );
    assert!(
        !traffic.findings()[0].is_repaired()
            && traffic.findings()[0].to_string().ends_with("not repaired")
    );
    assert_eq!(sizes(&traffic), [63_778]);
}
