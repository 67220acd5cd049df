//! The replay against a list of the packets present, on traffic full of ties.

use std::collections::VecDeque;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sizing::traces::Trace;
use sizing::{Buffer, LossCurve, Overhead, Question};

use crate::{bits, size, sources};

/// The link sends 300 bytes in a millisecond, and a size is a multiple of 100. Times are in thirds
/// of a millisecond here, which no decimal or binary number holds.
const RATE: f64 = 2.4e6;

/// The waits of the accepted packets, for pairs of a gap in milliseconds and hundreds of bytes.
fn obvious_waits(packets: &[(u32, u32)], overhead: u32, buffer: Buffer) -> Vec<u32> {
    let (mut present, mut waits, mut time) = (VecDeque::<(u32, u32)>::new(), Vec::new(), 0);
    for &(gap, size) in packets {
        time += 3 * gap;
        present.retain(|&(departure, _)| departure > time);
        let fits = match buffer {
            Buffer::Packets(capacity) => present.len() < capacity,
            Buffer::Bytes(bytes) => {
                u64::from(100 * (size + present.iter().map(|packet| packet.1).sum::<u32>()))
                    <= bytes
            }
            _ => unreachable!(),
        };
        if fits {
            let start = present.back().map_or(time, |last| last.0);
            present.push_back((start + size + overhead, size));
            waits.push(start - time);
        }
    }
    waits
}

fn trace(packets: &[(u32, u32)]) -> Trace {
    let times = packets.iter().scan(0, |time, packet| {
        *time += packet.0;
        Some(f64::from(*time) * 1e-3)
    });
    Trace::new(
        &times.collect::<Vec<_>>(),
        &Vec::from_iter(packets.iter().map(|packet| 100 * packet.1)),
    )
    .unwrap()
}

fn traffic() -> impl Strategy<Value = Vec<(u32, u32)>> {
    vec(
        (prop_oneof![Just(0), 0..4_u32, 4..14_u32], 1..9_u32),
        150..400,
    )
}

proptest! {
    #![proptest_config(Config { failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..Config::with_cases(100) })]

    #[test]
    fn loss_and_waits_are_the_obvious_ones(packets in traffic(), overhead in 0..2_u32, capacity in 1..8_usize, bytes in 100..4000_u64) {
        for buffer in [Buffer::Packets(capacity), Buffer::Bytes(bytes)] {
            let question = Question::loss(bits(RATE), buffer).map(|question| question.with_overhead(Overhead::bytes(100 * overhead)));
            let answer = size(&trace(&packets), question).streams.remove(0);
            let mut waits = obvious_waits(&packets, overhead, buffer);
            waits.sort_unstable();
            let lost = packets.len() - waits.len();
            prop_assert_eq!(answer.replay.loss_probability, lost as f64 / packets.len() as f64);
            prop_assert!(answer.recommended.loss_probability >= answer.replay.loss_probability);
            let mean = f64::from(waits.iter().sum::<u32>()) / waits.len() as f64;
            let [p99, longest] = [(99 * waits.len()).div_ceil(100), waits.len()].map(|rank| f64::from(waits[rank - 1]));
            let delay = answer.delay;
            for (found, thirds) in [(delay.mean_wait, mean), (delay.p99_wait, p99), (delay.longest_wait, longest)] {
                prop_assert!((3000.0 * found - thirds).abs() < 1e-9, "{found} is not {thirds}");
            }
        }
    }

    #[test]
    fn the_buffer_is_the_first_that_meets_the_target(packets in traffic(), target in prop_oneof![Just(0.0), 0.07..0.2]) {
        let sized = size(&trace(&packets), Question::buffer(bits(RATE), target));
        let meets = |buffer| (packets.len() - obvious_waits(&packets, 0, buffer).len()) as f64 <= target * packets.len() as f64;
        prop_assert_eq!(Some(sized.capacity), (1..).find(|&capacity| meets(Buffer::Packets(capacity))));
        prop_assert_eq!(sized.capacity_bytes, (100..).step_by(100).find(|&bytes| meets(Buffer::Bytes(bytes))));
        prop_assert!(sized.safe_capacity.unwrap() > sized.capacity && !sized.streams[0].is_extrapolated());
    }
}

#[test]
fn the_search_by_secants_ends_where_the_loss_meets_the_target() {
    let source = &sources::all()[7];
    let trace = source.trace(200_000, 1);
    let (link, target) = (source.link(&trace), 0.02);
    let question = Question::buffer(link, target);
    let curve = LossCurve::new(&trace, link, question.clone().unwrap()).unwrap();
    let sized = size(&trace, question);
    let (capacity, bytes) = (sized.capacity, sized.capacity_bytes.unwrap());
    for [enough, short] in [
        [capacity, capacity - 1].map(Buffer::Packets),
        [bytes, bytes - bytes / 200].map(Buffer::Bytes),
    ] {
        assert!(curve.loss(enough).unwrap() <= target && curve.loss(short).unwrap() > target);
    }
}
