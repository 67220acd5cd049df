//! Captures written byte by byte, and seeded traffic.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use traces::{Reader, Recording, Trace, Traffic};

pub const ETHERNET: u32 = 1;
pub const EPOCH: u64 = 1_700_000_000_000_000;

/// A time in microseconds, the length on the wire, and the bytes that were captured.
pub type Packet = (u64, u32, Vec<u8>);

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn pcap(link_type: u32, packets: &[Packet]) -> Vec<u8> {
    let mut file = words(&[0xa1b2_c3d4, 4 << 16 | 2, 0, 0, 128, link_type]);
    for (time, length, data) in packets {
        let [seconds, fraction] = [time / 1_000_000, time % 1_000_000].map(|part| part as u32);
        file.extend(words(&[seconds, fraction, data.len() as u32, *length]));
        file.extend(data);
    }
    file
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    let mut padded = bytes.to_vec();
    padded.resize(bytes.len().next_multiple_of(4), 0);
    padded
}

pub fn block(kind: u32, body: &[u8], options: &[(u32, &[u8])]) -> Vec<u8> {
    let mut body = padded(body);
    for (code, value) in options {
        body.extend(words(&[(value.len() as u32) << 16 | code]));
        body.extend(padded(value));
    }
    let length = 12 + body.len() as u32;
    [words(&[kind, length]), body, words(&[length])].concat()
}

/// A pcapng section that begins with Ethernet interfaces of these names.
pub fn section(names: &[&str]) -> Vec<u8> {
    let mut file = block(0x0a0d_0d0a, &words(&[0x1a2b_3c4d, 1, !0, !0]), &[]);
    for name in names {
        file.extend(block(1, &words(&[ETHERNET, 0]), &[(2, name.as_bytes())]));
    }
    file
}

pub fn packet_block(
    interface: u32,
    (time, length, data): &Packet,
    options: &[(u32, &[u8])],
) -> Vec<u8> {
    let header = words(&[
        interface,
        (time >> 32) as u32,
        *time as u32,
        data.len() as u32,
        *length,
    ]);
    block(6, &[header, data.clone()].concat(), options)
}

/// An Ethernet header between two stations, of which 255 is everyone.
pub fn ethernet(from: u8, to: u8, ether_type: u16) -> Vec<u8> {
    let mac = |station| {
        if station == 255 {
            [255; 6]
        } else {
            [2, 0, 0, 0, 0, station]
        }
    };
    [&mac(to)[..], &mac(from), &ether_type.to_be_bytes()].concat()
}

/// An IPv4 header from 10.0.0.`from` to 10.0.1.`to`.
pub fn ipv4(from: u8, to: u8, protocol: u8) -> Vec<u8> {
    vec![
        0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, protocol, 0, 0, 10, 0, 0, from, 10, 0, 1, to,
    ]
}

/// The first 14 bytes of a TCP header of this length.
pub fn tcp(ports: [u16; 2], length: u8) -> Vec<u8> {
    [
        &ports[0].to_be_bytes()[..],
        &ports[1].to_be_bytes(),
        &[0; 8],
        &[(length / 4) << 4, 0x10],
    ]
    .concat()
}

/// The headers of a TCP segment with timestamps, which are 66 bytes on the wire.
pub fn segment(from: u8, to: u8) -> Vec<u8> {
    [
        ethernet(from, to, 0x0800),
        ipv4(from, to, 6),
        tcp([40_000, 443], 32),
    ]
    .concat()
}

/// Packets 1 ms apart, each with its length and bytes.
pub fn paced(frames: impl IntoIterator<Item = (u32, Vec<u8>)>) -> Vec<Packet> {
    (0..)
        .zip(frames)
        .map(|(index, (length, data))| (EPOCH + 1000 * index, length, data))
        .collect()
}

pub fn repaired(reader: Reader, file: &[u8]) -> Traffic {
    reader
        .read(file)
        .unwrap()
        .finish()
        .unwrap()
        .repair()
        .unwrap()
}

pub fn repaired_trace(times: &[f64], sizes: &[u32]) -> Traffic {
    Recording::from(Trace::new(times, sizes).unwrap())
        .repair()
        .unwrap()
}

pub fn kinds(traffic: &Traffic) -> Vec<&'static str> {
    traffic
        .findings()
        .iter()
        .map(|finding| finding.kind())
        .collect()
}

pub fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn poisson(random: &mut ChaCha8Rng, packets: usize, mean_gap: f64) -> Vec<f64> {
    let mut time = 0.0;
    let mut next = || {
        time += mean_gap * random.sample::<f64, _>(rand_distr::Exp1);
        time
    };
    (0..packets).map(|_| next()).collect()
}

pub fn mixed_sizes(random: &mut ChaCha8Rng, packets: usize) -> Vec<u32> {
    (0..packets)
        .map(|_| [66, 66, 590, 1514][random.random_range(0..4)])
        .collect()
}

/// The times as a clock with this tick shows them, in whole microseconds.
pub fn on_clock(times: &[f64], tick: f64) -> Vec<f64> {
    times
        .iter()
        .map(|time| ((time / tick).floor() * tick * 1e6).round() / 1e6)
        .collect()
}
