//! A sound trace gets no finding.

use std::fs::File;
use std::path::Path;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::support::{mixed_sizes, on_clock, poisson, random, repaired_trace};

const PACKETS: usize = 4000;

/// Bursts that start at these times, each with so many packets at this distance.
fn bursts(starts: impl IntoIterator<Item = (f64, u32)>, gap: f64) -> Vec<f64> {
    let burst = |(start, packets): (f64, u32)| {
        (0..packets).map(move |packet| start + gap * f64::from(packet))
    };
    starts.into_iter().flat_map(burst).take(PACKETS).collect()
}

fn sources(random: &mut ChaCha8Rng) -> Vec<(&'static str, Vec<f64>)> {
    let frames = |period: f64, gap: f64, random: &mut ChaCha8Rng| {
        bursts(
            (0..).map(|frame| (period * f64::from(frame), random.random_range(20..200))),
            gap,
        )
    };
    let batches = |mean_gap: f64, gap: f64, random: &mut ChaCha8Rng| {
        let starts = poisson(random, PACKETS, mean_gap);
        bursts(
            starts
                .into_iter()
                .map(|start| (start, random.random_range(1..20))),
            gap,
        )
    };
    let mut time = 0.0;
    let pareto = (0..PACKETS).map(|_| {
        time += 0.01 * random.random::<f64>().powf(-1.0 / 1.3);
        time
    });
    vec![
        ("Pareto gaps", pareto.collect()),
        ("slow Poisson", poisson(random, PACKETS, 2.0)),
        ("Poisson at 10 Gbps", poisson(random, PACKETS, 3e-6)),
        (
            "paced",
            (0..PACKETS).map(|packet| 1e-3 * packet as f64).collect(),
        ),
        (
            "paced with jitter",
            (0..PACKETS)
                .map(|packet| 1e-3 * (packet as f64 + 0.2 * random.random::<f64>()))
                .collect(),
        ),
        (
            "ten at once each millisecond",
            bursts((0..).map(|turn| (1e-3 * f64::from(turn), 10)), 0.0),
        ),
        ("batches at once", batches(1e-3, 0.0, random)),
        ("trains", batches(1e-2, 12e-6, random)),
        ("frames at once, 25 a second", frames(0.04, 0.0, random)),
        (
            "frames at once, 60 a second",
            frames(1.0 / 60.0, 0.0, random),
        ),
        ("paced frames", frames(1.0 / 30.0, 1.2e-4, random)),
        (
            "a burst every ten seconds",
            bursts((0..).map(|turn| (10.0 * f64::from(turn), 500)), 1e-5),
        ),
    ]
}

#[test]
fn seeded_sources_have_no_findings_on_any_link() {
    for seed in 0..20 {
        let random = &mut random(seed);
        for (name, times) in sources(random) {
            let times = on_clock(&times, 1e-6);
            for sizes in [vec![1514; PACKETS], mixed_sizes(random, PACKETS)] {
                let traffic = repaired_trace(&times, &sizes);
                assert_eq!(traffic.findings(), [], "{name}, seed {seed}");
                let mean_rate = 8.0 * f64::from(sizes.iter().sum::<u32>()) / times[PACKETS - 1];
                for load in [0.01, 0.5, 0.8, 1.0] {
                    assert_eq!(
                        traffic.findings_on(mean_rate / load),
                        [],
                        "{name}, seed {seed}, load {load}"
                    );
                }
            }
        }
    }
}

#[test]
#[ignore = "needs TELETRAFFIC_DATA"]
fn the_public_data_show_only_their_interfaces() {
    let folder = std::env::var_os("TELETRAFFIC_DATA").expect("TELETRAFFIC_DATA is set");
    for (name, streams) in [
        ("traces/BC-pAug89-first100k.TL", 1),
        ("traces/DEC-PKT-1-UDP-first200k-times.txt.gz", 1),
        ("traces/AzureLLMInferenceTrace_code.csv", 1),
        ("captures/example-headers.pcap", 1),
        ("captures/microsecs_big_endian.pcap", 1),
        ("captures/nanosecs.pcap", 1),
        ("captures/nanosecs_big_endian.pcap", 1),
        ("captures/test001_le.pcapng", 1),
        ("captures/test008_le.pcapng", 2),
        ("captures/test008_be.pcapng", 2),
        ("captures/many_interfaces-1.pcapng", 3),
    ] {
        let file = File::open(Path::new(&folder).join(name)).unwrap();
        let traffic = traces::read(file).unwrap().repair().unwrap();
        assert_eq!(traffic.streams().len(), streams, "{name}");
        for link in [3e6, 1e7, 1e8, 1e9] {
            let kinds = Vec::from_iter(
                traffic
                    .findings_on(link)
                    .iter()
                    .map(|finding| finding.kind()),
            );
            assert_eq!(
                kinds,
                Vec::from_iter((streams > 1).then_some("several_streams")),
                "{name}"
            );
        }
    }
}
