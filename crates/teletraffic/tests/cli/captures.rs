//! pcap and pcapng files, written here byte by byte.

use crate::support::{Call, gzip, teletraffic};

const EPOCH: u32 = 1_700_000_000;

#[derive(Clone, Copy)]
enum Order {
    Little,
    Big,
}

impl Order {
    fn bytes<const N: usize>(self, mut little: [u8; N]) -> [u8; N] {
        if let Self::Big = self {
            little.reverse();
        }
        little
    }

    fn words(self, words: &[u32]) -> Vec<u8> {
        words
            .iter()
            .flat_map(|word| self.bytes(word.to_le_bytes()))
            .collect()
    }

    fn halves(self, halves: [u16; 2]) -> Vec<u8> {
        halves
            .iter()
            .flat_map(|half| self.bytes(half.to_le_bytes()))
            .collect()
    }

    /// Packets as (seconds, fraction, length on the wire), each cut to 4 bytes.
    fn pcap(self, magic: u32, packets: &[(u32, u32, u32)]) -> Vec<u8> {
        let mut file = [
            self.words(&[magic]),
            self.halves([2, 4]),
            self.words(&[0, 0, 4, 1]),
        ]
        .concat();
        for &(seconds, fraction, length) in packets {
            file.extend(self.words(&[seconds, fraction, 4, length, 0]));
        }
        file
    }

    fn block(self, kind: u32, body: &[Vec<u8>]) -> Vec<u8> {
        let length = 12 + body.concat().len() as u32;
        [
            self.words(&[kind, length]),
            body.concat(),
            self.words(&[length]),
        ]
        .concat()
    }

    fn section(self) -> Vec<u8> {
        self.block(
            0x0a0d_0d0a,
            &[
                self.words(&[0x1a2b_3c4d]),
                self.halves([1, 0]),
                vec![0xff; 8],
            ],
        )
    }

    fn interface(self, resolution: u8, offset: i64) -> Vec<u8> {
        let offset = self.bytes(offset.to_le_bytes()).to_vec();
        let options = [
            self.halves([9, 1]),
            vec![resolution, 0, 0, 0],
            self.halves([14, 8]),
            offset,
            vec![0; 4],
        ];
        self.block(
            1,
            &[self.halves([1, 0]), self.words(&[4]), options.concat()],
        )
    }

    fn packet(self, interface: u32, ticks: u64, length: u32) -> Vec<u8> {
        self.block(
            6,
            &[self.words(&[interface, (ticks >> 32) as u32, ticks as u32, 4, length, 0])],
        )
    }
}

fn inspect(file: &[u8]) -> Call {
    teletraffic("inspect -").stdin(file)
}

fn assert_totals(call: Call, packets: u64, bytes: u64, duration: f64) {
    let result = call.json();
    assert!(
        result["packets"] == packets
            && result["bytes"] == bytes
            && result["duration_s"] == duration,
        "{result}"
    );
}

fn two_interfaces(order: Order) -> Vec<u8> {
    [
        order.section(),
        order.interface(9, 0),
        order.interface(0x80 | 10, EPOCH.into()),
        order.packet(0, u64::from(EPOCH) * 1_000_000_000 + 1, 100),
        order.block(0xbad, &[order.words(&[1, 2])]),
        order.packet(1, 512, 200),
        order.packet(1, 1024, 400),
    ]
    .concat()
}

#[test]
fn pcap_keeps_every_digit_and_the_length_on_the_wire() {
    for order in [Order::Little, Order::Big] {
        for (magic, duration) in [(0xa1b2_c3d4, 3e-6), (0xa1b2_3c4d, 3e-9)] {
            let file = order.pcap(magic, &[(EPOCH, 999_001, 1500), (EPOCH, 999_004, 64)]);
            assert_totals(inspect(&file), 2, 1564, duration);
            assert_totals(inspect(&gzip(&file)), 2, 1564, duration);
        }
    }
}

#[test]
fn each_interface_has_its_own_clock() {
    for order in [Order::Little, Order::Big] {
        let file = two_interfaces(order);
        assert_totals(inspect(&file), 3, 700, 0.999_999_999);
        assert!(inspect(&file).succeeds().stderr.contains("--interface"));
        assert_totals(inspect(&file).arg("--interface=1"), 2, 600, 0.5);
        inspect(&file)
            .arg("--interface=2")
            .fails_with(&["--interface", "2 on interface 1"]);
    }
}

#[test]
fn a_new_section_may_change_the_byte_order_and_use_the_old_packet_block() {
    let big = Order::Big;
    let old_packet = big.block(2, &[big.halves([0, 7]), big.words(&[0, 2500, 4, 50, 0])]);
    let file = [
        two_interfaces(Order::Little),
        big.section(),
        big.interface(3, EPOCH.into()),
        old_packet,
    ]
    .concat();
    assert_totals(inspect(&file), 4, 750, 2.499_999_999);
}

#[test]
fn packets_out_of_order_are_sorted_with_a_warning() {
    let file = Order::Little.pcap(
        0xa1b2_c3d4,
        &[(EPOCH + 2, 0, 64), (EPOCH, 0, 64), (EPOCH + 3, 0, 64)],
    );
    assert!(
        inspect(&file)
            .succeeds()
            .stderr
            .contains("out of order (1 of 3)")
    );
    assert_eq!(inspect(&file).json()["gaps"]["max"], 2.0);
}

#[test]
fn a_capture_cut_short_is_named_as_such() {
    let pcap = Order::Little.pcap(0xa1b2_c3d4, &[(0, 0, 64), (1, 0, 64), (2, 0, 64)]);
    for file in [pcap, two_interfaces(Order::Big)] {
        for missing in [1, 10, 19] {
            let printed = inspect(&file[..file.len() - missing]).succeeds();
            assert!(
                printed.stderr.contains("cut short after packet 2"),
                "{printed:?}"
            );
        }
        inspect(&file[..20]).fails_with(&["cut short"]);
    }
    let long = gzip(&Order::Little.pcap(
        0xa1b2_c3d4,
        &(0..9000).map(|second| (second, 0, 64)).collect::<Vec<_>>(),
    ));
    assert!(
        inspect(&long[..long.len() / 2])
            .succeeds()
            .stderr
            .contains("cut short")
    );
}

#[test]
fn what_cannot_be_used_is_refused() {
    let order = Order::Little;
    let after_interface = |block: Vec<u8>| [order.section(), order.interface(6, 0), block].concat();
    inspect(&after_interface(order.block(3, &[order.words(&[64, 0])])))
        .fails_with(&["without time stamps"]);
    inspect(&after_interface(Vec::new())).fails_with(&["no packets"]);
    for block in [
        order.packet(1, 0, 64),
        order.words(&[6, 0, 0]),
        order.words(&[6, u32::MAX, 0]),
        order.interface(127, 0),
    ] {
        inspect(&after_interface(block)).fails_with(&["damaged"]);
    }
    let huge = [
        order.pcap(0xa1b2_c3d4, &[(0, 0, 64)]),
        order.words(&[0, 0, u32::MAX, 64]),
    ]
    .concat();
    inspect(&huge).fails_with(&["damaged after packet 1"]);
    teletraffic("fit -")
        .stdin(huge)
        .fails_with(&["packet capture"]);
}
