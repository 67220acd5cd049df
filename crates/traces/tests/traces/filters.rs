use traces::{Error, Filter, Protocol, Reader, Warning};

use crate::support::{ETHERNET, ethernet, ipv4, paced, pcap, segment, tcp};

/// Packet n has 2ⁿ bytes, so the sum of the sizes tells which were kept.
fn capture() -> Vec<u8> {
    let tags = vec![0, 7, 0x81, 0, 0, 9, 8, 0];
    let address = |last: u8| [&[0x20, 1, 0x0d, 0xb8][..], &[0; 11], &[last]].concat();
    let hop_by_hop = vec![6, 0, 1, 4, 0, 0, 0, 0];
    let frames = [
        segment(1, 2),
        segment(2, 1),
        [
            ethernet(1, 2, 0x88a8),
            tags,
            ipv4(3, 2, 17),
            vec![0, 53, 4, 0],
        ]
        .concat(),
        [
            ethernet(3, 2, 0x86dd),
            vec![0x60, 0, 0, 0, 0, 0, 0, 64],
            address(1),
            address(2),
            hop_by_hop,
            tcp([443, 9], 20),
        ]
        .concat(),
        ethernet(1, 255, 0x0806),
    ];
    pcap(ETHERNET, &paced((0..).map(|power| 1 << power).zip(frames)))
}

fn kept(filter: Filter, file: &[u8]) -> u64 {
    match Reader::new()
        .with_filter(filter)
        .read(file)
        .unwrap()
        .finish()
    {
        Err(Error::NoMatch { .. }) => 0,
        other => other.unwrap().trace().bytes().unwrap(),
    }
}

fn source(text: &str) -> Filter {
    Filter::new().with_source(text.parse().unwrap())
}

#[test]
fn each_rule_keeps_its_packets() {
    for (filter, expected) in [
        (Filter::new(), 0b11111),
        (source("10.0.0.1"), 0b00001),
        (source("10.0.0.2/31"), 0b00110),
        (source("0.0.0.0/0"), 0b00111),
        (source("2001:db8::/32"), 0b01000),
        (source("02-00-00-00-00-01"), 0b10101),
        (
            source("10.0.0.1").with_source("10.0.0.3".parse().unwrap()),
            0b00101,
        ),
        (
            Filter::new().with_destination("10.0.1.2".parse().unwrap()),
            0b00101,
        ),
        (Filter::new().with_port(443), 0b01011),
        (Filter::new().with_port(443).with_protocol(Protocol::UDP), 0),
        (Filter::new().with_protocol("UDP".parse().unwrap()), 0b00100),
        (Filter::new().with_vlan(7), 0b00100),
        (Filter::new().with_vlan(9), 0b00100),
    ] {
        assert_eq!(kept(filter.clone(), &capture()), expected, "{filter:?}");
    }
    for text in ["", "10.0.0", "10.0.0.0/33", "host", "02:00:00:00:00"] {
        assert!(text.parse::<traces::Address>().is_err(), "{text}");
    }
}

#[test]
fn packets_that_cannot_be_judged_are_reported() {
    let file = pcap(
        ETHERNET,
        &paced([(100, segment(1, 2)), (100, segment(1, 2)[..34].to_vec())]),
    );
    let reader = Reader::new()
        .with_filter(Filter::new().with_port(443))
        .read(&file[..])
        .unwrap();
    assert_eq!(
        reader.warnings(),
        [Warning::Unfiltered {
            unreadable: 1,
            packets: 2
        }]
    );
    let plain = Reader::new()
        .with_filter(source("10.0.0.1"))
        .read(&b"0 64\n1 64\n"[..])
        .unwrap();
    assert!(matches!(
        plain.finish(),
        Err(Error::NoMatch {
            packets: 2,
            unreadable: 2
        })
    ));
}

#[test]
fn flows_are_read_from_captures_and_tables() {
    let flows = |file: &[u8]| {
        let recording = Reader::new()
            .with_flows()
            .read(file)
            .unwrap()
            .finish()
            .unwrap();
        let flow = |packet| {
            recording
                .trace()
                .flow(packet)
                .map_or(String::new(), |flow| flow.to_string())
        };
        Vec::from_iter((0..recording.trace().packets()).map(flow))
    };
    assert_eq!(
        flows(&capture())[2..],
        [
            "10.0.0.3:53 > 10.0.1.2:1024 udp",
            "[2001:db8::1]:443 > [2001:db8::2]:9 tcp",
            ""
        ]
    );
    let table = "frame.time_epoch,frame.len,ip.src,ip.dst,tcp.srcport,tcp.dstport,udp.srcport,udp.dstport\n\
                 2,1,10.0.0.1,10.0.0.2,,,53,99\n1,2,10.0.0.1,10.0.0.3,80,98,,\n";
    assert_eq!(
        flows(table.as_bytes()),
        ["10.0.0.1:80 > 10.0.0.3:98", "10.0.0.1:53 > 10.0.0.2:99"]
    );
    assert_eq!(kept(Filter::new().with_port(98), table.as_bytes()), 2);
}
