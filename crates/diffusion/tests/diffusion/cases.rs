//! Random problems, drawn so that fronts often lie at a barrier.

use diffusion::phasetype::PhaseType;
use diffusion::{Queue, Solution};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Pairs are arrivals then service, or empty then full.
#[derive(Debug, Clone)]
pub struct Case {
    pub rates: [f64; 2],
    pub scvs: [f64; 2],
    pub holdings: [Option<PhaseType>; 2],
    pub capacity: usize,
    pub initial: f64,
    pub time: f64,
}

pub fn log_uniform(rng: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    rng.random_range(low.ln()..high.ln()).exp()
}

impl Case {
    /// `count` cases with rates from 1e-3 to 1e9 and capacities up to `largest`.
    pub fn many(seed: u64, count: usize, largest: f64) -> impl Iterator<Item = Self> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        (0..count).map(move |_| Self::random(&mut rng, largest))
    }

    fn random(rng: &mut ChaCha8Rng, largest: f64) -> Self {
        let service = log_uniform(rng, 1e-3, 1e9);
        let arrivals = match rng.random_range(0..10) {
            0 => service,
            1 => log_uniform(rng, 1e-3, 1e9),
            2 | 3 => service * (1.0 + rng.random_range(-1.0..1.0) * log_uniform(rng, 1e-9, 0.1)),
            _ => service * log_uniform(rng, 0.1, 10.0),
        };
        let rates = [arrivals, service];
        let level = log_uniform(rng, 1e-3, 20.0);
        let scvs = [0; 2].map(|_| level * log_uniform(rng, 0.1, 3.0));
        let holdings = rates.map(|rate| {
            let range = if rng.random() { 3.0_f64 } else { 300.0 };
            let mean = log_uniform(rng, range.recip(), range) / rate;
            let scv = log_uniform(rng, 0.07, 30.0);
            rng.random_bool(0.15)
                .then(|| PhaseType::from_mean_scv(mean, scv).unwrap())
        });
        let capacity = log_uniform(rng, 1.0, largest) as usize;
        let top = capacity as f64;
        let depth = match rng.random_range(0..4) {
            0 => 0.0,
            1 => log_uniform(rng, 0.01, 30.0).min(top),
            _ => rng.random_range(0.0..top),
        };
        let initial = if rng.random() { depth } else { top - depth };
        let mut case = Self {
            rates,
            scvs,
            holdings,
            capacity,
            initial,
            time: 0.0,
        };

        let (speed, variance) = (case.drift().abs(), case.variance());
        let ahead = if case.drift() > 0.0 {
            top - initial
        } else {
            initial
        }
        .max(1.0);
        let arrival = (ahead / speed).min(ahead * ahead / variance);
        let width = ((variance * arrival).sqrt() / ahead).min(1.0) * arrival;
        case.time = match rng.random_range(0..4) {
            0 => arrival * log_uniform(rng, 1e-3, 100.0),
            1 => (arrival + width * rng.random_range(-8.0..12.0)).abs(),
            2 => arrival + log_uniform(rng, 0.1, 1e4) / (arrivals + service),
            _ => log_uniform(rng, 1e-2, 1e8) / (arrivals + service),
        };
        case
    }

    pub fn drift(&self) -> f64 {
        self.rates[0] - self.rates[1]
    }

    pub fn variance(&self) -> f64 {
        self.rates[0] * self.scvs[0] + self.rates[1] * self.scvs[1]
    }

    pub fn peclet(&self) -> f64 {
        self.drift().abs() * (self.time / self.variance()).sqrt()
    }

    pub fn queue(&self) -> Queue {
        let (rates, scvs) = (self.rates, self.scvs);
        let mut queue = Queue::new(rates[0], scvs[0], rates[1], scvs[1], self.capacity).unwrap();
        if let Some(holding) = &self.holdings[0] {
            queue = queue.with_empty_holding(holding.clone()).unwrap();
        }
        if let Some(holding) = &self.holdings[1] {
            queue = queue.with_full_holding(holding.clone()).unwrap();
        }
        queue
    }

    pub fn solve(&self) -> Solution {
        let solved = self.queue().solve(self.initial, self.time);
        solved.unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }

    /// The same queue seen by its free places.
    pub fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        mirror.rates.reverse();
        mirror.scvs.reverse();
        mirror.holdings.reverse();
        mirror.initial = self.capacity as f64 - self.initial;
        mirror
    }

    /// Sorted levels between the barriers: near each, across the free Gaussian, and all over.
    pub fn levels(&self) -> Vec<f64> {
        let top = self.capacity as f64;
        let center = self.initial + self.drift() * self.time;
        let deviation = (self.variance() * self.time).sqrt();
        let near = [
            0.01,
            0.3,
            0.9,
            1.0,
            1.2,
            2.5,
            10.0,
            0.3 * deviation,
            2.0 * deviation,
        ];
        let mut levels: Vec<f64> = (near.into_iter().flat_map(|depth| [depth, top - depth]))
            .chain((-8..=8).map(|score| center + f64::from(score) * deviation))
            .chain([-20.0, -5.0, -1.0, 1.0, 5.0, 20.0].map(|offset| center + offset))
            .chain((1..8).map(|eighth| top * f64::from(eighth) / 8.0))
            .filter(|&x| x > 0.0 && x < top)
            .collect();
        levels.sort_by(f64::total_cmp);
        levels
    }
}

/// Asserts that two numbers are within an absolute tolerance, and names the case if not.
macro_rules! assert_near {
    ($ours:expr, $expected:expr, $tolerance:expr, $case:expr) => {{
        let (ours, expected): (f64, f64) = ($ours, $expected);
        let (what, gap) = (stringify!($ours), (ours - expected).abs());
        assert!(
            gap <= $tolerance,
            "{what} is {ours:e}, not {expected:e} (off by {gap:.1e}) in {:?}",
            $case
        );
    }};
}
pub(crate) use assert_near;

/// The integral of `f` over the pieces between sorted `knots`, by Gauss–Legendre on `parts` of
/// each.
pub fn integrate(f: impl Fn(f64) -> f64, knots: &[f64], parts: u32) -> f64 {
    const RULE: [(f64, f64); 3] = [
        (-0.774_596_669_241_483_4, 5.0),
        (0.0, 8.0),
        (0.774_596_669_241_483_4, 5.0),
    ];
    let mut sum = 0.0;
    for piece in knots.windows(2) {
        let width = (piece[1] - piece[0]) / f64::from(parts);
        for part in 0..parts {
            let middle = piece[0] + (f64::from(part) + 0.5) * width;
            sum += RULE
                .map(|(x, weight)| weight * f(middle + 0.5 * width * x))
                .iter()
                .sum::<f64>()
                * width
                / 18.0;
        }
    }
    sum
}
