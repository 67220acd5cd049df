//! Interfaces and directions, the headers that captures add, and the packets that they drop.

use traces::{Error, Flaw, Reader, Traffic};

use crate::support::{
    ETHERNET, Packet, block, ethernet, ipv4, paced, packet_block, pcap, repaired, section,
};

fn summary(traffic: &Traffic) -> Vec<(&str, usize)> {
    traffic
        .streams()
        .iter()
        .map(|stream| (stream.name().unwrap_or(""), stream.trace().packets()))
        .collect()
}

fn between(pairs: &[(u8, u8)]) -> Traffic {
    let packets = paced(
        pairs
            .iter()
            .map(|&(from, to)| (100, ethernet(from, to, 0x0806))),
    );
    repaired(Reader::new(), &pcap(ETHERNET, &packets))
}

#[test]
fn two_stations_are_two_directions_and_more_are_a_lan() {
    let talk = [(1, 2), (1, 2), (2, 1)].repeat(100);
    let names = ["from 02:00:00:00:00:01", "from 02:00:00:00:00:02"];
    assert_eq!(summary(&between(&talk)), [(names[0], 200), (names[1], 100)]);
    // The switch between them announces itself, and one end asks for an address.
    let with_multicasts = [&[(9, 255), (2, 255)], &talk[..]].concat();
    assert_eq!(
        summary(&between(&with_multicasts)),
        [(names[0], 201), (names[1], 101)]
    );

    let chatter = Vec::from_iter((3..40).map(|station| (station, 255)));
    for lan in [
        [&talk[..], &[(3, 1)]].concat(),
        [&talk[..], &chatter].concat(),
        vec![(1, 2); 9],
        vec![(0, 0); 9],
    ] {
        assert_eq!(summary(&between(&lan)), [("", lan.len())]);
    }
}

#[test]
fn cooked_headers_give_directions_and_are_not_on_the_wire() {
    let first = |kind: u8| {
        [
            vec![0, kind, 0, 1, 0, 6],
            vec![0; 8],
            vec![8, 0],
            ipv4(1, 2, 6),
        ]
        .concat()
    };
    let file = pcap(113, &paced([0, 1, 4].map(|kind| (1516, first(kind)))));
    assert_eq!(
        traces::read(&file[..]).unwrap().trace().bytes(),
        Some(3 * 1516)
    );
    let traffic = repaired(Reader::new(), &file);
    assert_eq!(summary(&traffic), [("inbound", 2), ("outbound", 1)]);
    assert_eq!(traffic.streams()[1].trace().sizes().unwrap(), [1514]);

    // A tunnel has no link header.
    let second = |device: u8| {
        [
            vec![8, 0, 0, 0, 0, 0, 0, device, 0xff, 0xfe, 4, 0],
            vec![0; 8],
        ]
        .concat()
    };
    let traffic = repaired(
        Reader::new(),
        &pcap(276, &paced([7, 3, 7].map(|device| (1420, second(device))))),
    );
    assert_eq!(
        summary(&traffic),
        [("device 3, outbound", 1), ("device 7, outbound", 2)]
    );
    assert_eq!(
        traffic.clone().only(0).unwrap().streams()[0]
            .trace()
            .bytes(),
        Some(1400)
    );
    assert!(traffic.only(2).is_none());
}

fn packets(count: usize) -> Vec<Packet> {
    paced(vec![(100, Vec::new()); count])
}

#[test]
fn an_interface_keeps_its_number_through_the_sections() {
    let with_packets = |names: &[&str], interfaces: &[u32]| {
        let blocks = interfaces
            .iter()
            .zip(packets(9))
            .flat_map(|(&interface, packet)| packet_block(interface, &packet, &[]));
        Vec::from_iter(section(names).into_iter().chain(blocks))
    };
    let file = [
        with_packets(&["eth0", "eth0"], &[0, 1]),
        with_packets(&["wlan0", "eth0"], &[0, 0, 0, 1]),
    ]
    .concat();
    let expected = [
        ("interface 0 (eth0)", 2),
        ("interface 1 (eth0)", 1),
        ("interface 2 (wlan0)", 3),
    ];
    assert_eq!(summary(&repaired(Reader::new(), &file)), expected);
    assert_eq!(
        summary(&repaired(Reader::new().with_interface(2), &file)),
        [("", 3)]
    );
    let missing = Reader::new()
        .with_interface(3)
        .read(&file[..])
        .unwrap()
        .finish();
    assert!(matches!(
        missing,
        Err(Error::NoSuchInterface { wanted: 3, .. })
    ));
}

#[test]
fn drops_are_counted_once_however_they_are_reported() {
    let dropped = |by_packet: u64, statistics: &[[u64; 2]]| {
        let mut file = section(&["eth0"]);
        file.extend(
            packets(5)
                .iter()
                .flat_map(|packet| packet_block(0, packet, &[(4, &by_packet.to_le_bytes())])),
        );
        for [interface, system] in statistics {
            file.extend(block(
                5,
                &[0; 12],
                &[(5, &interface.to_le_bytes()), (7, &system.to_le_bytes())],
            ));
        }
        repaired(Reader::new(), &file)
            .findings()
            .first()
            .map(|finding| match finding.flaw() {
                Flaw::CaptureDrops {
                    dropped,
                    captured: 5,
                    ..
                } => *dropped,
                other => panic!("{other:?}"),
            })
    };
    assert_eq!(dropped(0, &[[0, u64::MAX]]), None);
    assert_eq!(dropped(2, &[]), Some(10));
    assert_eq!(dropped(0, &[[1, 2], [3, 4]]), Some(7));
    assert_eq!(dropped(2, &[[4, 6]]), Some(10));
}

#[test]
fn an_erf_record_has_its_own_length_port_and_losses() {
    let record = |kind: u8, port: u8, lost: u8| {
        let extension = if kind & 0x80 == 0 {
            vec![]
        } else {
            vec![0x11; 8]
        };
        (
            200,
            [
                vec![0; 8],
                vec![kind, port, 0, 40, 0, lost, 0, 64],
                extension,
                vec![0; 2],
                ethernet(1, 2, 0x0806),
            ]
            .concat(),
        )
    };
    let file = pcap(
        197,
        &paced([record(2, 0, 0), record(0x82, 1, 3), record(27, 0, 0)]),
    );
    assert_eq!(
        traces::read(&file[..]).unwrap().trace().sizes().unwrap(),
        [64, 64]
    );
    let traffic = repaired(Reader::new(), &file);
    assert_eq!(summary(&traffic), [("device 0", 1), ("device 1", 1)]);
    assert!(
        traffic.findings()[1]
            .to_string()
            .starts_with("3 of 5 packets are missing")
    );
}
