use std::collections::VecDeque;

use phph1n::{Error, PhaseType, Queue, Replay};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{assert_close, seeded};

/// The waits of the accepted packets, from a list of those present.
fn obvious_waits(times: &[f64], sizes: &[f64], capacity: usize) -> Vec<f64> {
    let (mut present, mut waits) = (VecDeque::<f64>::new(), Vec::new());
    for (&time, size) in times.iter().zip(sizes) {
        present.retain(|&departure| departure > time);
        if present.len() < capacity {
            let start = present.back().copied().unwrap_or(time);
            waits.push(start - time);
            present.push_back(start + size);
        }
    }
    waits
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_bellcore_trace_needs_22_times_the_renewal_models_buffer() {
    let path = std::env::var("TELETRAFFIC_DATA").unwrap() + "/traces/BC-pAug89-first100k.TL";
    let text = std::fs::read_to_string(path).unwrap();
    let numbers: Vec<f64> = text
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    let (times, sizes): (Vec<f64>, Vec<f64>) =
        numbers.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
    let gaps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    // The losses are those of a replay in exact fractions.
    let rows = [
        (3e6, [7137, 3646, 1471, 623, 146], 223, 10),
        (5e6, [917, 152, 0, 0, 0], 23, 6),
    ];
    for (bits_per_second, lost, by_replay, by_model) in rows {
        let replay = Replay::new(&times, &sizes, bits_per_second / 8.0).unwrap();
        assert_eq!(
            [10, 20, 50, 100, 200].map(|capacity| replay.run(capacity).unwrap().lost()),
            lost
        );
        assert_eq!(
            replay.smallest_capacity(1e-3).unwrap().capacity(),
            by_replay
        );
        let service = PhaseType::from_samples(&sizes)
            .unwrap()
            .scaled(8.0 / bits_per_second)
            .unwrap();
        let model = Queue::new(PhaseType::from_samples(&gaps).unwrap(), service, 1).unwrap();
        assert_eq!(model.smallest_capacity(1e-3).unwrap().capacity(), by_model);
    }
}

#[test]
fn evenly_spaced_packets_fill_the_link() {
    let times: Vec<f64> = (0..=1000).map(f64::from).collect();
    let replay = Replay::new(&times, &[1.0; 1001], 1.0).unwrap();
    assert_eq!(replay.run(1).unwrap().lost(), 0);
    assert_close(replay.highest_load(1, 0.01).unwrap(), 1.001, 2e-6);
}

#[test]
fn bad_traces_are_named() {
    assert!(matches!(
        Replay::new(&[], &[], 1.0),
        Err(Error::TraceLength { .. })
    ));
    assert!(matches!(
        Replay::new(&[0.0], &[1.0, 1.0], 1.0),
        Err(Error::TraceLength { .. })
    ));
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(matches!(
            Replay::new(&[0.0, bad], &[1.0; 2], 1.0),
            Err(Error::InvalidTime { index: 1, .. })
        ));
        assert!(matches!(
            Replay::new(&[0.0; 2], &[1.0, bad], 1.0),
            Err(Error::InvalidSize { index: 1, .. })
        ));
        assert!(matches!(
            Replay::new(&[0.0], &[1.0], bad),
            Err(Error::NotPositive { .. })
        ));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_replay_matches_the_obvious_one(packets in vec((0..6_u8, 1..9_u8), 1..200), capacity in 1..12_usize) {
        let mut time = -50.0;
        let times: Vec<f64> = packets.iter().map(|packet| { time += f64::from(packet.0); time }).collect();
        let sizes: Vec<f64> = packets.iter().map(|packet| f64::from(packet.1) / 2.0).collect();
        let replay = Replay::new(&times, &sizes, 1.0).unwrap();
        let (outcome, mut waits) = (replay.run(capacity).unwrap(), obvious_waits(&times, &sizes, capacity));
        waits.sort_by(f64::total_cmp);
        prop_assert_eq!(outcome.lost(), times.len() - waits.len());
        prop_assert_eq!(outcome.mean_wait(), waits.iter().sum::<f64>() / waits.len() as f64);
        prop_assert_eq!(outcome.longest_wait(), waits[waits.len() - 1]);
        prop_assert_eq!(replay.wait_quantile(capacity, 0.5).unwrap(), waits[(waits.len() - 1) / 2]);
        let meets = |capacity: &usize| replay.run(*capacity).unwrap().loss_probability() <= 0.05;
        prop_assert_eq!(replay.smallest_capacity(0.05).unwrap().capacity(), (1..).find(meets).unwrap());
    }
}

#[test]
fn rounding_does_not_decide_a_tie() {
    for start in [0.0, 86_400.0] {
        let times: Vec<f64> = (0..10_000)
            .map(|packet| start + f64::from(packet) * 0.01)
            .collect();
        let replay = Replay::new(&times, &[1250.0; 10_000], 125_000.0).unwrap();
        assert_eq!(replay.run(1).unwrap().lost(), 0);
        assert_eq!(
            replay.with_rate(124_999.99).unwrap().run(1).unwrap().lost(),
            5000
        );
    }
}
