//! Seeded traffic whose long-run needs can be found by replaying much of it.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};
use sizing::Link;
use sizing::traces::Trace;

pub struct Source {
    pub name: &'static str,
    pub kind: &'static str,
    pub load: f64,
    arrivals: Arrivals,
    has_mixed_sizes: bool,
}

enum Arrivals {
    /// At Poisson times, with a geometric number of packets of this mean.
    Batches(f64),
    /// Two Poisson rates, each lasting an exponential time of this mean.
    Modulated([(f64, f64); 2]),
    /// A frame each unit of time, whose packets come at ten times the mean rate or more.
    Frames(fn(&mut ChaCha8Rng, usize) -> f64),
}

fn normal(random: &mut ChaCha8Rng) -> f64 {
    random.sample(StandardNormal)
}

pub fn all() -> Vec<Source> {
    use Arrivals::*;
    let source = |kind, name, load, has_mixed_sizes, arrivals| Source {
        name,
        kind,
        load,
        arrivals,
        has_mixed_sizes,
    };
    let frames =
        |name, load, sizes| source("periodic, uneven frames", name, load, false, Frames(sizes));
    vec![
        source("Poisson", "equal sizes", 0.5, false, Batches(1.0)),
        source("Poisson", "mixed sizes", 0.6, true, Batches(1.0)),
        source("Poisson", "mixed sizes", 0.85, true, Batches(1.0)),
        source("batch", "mean 5", 0.5, true, Batches(5.0)),
        source("batch", "mean 10", 0.4, false, Batches(10.0)),
        source("batch", "mean 20", 0.6, false, Batches(20.0)),
        source(
            "Markov-modulated",
            "rates 1 and 5",
            0.5,
            false,
            Modulated([(1.0, 80.0), (5.0, 10.0)]),
        ),
        source(
            "Markov-modulated",
            "rates 1 and 8",
            0.4,
            true,
            Modulated([(1.0, 200.0), (8.0, 15.0)]),
        ),
        source(
            "Markov-modulated",
            "on and off",
            0.5,
            false,
            Modulated([(0.0, 100.0), (1.0, 30.0)]),
        ),
        source(
            "periodic, equal frames",
            "500 packets",
            0.3,
            false,
            Frames(|_, _| 500.0),
        ),
        source(
            "periodic, equal frames",
            "80 packets of mixed sizes",
            0.6,
            true,
            Frames(|_, _| 80.0),
        ),
        frames("uniform from 200 to 600", 0.3, |random, _| {
            random.random_range(200.0..600.0)
        }),
        frames("normal, 300 ± 75", 0.4, |random, _| {
            300.0 + 75.0 * normal(random)
        }),
        frames("lognormal, 150 and σ = 0.25", 0.3, |random, _| {
            150.0 * (0.25 * normal(random)).exp()
        }),
        frames("lognormal, 400 and σ = 0.4", 0.3, |random, _| {
            400.0 * (0.4 * normal(random)).exp()
        }),
        frames(
            "each tenth five times the rest, ± 10%",
            0.3,
            |random, frame| {
                (if frame % 10 == 0 { 500.0 } else { 100.0 }) * (1.0 + 0.1 * normal(random))
            },
        ),
    ]
}

impl Source {
    pub fn trace(&self, packets: usize, seed: u64) -> Trace {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let exponential = |random: &mut ChaCha8Rng| -> f64 { random.sample(Exp1) };
        let (mut times, mut time, mut step) = (Vec::new(), 0.0, 0);
        while times.len() < packets {
            match self.arrivals {
                Arrivals::Batches(mean) => {
                    time += exponential(random);
                    times.push(time);
                    while random.random_bool(1.0 - 1.0 / mean) {
                        times.push(time);
                    }
                }
                Arrivals::Modulated(regimes) => {
                    let (rate, length) = regimes[step % 2];
                    let end = time + length * exponential(random);
                    while time < end {
                        time = end.min(time + exponential(random) / rate);
                        times.extend((time < end).then_some(time));
                    }
                }
                Arrivals::Frames(size) => {
                    let packets = 0..size(random, step).max(1.0) as u32;
                    times.extend(packets.map(|packet| step as f64 + f64::from(packet) * 1e-4));
                }
            }
            step += 1;
        }
        // The unit of time is 10 ms, so that every trace lasts longer than a burst.
        let times: Vec<f64> = times[..packets].iter().map(|time| time / 100.0).collect();
        let mut size = || {
            if self.has_mixed_sizes {
                [64, 64, 576, 1500][random.random_range(0..4)]
            } else {
                1500
            }
        };
        Trace::new(&times, &Vec::from_iter(times.iter().map(|_| size()))).unwrap()
    }

    /// The link on which this long trace has the source's load.
    pub fn link(&self, trace: &Trace) -> Link {
        Link::from_bits_per_second(
            8.0 * trace.bytes().unwrap() as f64 / trace.duration() / self.load,
        )
        .unwrap()
    }
}
