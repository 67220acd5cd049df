//! Stray stamps, idle holes, coarse clocks, and the spacing of a link upstream.

use traces::{Flaw, Trace};

use crate::support::{kinds, mixed_sizes, on_clock, poisson, random, repaired_trace};

const PACKETS: usize = 5000;

fn repaired(times: &[f64]) -> traces::Traffic {
    repaired_trace(times, &vec![1500; times.len()])
}

#[test]
fn stray_stamps_are_dropped_on_either_side() {
    let clean = on_clock(&poisson(&mut random(1), PACKETS, 1e-3), 1e-6);
    let expected = Trace::from_times(&clean).unwrap();
    for strays in [&[-1e6][..], &[9e5], &[-3e5, -3e5 + 0.1, 4000.0], &[-60.0]] {
        let traffic = repaired(&[strays, &clean].concat());
        assert_eq!(kinds(&traffic), ["stray_stamps"], "{strays:?}");
        assert!(
            matches!(traffic.findings()[0].flaw(), Flaw::StrayStamps { packets, .. } if *packets == strays.len())
        );
        assert!(traffic.streams()[0].trace().gaps().eq(expected.gaps()));
    }
}

#[test]
fn holes_leave_the_rate_as_it_was_and_still_drain_a_queue() {
    let clean = poisson(&mut random(2), PACKETS, 1e-3);
    for holes in [&[5.0][..], &[3600.0], &[30.0, 86_400.0], &[600.0; 9]] {
        let stretch = PACKETS.div_ceil(holes.len() + 1);
        let delayed =
            |(packet, time): (usize, &f64)| time + holes[..packet / stretch].iter().sum::<f64>();
        let traffic = repaired(&Vec::from_iter(clean.iter().enumerate().map(delayed)));
        assert_eq!(kinds(&traffic), ["idle_hole"], "{holes:?}");
        let trace = traffic.streams()[0].trace();
        assert!(
            (trace.duration() / clean[PACKETS - 1] - 1.0).abs() < 2e-3,
            "{holes:?}"
        );
        assert_eq!(trace.times().last(), Some(trace.duration()));
        assert!(
            trace.ticks()[PACKETS - 1] as f64 / trace.ticks_per_second() as f64
                > holes.iter().sum()
        );
    }
}

#[test]
fn a_stray_stamp_does_not_hide_a_hole() {
    let mut times = poisson(&mut random(3), PACKETS, 1e-3);
    times[PACKETS / 2..]
        .iter_mut()
        .for_each(|time| *time += 100.0);
    times.push(-1.7e9);
    assert_eq!(kinds(&repaired(&times)), ["stray_stamps", "idle_hole"]);
}

#[test]
fn a_coarse_clock_gives_back_a_poisson_stream() {
    for (tick, per_tick) in [
        (1e-3, 90.0),
        (1e-2, 2.0),
        (1.0, 500.0),
        (4e-3, 10.0),
        (0.015_625, 30.0),
        (1.0 / 1024.0, 5.0),
        (1e-6, 3.0),
    ] {
        let times = on_clock(&poisson(&mut random(4), PACKETS, tick / per_tick), tick);
        let traffic = repaired(&times);
        assert_eq!(kinds(&traffic), ["coarse_stamps"], "{tick}");
        let stream = &traffic.streams()[0];
        // Exponential gaps are below their mean with probability 1 − 1/e; 0.03 is four deviations.
        let mean = stream.trace().duration() / PACKETS as f64;
        let short = stream.trace().gaps().filter(|&gap| gap < mean).count() as f64 / PACKETS as f64;
        assert!((short - 0.632).abs() < 0.03, "{tick}: {short}");
        assert_eq!(
            stream.at_once().unwrap().ticks(),
            Trace::from_times(&times).unwrap().ticks()
        );
    }
}

#[test]
fn a_paced_source_under_a_coarse_clock_stays_paced() {
    let times = Vec::from_iter((0..PACKETS).map(|packet| 97e-6 * packet as f64));
    let traffic = repaired(&on_clock(&times, 1e-3));
    let gaps = traffic.streams()[0].trace().gaps().take(PACKETS - 20);
    assert!(gaps.into_iter().all(|gap| (90e-6..101e-6).contains(&gap)));
}

/// The times at which a link of this rate has sent each packet.
fn departures(times: &[f64], sizes: &[u32], rate: f64, overhead: u32) -> Vec<f64> {
    let mut free = 0.0_f64;
    let depart = |(time, size): (&f64, &u32)| {
        free = free.max(*time) + 8.0 * f64::from(size + overhead) / rate;
        free
    };
    times.iter().zip(sizes).map(depart).collect()
}

#[test]
fn a_queue_upstream_matters_unless_its_link_is_faster() {
    for (seed, overhead, load) in [(1, 0, 0.4), (2, 24, 0.6), (3, 24, 0.9)] {
        let random = &mut random(seed);
        for (sizes, is_mixed) in [
            (mixed_sizes(random, PACKETS), true),
            (vec![1514; PACKETS], false),
        ] {
            let mean_gap = 8.0 * f64::from(sizes.iter().sum::<u32>()) / PACKETS as f64 / 1e8 / load;
            let times = departures(&poisson(random, PACKETS, mean_gap), &sizes, 1e8, overhead);
            let traffic = repaired_trace(&on_clock(&times, 1e-6), &sizes);
            let found = traffic.findings_on(1e8);
            let Flaw::BehindAQueue {
                bits_per_second,
                share,
                ..
            } = *found[0].flaw()
            else {
                panic!("{found:?}")
            };
            assert!(
                (bits_per_second / 1e8 - 1.0).abs() < 0.03 && (share - load).abs() < 0.1,
                "{found:?}"
            );
            assert_eq!(traffic.findings_on(5e7), []);
            // With equal sizes, a sender's timer would look the same.
            assert_eq!(traffic.findings_on(1e9).len(), usize::from(is_mixed));
        }
    }
}
